// Rough legalization (POLAR: Lin et al., ICCAD 2013): around each overfull bin a window grows until its
// cells fit, and they are spread over it by recursive bisection, keeping their order. Departures: a window
// grows ring by ring, windows that meet are merged, and bisection goes on below the bins, to single cells.

import { indicesWhere } from '../../model/arrays.ts';
import { boundsOf, clamp, contains, overlaps, type Rect } from '../../model/geometry.ts';
import { BinSums } from '../bin-sums.ts';
import type { Field } from '../global/field.ts';

export function capacityTable({ grid, plan: { shape } }: Field): BinSums {
  return new BinSums(
    shape.columns,
    shape.rows,
    (bin) => grid.capacity[Math.floor(bin / shape.columns) * grid.stride + (bin % shape.columns)],
  );
}

export class RoughLegalizer {
  readonly #field: Field;
  readonly #capacity: BinSums;
  /** Of each member, in bins. */
  readonly #at: readonly [Float64Array, Float64Array];
  readonly #isLow: Uint8Array;
  readonly #spare: Int32Array;

  constructor(field: Field) {
    const count = field.members.length;
    this.#field = field;
    this.#capacity = capacityTable(field);
    this.#at = [new Float64Array(count), new Float64Array(count)];
    this.#isLow = new Uint8Array(count);
    this.#spare = new Int32Array(count);
  }

  /** Moves the field's bodies so that no window is overfull. */
  spread(positions: Float32Array): void {
    const { members, grid, plan, charges } = this.#field;
    const { box, columns, rows } = plan.shape;
    const [x, y] = this.#at;
    const usage = new Float64Array(columns * rows);
    members.forEach((body, member) => {
      x[member] = clamp((positions[2 * body] - box[0]) / grid.binWidth, 0, columns - 1e-6);
      y[member] = clamp((positions[2 * body + 1] - box[1]) / grid.binHeight, 0, rows - 1e-6);
      usage[Math.floor(y[member]) * columns + Math.floor(x[member])] += charges[member];
    });
    for (const window of this.#windows(usage)) {
      const inside = (member: number): boolean =>
        x[member] >= window[0] && x[member] < window[2] && y[member] >= window[1] && y[member] < window[3];
      const byX = indicesWhere(members.length, inside).sort((a, b) => x[a] - x[b]);
      this.#bisect([byX, byX.toSorted((a, b) => y[a] - y[b])], 0, byX.length, window);
    }
    members.forEach((body, member) => {
      positions[2 * body] = box[0] + x[member] * grid.binWidth;
      positions[2 * body + 1] = box[1] + y[member] * grid.binHeight;
    });
  }

  #windows(usage: Float64Array): Rect[] {
    const { columns, rows } = this.#field.plan.shape;
    const used = new BinSums(columns, rows, (bin) => usage[bin]);
    const isOverfull = (rect: Rect): boolean => used.over(...rect) > this.#capacity.over(...rect) + 1e-6;
    const whole: Rect = [0, 0, columns, rows];
    let windows: Rect[] = [];
    for (const bin of indicesWhere(usage.length, (at) => usage[at] > 0).sort((a, b) => usage[b] - usage[a])) {
      const [column, row] = [bin % columns, Math.floor(bin / columns)];
      let window: Rect = [column, row, column + 1, row + 1];
      if (!isOverfull(window) || windows.some((other) => contains(other, window))) continue;
      for (let met = true; met;) {
        while (isOverfull(window) && !contains(window, whole)) {
          window = [
            Math.max(0, window[0] - 1),
            Math.max(0, window[1] - 1),
            Math.min(columns, window[2] + 1),
            Math.min(rows, window[3] + 1),
          ];
        }
        const touching = windows.filter((other) => overlaps(other, window));
        windows = windows.filter((other) => !touching.includes(other));
        window = boundsOf([window, ...touching]);
        met = touching.length > 0;
      }
      windows.push(window);
    }
    return windows;
  }

  /** `orders` lists the members from `first` to `end` along each axis. */
  #bisect(orders: readonly Int32Array[], first: number, end: number, rect: Rect): void {
    const [x0, y0, x1, y1] = rect;
    if (end - first < 2 || x1 - x0 + y1 - y0 < 1e-3) {
      for (let at = first; at < end; at++) {
        this.#at[0][orders[0][at]] = (x0 + x1) / 2;
        this.#at[1][orders[0][at]] = (y0 + y1) / 2;
      }
      return;
    }
    const { charges, grid } = this.#field;
    const axis = (x1 - x0) * grid.binWidth >= (y1 - y0) * grid.binHeight ? 0 : 1;
    const low: Rect = axis === 0 ? [x0, y0, (x0 + x1) / 2, y1] : [x0, y0, x1, (y0 + y1) / 2];
    const high: Rect = axis === 0 ? [low[2], y0, x1, y1] : [x0, low[3], x1, y1];
    const room = this.#capacity.over(...rect);
    const [order, other] = [orders[axis], orders[1 - axis]];
    let due = 0;
    for (let at = first; at < end; at++) due += charges[order[at]];
    due *= room > 1e-9 ? this.#capacity.over(...low) / room : 0.5;
    let middle = first;
    for (; middle < end && due > charges[order[middle]] / 2; middle++) due -= charges[order[middle]];

    for (let at = first; at < end; at++) this.#isLow[order[at]] = at < middle ? 1 : 0;
    for (let at = first, lows = first, highs = middle; at < end; at++)
      this.#spare[this.#isLow[other[at]] ? lows++ : highs++] = other[at];
    for (let at = first; at < end; at++) other[at] = this.#spare[at];
    this.#bisect(orders, first, middle, low);
    this.#bisect(orders, middle, end, high);
  }
}
