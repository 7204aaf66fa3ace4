import { Buffer } from 'node:buffer';
import { crc32, deflateSync } from 'node:zlib';
import type { Rect } from '../../model/geometry.ts';
import { tag } from './markup.ts';

const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');
const BITS_PER_CHANNEL = 8;
const COLOUR_TYPE_RGBA = 6;

function chunk(type: string, data: Buffer): Buffer {
  const bytes = Buffer.alloc(data.length + 12);
  bytes.writeUInt32BE(data.length);
  bytes.write(type, 4);
  data.copy(bytes, 8);
  bytes.writeUInt32BE(crc32(bytes.subarray(4, -4)), bytes.length - 4);
  return bytes;
}

/** Stands in for shapes too many to list: each pixel takes the mean colour of what covers it. */
export class Bitmap {
  readonly #width: number;
  readonly #height: number;
  /** Red, green and blue times the area covered, and that area. */
  readonly #sums: Float32Array;

  constructor(width: number, height: number) {
    this.#width = Math.max(1, Math.ceil(width));
    this.#height = Math.max(1, Math.ceil(height));
    this.#sums = new Float32Array(4 * this.#width * this.#height);
  }

  /** `colour` is 0xRRGGBB. */
  fill([x0, y0, x1, y1]: Rect, colour: number): void {
    for (let y = Math.max(0, Math.floor(y0)); y < Math.min(y1, this.#height); y++) {
      const high = Math.min(y1, y + 1) - Math.max(y0, y);
      for (let x = Math.max(0, Math.floor(x0)); x < Math.min(x1, this.#width); x++) {
        const covered = high * (Math.min(x1, x + 1) - Math.max(x0, x));
        const at = 4 * (y * this.#width + x);
        this.#sums[at] += covered * (colour >> 16);
        this.#sums[at + 1] += covered * ((colour >> 8) & 0xff);
        this.#sums[at + 2] += covered * (colour & 0xff);
        this.#sums[at + 3] += covered;
      }
    }
  }

  /** An SVG element that holds it as a PNG. */
  toImage(): string {
    const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, BITS_PER_CHANNEL, COLOUR_TYPE_RGBA, 0, 0, 0]);
    header.writeUInt32BE(this.#width);
    header.writeUInt32BE(this.#height, 4);
    const chunks = [
      chunk('IHDR', header),
      chunk('IDAT', deflateSync(this.#scanlines())),
      chunk('IEND', Buffer.alloc(0)),
    ];
    const href = `data:image/png;base64,${Buffer.concat([PNG_SIGNATURE, ...chunks]).toString('base64')}`;
    return tag('image', { width: this.#width, height: this.#height, href });
  }

  /** Each line opens with a zero, for "not filtered". */
  #scanlines(): Uint8ClampedArray {
    const lines = new Uint8ClampedArray(this.#sums.length + this.#height);
    for (let pixel = 0; pixel < this.#width * this.#height; pixel++) {
      const covered = this.#sums[4 * pixel + 3];
      const at = 4 * pixel + Math.floor(pixel / this.#width) + 1;
      for (let channel = 0; channel < 3; channel++)
        lines[at + channel] = this.#sums[4 * pixel + channel] / covered;
      // The root keeps thinly filled areas from fading into the background.
      lines[at + 3] = 255 * Math.sqrt(covered);
    }
    return lines;
  }
}
