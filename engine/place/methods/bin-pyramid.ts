import type { Field } from '../global/field.ts';
import { capacityTable } from './rough.ts';

/** The room left in a field's bins, and in blocks of them that double in size up to the whole. */
export class BinPyramid {
  readonly #columns: number;
  readonly #room: Float64Array[] = [];

  constructor(field: Field) {
    const { columns, rows } = field.plan.shape;
    const capacity = capacityTable(field);
    this.#columns = columns;
    for (let side = 1; side < Math.max(columns, rows); side *= 2) {
      this.#room.push(
        Float64Array.from({ length: columns * Math.ceil(rows / side) }, (_, at) => {
          const [x, y] = [(at % columns) * side, Math.floor(at / columns) * side];
          return x < columns ? capacity.over(x, y, Math.min(columns, x + side), Math.min(rows, y + side)) : 0;
        }),
      );
    }
  }

  /** A body may enter where nothing is full yet, so the excess is at most one body at every scale. */
  admits(bin: number): boolean {
    const column = bin % this.#columns;
    const row = (bin - column) / this.#columns;
    for (let level = 0; level < this.#room.length; level++) {
      if (this.#room[level][(row >> level) * this.#columns + (column >> level)] <= 0) return false;
    }
    return true;
  }

  /** Negative to take a body out. */
  add(bin: number, area: number): void {
    const column = bin % this.#columns;
    const row = (bin - column) / this.#columns;
    for (let level = 0; level < this.#room.length; level++)
      this.#room[level][(row >> level) * this.#columns + (column >> level)] -= area;
  }
}
