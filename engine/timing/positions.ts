import type { DesignFacts } from '../model/design.ts';
import { NONE, type CellId } from '../model/ids.ts';
import { isPlaced, placedHeight, placedWidth, type Placement } from '../model/placement.ts';

/** Where the cells are, by their centres in design units. */
export class Positions {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly orientation: Uint8Array;
  /** NONE for a cell that has only a centre. */
  readonly slot: Int16Array;
  readonly #design: DesignFacts;

  constructor(design: DesignFacts) {
    const { cellCount } = design.netlist;
    this.x = new Float64Array(cellCount);
    this.y = new Float64Array(cellCount);
    this.orientation = new Uint8Array(cellCount);
    this.slot = new Int16Array(cellCount);
    this.#design = design;
  }

  /** A cell without a place counts as lying at the middle of the core. */
  locate(placement: Placement, cell: CellId): void {
    const { netlist, fabric } = this.#design;
    const { core } = fabric.device;
    const placed = isPlaced(placement, cell);
    this.x[cell] = placed
      ? placement.x[cell] + placedWidth(netlist, placement, cell) / 2
      : (core[0] + core[2]) / 2;
    this.y[cell] = placed
      ? placement.y[cell] + placedHeight(netlist, placement, cell) / 2
      : (core[1] + core[3]) / 2;
    this.orientation[cell] = placement.orientation[cell];
    this.slot[cell] = placed ? placement.slot[cell] : NONE;
  }

  locateAll(placement: Placement): void {
    for (let cell = 0; cell < this.x.length; cell++) this.locate(placement, cell);
  }
}
