import { rowRect, type Row, type RowLayout } from './device.ts';
import type { Rect } from './geometry.ts';
import { oncePer } from './once.ts';
import { MIRROR_X, MIRROR_Y } from './orientation.ts';

/** A cell of more rows than this need only lie on rows. Any other starts on a site. */
export const MAX_ROWS_ON_SITES = 4;

/** Finds rows by position. A level is all the rows at one y. */
export class RowIndex {
  readonly levels: (readonly Row[])[] = [];
  readonly levelY: number[] = [];
  /** Of the lowest row there is. */
  readonly rowHeight: number;
  readonly #railsMatter: boolean;

  constructor({ rows, railsMatter }: RowLayout) {
    for (const [y, level] of Map.groupBy(rows, (row) => row.y)) {
      this.levelY.push(y);
      this.levels.push(level);
    }
    this.rowHeight = rows.reduce((least, row) => Math.min(least, row.height), rows.at(0)?.height ?? 1);
    this.#railsMatter = railsMatter;
  }

  /** The highest level that starts at or below y, or -1. */
  levelAt(y: number): number {
    const guess = Math.floor((y - this.levelY[0]) / this.rowHeight);
    if (this.levelY[guess] === y) return guess;
    let low = -1;
    let high = this.levelY.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if (this.levelY[middle] <= y) low = middle;
      else high = middle;
    }
    return low;
  }

  /** The row that holds all of a span at this y. */
  rowHolding(x0: number, x1: number, y: number): Row | undefined {
    const level = this.levelAt(y);
    if (level < 0) return undefined;
    for (const row of this.levels[level]) {
      if (row.x <= x0 && x1 <= row.x + row.siteWidth * row.siteCount && y < row.y + row.height) return row;
    }
    return undefined;
  }

  /** The row under a box's lower edge, provided that all of the box lies on rows. */
  rowUnder(box: Rect): Row | undefined {
    const lowest = this.rowHolding(box[0], box[2], box[1]);
    let row = lowest;
    while (row && rowRect(row)[3] < box[3]) row = this.rowHolding(box[0], box[2], row.y + row.height);
    return row && lowest;
  }

  /** The orientation nearest to the one given in which a cell of this height meets the row's rails. */
  upright(row: Row, height: number, orientation: number): number {
    if (!this.#railsMatter || height > MAX_ROWS_ON_SITES * row.height || (height / row.height) % 2 !== 1)
      return orientation;
    return (orientation & MIRROR_X) | (row.orientation & MIRROR_Y);
  }
}

export const rowIndexOf = oncePer((layout: RowLayout) => new RowIndex(layout));
