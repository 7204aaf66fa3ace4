import type { Device } from '../../engine/model/device.ts';
import { heightOf, widthOf, type Point, type Rect } from '../../engine/model/geometry.ts';

/** `[left, top, width, height]` in pixels. */
export type ScreenBox = readonly [left: number, top: number, width: number, height: number];

/** Maps design units, with y upwards, to the pixels of a canvas. */
export class Projection {
  readonly width: number;
  readonly height: number;
  /** Pixels to a design unit. */
  readonly scaleX: number;
  readonly scaleY: number;
  /** What is in view. */
  readonly rect: Rect;

  constructor(centre: Point, scale: Point, width: number, height: number) {
    this.width = width;
    this.height = height;
    this.scaleX = scale.x;
    this.scaleY = scale.y;
    const [reachX, reachY] = [width / 2 / scale.x, height / 2 / scale.y];
    this.rect = [centre.x - reachX, centre.y - reachY, centre.x + reachX, centre.y + reachY];
  }

  x(designX: number): number {
    return (designX - this.rect[0]) * this.scaleX;
  }

  y(designY: number): number {
    return (this.rect[3] - designY) * this.scaleY;
  }

  point({ x, y }: Point): Point {
    return { x: this.x(x), y: this.y(y) };
  }

  /** On whole pixels, so that edges are sharp, and no smaller than `least` each way. */
  box(rect: Rect, least = 1): ScreenBox {
    const [left, top] = [Math.round(this.x(rect[0])), Math.round(this.y(rect[3]))];
    const [width, height] = [Math.round(this.x(rect[2])) - left, Math.round(this.y(rect[1])) - top];
    const [moreX, moreY] = [Math.max(0, least - width), Math.max(0, least - height)];
    return [left - (moreX >> 1), top - (moreY >> 1), width + moreX, height + moreY];
  }

  toDesign(x: number, y: number): Point {
    return { x: this.rect[0] + x / this.scaleX, y: this.rect[3] - y / this.scaleY };
  }

  /** Whether any of the rectangle is in view. It may have no area. */
  sees(rect: Rect): boolean {
    const seen = this.rect;
    return rect[0] <= seen[2] && seen[0] <= rect[2] && rect[1] <= seen[3] && seen[1] <= rect[3];
  }
}

/** The die's width and height, to the scale that it is drawn in. */
export function weightedSize({ die, lengthWeight }: Device): Point {
  return { x: widthOf(die) * lengthWeight.x, y: heightOf(die) * lengthWeight.y };
}

/** Just the die, with `scale` pixels to a unit of its weighted size. */
export function wholeDie(device: Device, scale: number): Projection {
  const [size, { x, y }] = [weightedSize(device), device.lengthWeight];
  return new Projection(
    centreOf(device.die),
    { x: scale * x, y: scale * y },
    Math.ceil(size.x * scale),
    Math.ceil(size.y * scale),
  );
}

export function centreOf(rect: Rect): Point {
  return { x: (rect[0] + rect[2]) / 2, y: (rect[1] + rect[3]) / 2 };
}

export function shifted(rect: Rect, dx: number, dy: number): Rect {
  return [rect[0] + dx, rect[1] + dy, rect[2] + dx, rect[3] + dy];
}

export function spanning(a: Point, b: Point): Rect {
  return [Math.min(a.x, b.x), Math.min(a.y, b.y), Math.max(a.x, b.x), Math.max(a.y, b.y)];
}
