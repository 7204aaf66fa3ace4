import { clamp } from '../../../model/geometry.ts';
import { NONE, type CellId } from '../../../model/ids.ts';
import type { Random } from '../../../model/random.ts';
import { rowAbove } from '../../../model/site-grid.ts';
import { Move, type SiteBoard } from '../../site-board.ts';
import { siteColumnsOf, type SiteColumns } from '../../site-columns.ts';

/** A stack of sites grows to hold the rigid groups that it would cut, up to this many times. */
const STACK_GROWTHS = 3;

/** Builds the moves that the site passes try. Each method fills `move`, or returns false. */
export class Proposals {
  readonly move: Move;
  readonly #board: SiteBoard;
  readonly #resource: Uint8Array;
  readonly #random: Random;
  readonly #columns: SiteColumns[];
  readonly #found: CellId[] = [];

  constructor(board: SiteBoard, resource: Uint8Array, random: Random) {
    this.move = new Move(resource.length);
    this.#board = board;
    this.#resource = resource;
    this.#random = random;
    this.#columns = board.device.resources.map((_, index) => siteColumnsOf(board.device, index));
  }

  /**
   * Sends a cell, with its group if it has one, to a random site near a point. The radius counts only the
   * columns and rows that have such sites, so that a radius of 1 still reaches the next RAM.
   */
  near(cell: CellId, aimX: number, aimY: number, radius: number, wholeSite: boolean): boolean {
    const { xs, ys, start, slots, columnNear, siteNear, rows } = this.#columns[this.#resource[cell]];
    const bits = this.#random.bits();
    const width = 2 * radius + 1;
    const column = columnNear[aimX] + (((bits & 1023) * width) >> 10) - radius;
    if (column < 0 || column >= xs.length) return false;
    const site = siteNear[column * rows + aimY] + ((((bits >>> 10) & 1023) * width) >> 10) - radius;
    if (site < start[column] || site >= start[column + 1]) return false;
    if (wholeSite || this.#board.groupOf[cell] !== NONE)
      return this.#exchangeStacks(cell, xs[column], ys[site]);
    const { placement } = this.#board;
    if (xs[column] === placement.x[cell] && ys[site] === placement.y[cell]) return false;
    return this.exchange(cell, xs[column], ys[site], ((bits >>> 20) * slots[site]) >> 12);
  }

  /** Sends a cell of no group to a slot, whose occupant takes the cell's place. */
  exchange(cell: CellId, x: number, y: number, slot: number): boolean {
    const board = this.#board;
    const { placement } = board;
    const other = board.occupancy.occupant(this.#resource[cell], x, y, slot);
    if (other !== NONE && (other === cell || !board.movable[other] || board.groupOf[other] !== NONE))
      return false;
    this.move.count = 0;
    this.move.push(cell, x, y, slot);
    if (other !== NONE) this.move.push(other, placement.x[cell], placement.y[cell], placement.slot[cell]);
    return board.inZone(cell, x, y);
  }

  /**
   * Exchanges all that is in the sites of a cell's group with all that is in as many sites elsewhere. Since
   * every site keeps its company, the rules within sites still hold.
   */
  #exchangeStacks(cell: CellId, toX: number, toY: number): boolean {
    const { placement, device } = this.#board;
    const [x, y] = [placement.x[cell], placement.y[cell]];
    if (toX === x && toY === y) return false;
    // Sites are counted from the cell's own, and from the one that it goes to.
    const span = { low: 0, high: 0 };
    this.#widen(span, x, y, 0);
    const shift = toX === x ? this.#sitesBetween(x, y, toY) : Infinity;
    if (Math.abs(shift) <= span.high - span.low) return this.#rotate(x, y, span, shift);
    for (let growth = 0; growth <= STACK_GROWTHS; growth++) {
      const { low, high } = span;
      for (const end of [low, high]) {
        this.#widen(span, toX, toY, end);
        if (growth > 0) this.#widen(span, x, y, end);
      }
      if (span.low === low && span.high === high) break;
      if (growth === STACK_GROWTHS || Math.abs(shift) <= span.high - span.low) return false;
    }
    this.move.count = 0;
    for (let step = span.low; step <= span.high; step++) {
      const [here, there] = [rowAbove(device.layout, x, y, step), rowAbove(device.layout, toX, toY, step)];
      if (!this.#send(x, here, toX, there) || !this.#send(toX, there, x, here)) return false;
    }
    return true;
  }

  /** Shifts a stack along its own column. The sites that it runs over go to the end that it leaves. */
  #rotate(x: number, y: number, { low, high }: { low: number; high: number }, shift: number): boolean {
    const { layout } = this.#board.device;
    const whole = { low: low + Math.min(0, shift), high: high + Math.max(0, shift) };
    const [first, count] = [whole.low, whole.high - whole.low + 1];
    this.#widen(whole, x, y, shift > 0 ? whole.high : whole.low);
    if (whole.high - whole.low + 1 > count) return false;
    this.move.count = 0;
    for (let step = 0; step < count; step++) {
      const to = first + ((step + shift + count) % count);
      if (!this.#send(x, rowAbove(layout, x, y, first + step), x, rowAbove(layout, x, y, to))) return false;
    }
    return true;
  }

  /** Widens a span of sites until it holds every group that reaches into the one `step` sites above (x, y). */
  #widen(span: { low: number; high: number }, x: number, y: number, step: number): void {
    const board = this.#board;
    this.#found.length = 0;
    for (const cell of board.cellsAt(x, rowAbove(board.device.layout, x, y, step), this.#found)) {
      if (board.groupOf[cell] === NONE) continue;
      const { cells, sitesAbove } = board.groups[board.groupOf[cell]];
      const root = step - sitesAbove[cells.indexOf(cell)];
      const top = root + sitesAbove[sitesAbove.length - 1];
      if (root < span.low) this.#widen(span, x, y, (span.low = root));
      if (top > span.high) this.#widen(span, x, y, (span.high = top));
      return;
    }
  }

  #sitesBetween(x: number, from: number, to: number): number {
    const { layout } = this.#board.device;
    let count = 0;
    for (let y = from; y !== to; count++) y = rowAbove(layout, x, y, Math.sign(to - from));
    return clamp(to - from, -count, count);
  }

  #send(x: number, y: number, toX: number, toY: number): boolean {
    const board = this.#board;
    if (y === NONE || toY === NONE) return false;
    this.#found.length = 0;
    for (const cell of board.cellsAt(x, y, this.#found)) {
      if (!board.movable[cell] || !board.inZone(cell, toX, toY)) return false;
      this.move.push(cell, toX, toY, board.placement.slot[cell]);
    }
    return true;
  }
}
