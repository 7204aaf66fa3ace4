import { clamp, heightOf, overlaps, widthOf, type Rect } from './geometry.ts';

/** Finds the boxes that overlap a rectangle, on a grid of bins. Boxes may be added at any time. */
export class BoxIndex<Item extends { readonly box: Rect }> {
  readonly #bounds: Rect;
  readonly #side: number;
  readonly #bins: (Item[] | undefined)[];

  /** Boxes may stick out of `bounds`. */
  constructor(bounds: Rect, expectedCount: number) {
    this.#bounds = bounds;
    this.#side = clamp(Math.ceil(Math.sqrt(expectedCount / 2)), 1, 512);
    this.#bins = new Array<Item[] | undefined>(this.#side ** 2);
  }

  add(item: Item): void {
    const [x0, y0, x1, y1] = this.#binsOf(item.box);
    for (let y = y0; y <= y1; y++)
      for (let x = x0; x <= x1; x++) (this.#bins[y * this.#side + x] ??= []).push(item);
  }

  overlapping(rect: Rect): Item[] {
    const found = new Set<Item>();
    const [x0, y0, x1, y1] = this.#binsOf(rect);
    for (let y = y0; y <= y1; y++) {
      for (let x = x0; x <= x1; x++) {
        for (const item of this.#bins[y * this.#side + x] ?? [])
          if (overlaps(item.box, rect)) found.add(item);
      }
    }
    return [...found];
  }

  #binsOf(rect: Rect): Rect {
    const bounds = this.#bounds;
    const bin = (offset: number, length: number): number =>
      clamp(Math.floor((offset * this.#side) / Math.max(1, length)), 0, this.#side - 1);
    const column = (x: number): number => bin(x - bounds[0], widthOf(bounds));
    const row = (y: number): number => bin(y - bounds[1], heightOf(bounds));
    return [column(rect[0]), row(rect[1]), column(rect[2]), row(rect[3])];
  }
}
