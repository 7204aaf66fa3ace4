import { drawnBox } from '../../engine/formats/picture/shapes.ts';
import { groupByKey } from '../../engine/model/arrays.ts';
import type { DesignFacts } from '../../engine/model/design.ts';
import { clamp, heightOf, overlaps, widthOf, type Rect } from '../../engine/model/geometry.ts';
import { NONE, type CellId } from '../../engine/model/ids.ts';
import type { Frame } from '../../engine/model/monitor.ts';
import { isPlaced, type Placement } from '../../engine/model/placement.ts';
import { drawnSize, logicOf } from './cell-boxes.ts';
import { oncePer } from '../../engine/model/once.ts';

const CELLS_PER_BIN = 128;

const halfSizesOf = oncePer((design: DesignFacts) => {
  const halves = new Float32Array(2 * design.netlist.cellCount);
  for (const cell of logicOf(design.netlist)) {
    const { x, y } = drawnSize(design, cell);
    [halves[2 * cell], halves[2 * cell + 1]] = [x / 2, y / 2];
  }
  return halves;
});

/** The drawn boxes of the logic cells, sorted into a grid of bins so that those in view lie in a few runs. */
export class CellIndex {
  readonly cells: Int32Array;
  /** Four numbers for each of `cells`: a `Rect`. */
  readonly boxes: Float32Array;
  readonly #die: Rect;
  readonly #side: number;
  readonly #binStart: Int32Array;
  /** The largest width or height: how far a cell can reach out of its bin. */
  #reach = 0;

  constructor(design: DesignFacts, where: Placement | Frame) {
    const logic = logicOf(design.netlist);
    const settled = 'slot' in where;
    this.#die = design.fabric.device.die;
    // A frame is drawn only once, which is quicker than sorting it.
    this.#side = settled ? Math.ceil(Math.sqrt((logic.length + 1) / CELLS_PER_BIN)) : 1;
    const bins = new Int32Array(design.netlist.cellCount).fill(NONE);
    for (let at = 0; at < logic.length; at++) {
      const cell = logic[at];
      if (settled && !isPlaced(where, cell)) continue;
      bins[cell] = this.#row(where.y[cell]) * this.#side + this.#column(where.x[cell]);
    }
    ({ start: this.#binStart, members: this.cells } = groupByKey(bins, this.#side ** 2));
    this.boxes = new Float32Array(4 * this.cells.length);
    if (settled) this.#measure(design, where);
    else this.#centre(halfSizesOf(design), where);
  }

  #measure(design: DesignFacts, placement: Placement): void {
    const { cells, boxes } = this;
    let reach = 1;
    for (let at = 0; at < cells.length; at++) {
      const box = drawnBox(design, placement, cells[at]);
      for (let side = 0; side < 4; side++) boxes[4 * at + side] = box[side];
      reach = Math.max(reach, box[2] - box[0], box[3] - box[1]);
    }
    this.#reach = reach;
  }

  #centre(halfSizes: Float32Array, { x, y }: Frame): void {
    const { cells, boxes } = this;
    for (let at = 0; at < cells.length; at++) {
      const cell = cells[at];
      boxes[4 * at] = x[cell] - halfSizes[2 * cell];
      boxes[4 * at + 1] = y[cell] - halfSizes[2 * cell + 1];
      boxes[4 * at + 2] = x[cell] + halfSizes[2 * cell];
      boxes[4 * at + 3] = y[cell] + halfSizes[2 * cell + 1];
    }
  }

  /** Stretches of `cells`, as `[first, end]`, that hold all that touch the rectangle and a few more. */
  runsIn(rect: Rect): [first: number, end: number][] {
    const [left, right] = [this.#column(rect[0] - this.#reach), this.#column(rect[2])];
    const runs: [number, number][] = [];
    for (let row = this.#row(rect[1] - this.#reach); row <= this.#row(rect[3]); row++) {
      runs.push([this.#binStart[row * this.#side + left], this.#binStart[row * this.#side + right + 1]]);
    }
    return runs;
  }

  *touching(rect: Rect): Generator<{ cell: CellId; box: Rect }> {
    const { boxes, cells } = this;
    for (const [first, end] of this.runsIn(rect)) {
      for (let at = first; at < end; at++) {
        const box: Rect = [boxes[4 * at], boxes[4 * at + 1], boxes[4 * at + 2], boxes[4 * at + 3]];
        if (overlaps(box, rect)) yield { cell: cells[at], box };
      }
    }
  }

  #column(x: number): number {
    return clamp(Math.floor(((x - this.#die[0]) / widthOf(this.#die)) * this.#side), 0, this.#side - 1);
  }

  #row(y: number): number {
    return clamp(Math.floor(((y - this.#die[1]) / heightOf(this.#die)) * this.#side), 0, this.#side - 1);
  }
}

const indexes = oncePer((design: DesignFacts) =>
  oncePer((where: Placement | Frame) => new CellIndex(design, where)),
);

export const cellIndexOf = (design: DesignFacts, where: Placement | Frame): CellIndex =>
  indexes(design)(where);
