import { Column } from '../model/arrays.ts';
import { clamp, type Rect } from '../model/geometry.ts';

/** With the left edge in its upper 32 bits, a sort key has this many values left for a place in the band. */
const BAND_SIZE_LIMIT = 2 ** 21;
const MAX_BANDS = 2 ** 16;

/** Boxes, one array a side. */
export class Boxes {
  readonly left = new Column(Int32Array);
  readonly bottom = new Column(Int32Array);
  readonly right = new Column(Int32Array);
  readonly top = new Column(Int32Array);
  readonly cell = new Column(Int32Array);

  add(cell: number, box: Rect): void {
    const [LEAST, MOST] = [-(2 ** 31), 2 ** 31 - 1];
    this.cell.push(cell);
    this.left.push(clamp(box[0], LEAST, MOST));
    this.bottom.push(clamp(box[1], LEAST, MOST));
    this.right.push(clamp(box[2], LEAST, MOST));
    this.top.push(clamp(box[3], LEAST, MOST));
  }
}

/**
 * Sweeps horizontal bands from left to right, and offers each overlapping pair of boxes once, by index.
 * When `isFault` returns true the second box is dropped from its band, so that a heap of cells takes linear time.
 */
export function sweepOverlaps(
  boxes: Boxes,
  span: Rect,
  pitch: number,
  isFault: (first: number, second: number) => boolean,
): void {
  const [left, bottom, right, top] = [
    boxes.left.values,
    boxes.bottom.values,
    boxes.right.values,
    boxes.top.values,
  ];
  const bandHeight = Math.max(pitch, (span[3] - span[1]) / MAX_BANDS);
  const lastBand = Math.max(0, Math.ceil((span[3] - span[1]) / bandHeight) - 1);
  const bandAt = (y: number): number => clamp(Math.floor((y - span[1]) / bandHeight), 0, lastBand);
  const bands = Array.from({ length: lastBand + 1 }, () => new Column(Int32Array));
  for (let box = 0; box < boxes.cell.length; box++) {
    for (let band = bandAt(bottom[box]), last = bandAt(top[box] - 1); band <= last; band++)
      bands[band].push(box);
  }

  bands.forEach(({ values, length }, band) => {
    const keys = new Float64Array(Math.min(length, BAND_SIZE_LIMIT));
    for (let at = 0; at < keys.length; at++) keys[at] = (left[values[at]] + 2 ** 31) * BAND_SIZE_LIMIT + at;
    const open: number[] = [];
    let openCount = 0;
    for (const key of keys.sort()) {
      const box = values[key - Math.floor(key / BAND_SIZE_LIMIT) * BAND_SIZE_LIMIT];
      let kept = 0;
      let dropped = false;
      for (let at = 0; at < openCount; at++) {
        const other = open[at];
        if (right[other] <= left[box]) continue;
        open[kept++] = other;
        if (dropped || top[other] <= bottom[box] || top[box] <= bottom[other]) continue;
        dropped = bandAt(Math.max(bottom[box], bottom[other])) === band && isFault(other, box);
      }
      if (!dropped) open[kept++] = box;
      openCount = kept;
    }
  });
}
