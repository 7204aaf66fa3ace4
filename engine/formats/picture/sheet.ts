import type { Device } from '../../model/device.ts';
import { heightOf, widthOf, type Rect } from '../../model/geometry.ts';
import { escapeMarkup, short, tag } from './markup.ts';

export const INK = {
  paper: '#ffffff',
  die: '#f3f4f7',
  site: '#eff1f5',
  edge: '#a9afbc',
  cell: '#8fa3c4',
  fixed: '#9a9fab',
  text: '#1c2029',
  muted: '#5a6272',
  region: '#1d5bd0',
  clock: '#8345d1',
  keepout: '#c0262d',
} as const;

/** The mean width of a character, in font sizes. */
export const CHARACTER_WIDTH = 0.58;

const LONGEST_IN_SIDES = 2.4;

/** Maps design units to pixels, in which y grows downwards and the die's upper left corner is the origin. */
export class Sheet {
  readonly width: number;
  readonly height: number;
  readonly scaleX: number;
  readonly scaleY: number;
  readonly #die: Rect;

  /** The die gets the area of a square of `sidePixels`, unless that would make it very long. */
  constructor({ die, lengthWeight }: Device, sidePixels: number) {
    const [across, up] = [widthOf(die) * lengthWeight.x, heightOf(die) * lengthWeight.y];
    const scale = sidePixels / Math.max(Math.sqrt(across * up), Math.max(across, up) / LONGEST_IN_SIDES, 1);
    this.scaleX = scale * lengthWeight.x;
    this.scaleY = scale * lengthWeight.y;
    this.width = widthOf(die) * this.scaleX;
    this.height = heightOf(die) * this.scaleY;
    this.#die = die;
  }

  x(designX: number): number {
    return (designX - this.#die[0]) * this.scaleX;
  }

  y(designY: number): number {
    return (this.#die[3] - designY) * this.scaleY;
  }

  /** Grown about its middle to at least `leastPixels` each way. */
  box([x0, y0, x1, y1]: Rect, leastPixels = 0): Rect {
    const growX = Math.max(0, leastPixels - (x1 - x0) * this.scaleX) / 2;
    const growY = Math.max(0, leastPixels - (y1 - y0) * this.scaleY) / 2;
    return [this.x(x0) - growX, this.y(y1) - growY, this.x(x1) + growX, this.y(y0) + growY];
  }
}

/** One path of boxes given in pixels. */
export function boxes(rects: readonly Rect[], style: Parameters<typeof tag>[1]): string {
  const outlines = rects.map(
    ([x0, y0, x1, y1]) => `M${short(x0)} ${short(y0)}H${short(x1)}V${short(y1)}H${short(x0)}z`,
  );
  return rects.length === 0 ? '' : tag('path', { d: outlines.join(''), ...style });
}

export function text(x: number, y: number, content: string, style: Parameters<typeof tag>[1] = {}): string {
  return tag('text', { x, y, ...style }, escapeMarkup(content));
}

/** The end of a name tells most, so a long one loses its start. */
export function keepEnd(name: string, characters: number): string {
  return name.length <= characters ? name : `…${name.slice(name.length - characters + 1)}`;
}
