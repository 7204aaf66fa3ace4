import type { Area } from '../../../model/area.ts';
import type { CellId } from '../../../model/ids.ts';
import type { Placement } from '../../../model/placement.ts';
import type { Move, SiteBoard } from '../../site-board.ts';
import type { PlaceState } from '../../state.ts';
import { NetBoxes } from './net-boxes.ts';
import { TimedLinks } from './timed-links.ts';

/** In units of wirelength, for each site that a member lies outside its soft region. */
const SOFT_REGION_WEIGHT = 1.5;

function distanceTo(area: Area, x: number, y: number): number {
  let nearest = Infinity;
  for (const rect of area) {
    nearest = Math.min(
      nearest,
      Math.max(0, rect[0] - x, x + 1 - rect[2]) + Math.max(0, rect[1] - y, y + 1 - rect[3]),
    );
  }
  return nearest;
}

/** Keeps cells where an earlier placement had them, unless moving pays. */
export interface Homes {
  readonly placement: Placement;
  /** How many cells may be away from home. */
  readonly budget: number;
}

/** What a move costs, in units of wirelength: in wires, in delay, in soft regions and in cells moved. */
export class Costs {
  readonly boxes: NetBoxes;
  /** Present when timing steers placement. */
  readonly links: TimedLinks | undefined;
  /** How many cells are away from home, and what each costs. */
  away = 0;
  awayPrice = 0;
  readonly #board: SiteBoard;
  readonly #homes: Homes | undefined;
  readonly #softAreas: Map<CellId, Area[]> | undefined;
  /** Two to a cell, and two to each cell of the move being priced. */
  readonly #at: Int16Array;
  readonly #from: Int16Array;

  constructor(state: PlaceState, board: SiteBoard, homes?: Homes) {
    const { netlist, fabric } = state.design;
    const wires = state.timer && fabric.delays?.wires;
    this.#board = board;
    this.#homes = homes;
    this.#at = new Int16Array(2 * netlist.cellCount);
    this.#from = new Int16Array(2 * netlist.cellCount);
    this.#locateAll();
    this.boxes = new NetBoxes(state, board, this.#at);
    this.links =
      wires?.type === 'routed' ? new TimedLinks(netlist, wires, board.movable, this.#at) : undefined;
    for (const { soft, cells, area } of state.floorplan.enclosures) {
      if (!soft || area.length === 0) continue;
      const areas = (this.#softAreas ??= new Map<CellId, Area[]>());
      for (const cell of cells) areas.set(cell, [...(areas.get(cell) ?? []), area]);
    }
  }

  /** The change that a move would make, or Infinity if it would break the budget of moved cells. */
  price(move: Move): number {
    const at = this.#at;
    const from = this.#from;
    for (let index = 0; index < move.count; index++) {
      const cell = move.cells[index];
      from[2 * index] = at[2 * cell];
      from[2 * index + 1] = at[2 * cell + 1];
      at[2 * cell] = move.x[index];
      at[2 * cell + 1] = move.y[index];
    }
    let change = this.boxes.price(move, from);
    if (this.links) change += this.links.price(move);
    if (this.#softAreas) change += this.#softPrice(move, this.#softAreas);
    if (this.#homes) change += this.#homePrice(move, this.#homes);
    for (let index = 0; index < move.count; index++) {
      at[2 * move.cells[index]] = from[2 * index];
      at[2 * move.cells[index] + 1] = from[2 * index + 1];
    }
    return change;
  }

  /** Makes the move that was priced last, if it is legal. */
  commit(move: Move): boolean {
    const board = this.#board;
    if (!board.tryMove(move)) return false;
    if (this.#homes && !this.#countAway(this.#homes)) {
      board.force(board.undo);
      return false;
    }
    for (let index = 0; index < move.count; index++) {
      this.#at[2 * move.cells[index]] = move.x[index];
      this.#at[2 * move.cells[index] + 1] = move.y[index];
    }
    this.boxes.accept();
    this.links?.accept();
    return true;
  }

  #locateAll(): void {
    const { x, y, slot } = this.#board.placement;
    const home = this.#homes?.placement;
    for (let cell = 0; cell < x.length; cell++) {
      this.#at[2 * cell] = x[cell];
      this.#at[2 * cell + 1] = y[cell];
      if (home) this.away += isAway(home, cell, x[cell], y[cell], slot[cell]);
    }
  }

  #softPrice(move: Move, softAreas: ReadonlyMap<CellId, Area[]>): number {
    let change = 0;
    for (let index = 0; index < move.count; index++) {
      for (const area of softAreas.get(move.cells[index]) ?? []) {
        change +=
          distanceTo(area, move.x[index], move.y[index]) -
          distanceTo(area, this.#from[2 * index], this.#from[2 * index + 1]);
      }
    }
    return SOFT_REGION_WEIGHT * change;
  }

  #homePrice(move: Move, homes: Homes): number {
    const change = awayChange(homes.placement, this.#board.placement, move);
    return change > 0 && this.away + change > homes.budget ? Infinity : change * this.awayPrice;
  }

  /** Counted after the move, since the board may have chosen other slots. False if it broke the budget. */
  #countAway(homes: Homes): boolean {
    const change = -awayChange(homes.placement, this.#board.placement, this.#board.undo);
    if (change > 0 && this.away + change > homes.budget) return false;
    this.away += change;
    return true;
  }
}

export function isAway(home: Placement, cell: CellId, x: number, y: number, slot: number): number {
  return home.x[cell] !== x || home.y[cell] !== y || home.slot[cell] !== slot ? 1 : 0;
}

function awayChange(home: Placement, now: Placement, move: Move): number {
  let change = 0;
  for (let index = 0; index < move.count; index++) {
    const cell = move.cells[index];
    change += isAway(home, cell, move.x[index], move.y[index], move.slot[index]);
    change -= isAway(home, cell, now.x[cell], now.y[cell], now.slot[cell]);
  }
  return change;
}
