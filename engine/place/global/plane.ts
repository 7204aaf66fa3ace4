import type { Device } from '../../model/device.ts';
import type { Rect } from '../../model/geometry.ts';

/**
 * The coordinates that global placement works in: from the core's middle, where floats are finest, and
 * stretched by the device's length weights, so that wires and fields are alike along both axes.
 */
export class Plane {
  readonly scaleX: number;
  readonly scaleY: number;
  readonly #middleX: number;
  readonly #middleY: number;

  constructor({ core, lengthWeight }: Device) {
    this.scaleX = lengthWeight.x;
    this.scaleY = lengthWeight.y;
    this.#middleX = (core[0] + core[2]) / 2;
    this.#middleY = (core[1] + core[3]) / 2;
  }

  x(designX: number): number {
    return (designX - this.#middleX) * this.scaleX;
  }

  y(designY: number): number {
    return (designY - this.#middleY) * this.scaleY;
  }

  rect([x0, y0, x1, y1]: Rect): Rect {
    return [this.x(x0), this.y(y0), this.x(x1), this.y(y1)];
  }

  designX(x: number): number {
    return x / this.scaleX + this.#middleX;
  }

  designY(y: number): number {
    return y / this.scaleY + this.#middleY;
  }
}
