// Rows, sites and cells are written straight into pixels: a million of them cost a few milliseconds so,
// and most of a second through the canvas's own calls.

import type { DesignFacts } from '../../engine/model/design.ts';
import { rowRect, type RowLayout, type SiteLayout } from '../../engine/model/device.ts';
import type { Rect } from '../../engine/model/geometry.ts';
import { NONE } from '../../engine/model/ids.ts';
import type { Inks } from '../state/theme.svelte.ts';
import { slotBoxes } from './cell-boxes.ts';
import type { CellIndex } from './cell-index.ts';
import { channelsOf, mix, seriesColour } from './colouring.ts';
import { oncePer } from '../../engine/model/once.ts';
import type { Projection } from './projection.ts';

/** From this many pixels on, neighbours are drawn with a gap between them. */
const GAP_FROM_PIXELS = 4;
const SITE_LINES_FROM_PIXELS = 9;
/** Up to this length a loop is quicker than a call of `fill`. */
const SHORT_RUN_PIXELS = 24;
const SITE_TINT = 0.22;

/** A colour as one pixel of an `ImageData`. */
export function pixelOf(colour: string): number {
  const [red, green, blue] = channelsOf(colour);
  return (0xff << 24) | (blue << 16) | (green << 8) | red;
}

const siteCounts = oncePer(({ siteTypes, siteAt }: SiteLayout) =>
  siteTypes.map((_, type) => siteAt.reduce((count, other) => count + (other === type ? 1 : 0), 0)),
);

/** The commonest type of site is grey, and the columns of the others stand out from it. */
export function siteColours(layout: SiteLayout, inks: Inks): string[] {
  const counts = siteCounts(layout);
  const commonest = counts.indexOf(Math.max(...counts));
  const usual = layout.siteTypes[commonest].capacity;
  return layout.siteTypes.map(({ capacity }, type) => {
    // A variant of the usual site, such as a slice whose LUTs can be memory, is only a shade apart.
    const variant = capacity.some((slots, resource) => slots > 0 && usual[resource] > 0);
    const tint = variant
      ? inks.edge
      : seriesColour(
          Math.max(
            0,
            capacity.findIndex((slots) => slots > 0),
          ),
          inks,
        );
    return mix(mix(inks.grid, inks.core, 0.3), tint, type === commonest ? 0 : SITE_TINT);
  });
}

export class Raster {
  readonly image: ImageData;
  readonly #pixels: Int32Array;
  /** Design units to pixels: `x * scaleX + shiftX` and `shiftY - y * scaleY`, with half a pixel to round. */
  #scaleX = 1;
  #scaleY = 1;
  #shiftX = 0;
  #shiftY = 0;
  #seen: Rect = [0, 0, 0, 0];

  constructor(width: number, height: number) {
    this.image = new ImageData(Math.max(1, width), Math.max(1, height));
    this.#pixels = new Int32Array(this.image.data.buffer);
  }

  /** Starts a picture, which has no colour until something is drawn. */
  begin(projection: Projection): void {
    const ratio = this.image.width / projection.width;
    this.#seen = projection.rect;
    this.#scaleX = projection.scaleX * ratio;
    this.#scaleY = projection.scaleY * ratio;
    this.#shiftX = 0.5 - projection.rect[0] * this.#scaleX;
    this.#shiftY = 0.5 + projection.rect[3] * this.#scaleY;
  }

  isFinerThan(other: Raster): boolean {
    return this.#scaleX > other.#scaleX;
  }

  drawDevice(design: DesignFacts, inks: Inks, withGrid: boolean): void {
    const { die, layout } = design.fabric.device;
    this.#pixels.fill(pixelOf(inks.background));
    this.#fill(...die, pixelOf(layout.type === 'rows' ? inks.die : inks.core), false);
    if (layout.type === 'rows') this.#drawRows(layout, inks, withGrid);
    else if (withGrid) this.#drawSites(design, layout, inks);
  }

  /** `colours` has a pixel for each cell, in the index's order. The loop is `#fill`, unfolded for speed. */
  drawCells(index: CellIndex, colours: Int32Array, gapped: boolean): void {
    const { boxes } = index;
    const { width, height } = this.image;
    const pixels = this.#pixels;
    const [scaleX, scaleY, shiftX, shiftY] = [this.#scaleX, this.#scaleY, this.#shiftX, this.#shiftY];
    for (const [first, end] of index.runsIn(this.#seen)) {
      for (let at = first; at < end; at++) {
        const left = Math.floor(boxes[4 * at] * scaleX + shiftX) | 0;
        const top = Math.floor(shiftY - boxes[4 * at + 3] * scaleY) | 0;
        const across = (Math.floor(boxes[4 * at + 2] * scaleX + shiftX) | 0) - left;
        const down = (Math.floor(shiftY - boxes[4 * at + 1] * scaleY) | 0) - top;
        const gap = gapped && (boxes[4 * at + 3] - boxes[4 * at + 1]) * scaleY >= GAP_FROM_PIXELS ? 1 : 0;
        const right = Math.min(
          width,
          left + Math.max(1, across >= GAP_FROM_PIXELS - 1 ? across - gap : across),
        );
        const bottom = Math.min(height, top + Math.max(1, down - gap));
        for (let y = Math.max(top, 0); y < bottom; y++) {
          for (let x = Math.max(left, 0); x < right; x++) pixels[y * width + x] = colours[at];
        }
      }
    }
  }

  /** Lays a finer picture over this one, taking the nearest of its pixels wherever that has a colour. */
  drawSampled(source: Raster): void {
    const { width, height } = this.image;
    const [pixels, from] = [this.#pixels, source.#pixels];
    const columns = new Int32Array(width).map((_, x) =>
      Math.floor(((x + 1 - this.#shiftX) / this.#scaleX) * source.#scaleX + source.#shiftX - 0.5),
    );
    const first = columns.findIndex((column) => column >= 0);
    const last = columns.findLastIndex((column) => column < source.image.width);
    for (let y = 0; y < height && first >= 0; y++) {
      const row = Math.floor(source.#shiftY - 0.5 - ((this.#shiftY - y - 1) / this.#scaleY) * source.#scaleY);
      if (row < 0 || row >= source.image.height) continue;
      const [start, sourceStart] = [y * width, row * source.image.width];
      for (let x = first; x <= last; x++) {
        const pixel = from[sourceStart + columns[x]];
        if (pixel !== 0) pixels[start + x] = pixel;
      }
    }
  }

  #drawRows({ rows }: RowLayout, inks: Inks, withGrid: boolean): void {
    const [core, line] = [pixelOf(inks.core), pixelOf(inks.grid)];
    const siteLine = pixelOf(mix(inks.core, inks.grid, 0.5));
    const seen = this.#seen;
    for (const row of rows) {
      const [x0, y0, x1, y1] = rowRect(row);
      if (y1 < seen[1] || y0 > seen[3]) continue;
      this.#fill(x0, y0, x1, y1, core, false);
      if (withGrid && row.siteWidth * this.#scaleX >= SITE_LINES_FROM_PIXELS) {
        const first = x0 + Math.max(0, Math.floor((seen[0] - x0) / row.siteWidth)) * row.siteWidth;
        for (let x = first; x < Math.min(x1, seen[2]); x += row.siteWidth)
          this.#fill(x, y0, x, y1, siteLine, false);
      }
      if (withGrid && row.height * this.#scaleY >= GAP_FROM_PIXELS) this.#fill(x0, y1, x1, y1, line, false);
    }
  }

  #drawSites(design: DesignFacts, layout: SiteLayout, inks: Inks): void {
    const { siteTypes, siteAt, columns, rows } = layout;
    const colours = siteColours(layout, inks);
    const sitePixels = colours.map(pixelOf);
    const slotPixels = colours.map((colour) => pixelOf(mix(colour, inks.core, 0.8)));
    const slots = slotBoxes(design).map((ofType) =>
      ofType.flat().filter((slot) => (slot[3] - slot[1]) * this.#scaleY >= GAP_FROM_PIXELS),
    );
    const [left, bottom, right, top] = this.#seen.map(Math.floor);
    const tallest = Math.ceil(Math.max(...siteTypes.map(({ height }) => height)));
    for (let y = Math.max(0, bottom - tallest); y <= Math.min(rows - 1, top); y++) {
      for (let x = Math.max(0, left - 1); x <= Math.min(columns - 1, right); x++) {
        const type = siteAt[y * columns + x];
        if (type === NONE) continue;
        this.#fill(x, y, x + siteTypes[type].width, y + siteTypes[type].height, sitePixels[type], true);
        for (const slot of slots[type]) {
          this.#fill(x + slot[0], y + slot[1], x + slot[2], y + slot[3], slotPixels[type], true);
        }
      }
    }
  }

  /** Covers at least one pixel each way, so that nothing vanishes when zoomed out. */
  #fill(x0: number, y0: number, x1: number, y1: number, pixel: number, gapped: boolean): void {
    const pixels = this.#pixels;
    const { width, height } = this.image;
    let left = Math.floor(x0 * this.#scaleX + this.#shiftX);
    let top = Math.floor(this.#shiftY - y1 * this.#scaleY);
    let right = Math.floor(x1 * this.#scaleX + this.#shiftX);
    let bottom = Math.floor(this.#shiftY - y0 * this.#scaleY);
    if (gapped && (y1 - y0) * this.#scaleY >= GAP_FROM_PIXELS) {
      bottom--;
      if ((x1 - x0) * this.#scaleX >= GAP_FROM_PIXELS - 1) right--;
    }
    right = Math.min(width, Math.max(right, left + 1));
    bottom = Math.min(height, Math.max(bottom, top + 1));
    if (right <= 0) return;
    left = Math.max(left, 0);
    top = Math.max(top, 0);
    for (let start = top * width; start < bottom * width; start += width) {
      if (right - left > SHORT_RUN_PIXELS) pixels.fill(pixel, start + left, start + right);
      else for (let x = left; x < right; x++) pixels[start + x] = pixel;
    }
  }
}
