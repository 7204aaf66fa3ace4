import { prefersReducedMotion } from 'svelte/motion';
import type { Device } from '../../engine/model/device.ts';
import { clamp, heightOf, widthOf, type Point, type Rect } from '../../engine/model/geometry.ts';
import { gridStep } from './cell-boxes.ts';
import { centreOf, Projection } from './projection.ts';

/** The point in the middle of the canvas, and the pixels to a design unit of weight 1. */
export interface Pose extends Point {
  readonly scale: number;
}

const HOME_MARGIN_PIXELS = 30;
/** The share of the canvas that something zoomed to may fill. */
const FOCUS_SHARE = 0.7;
const LEAST_ZOOM = 0.25;
/** How tall a row or site gets: at most, and when zooming to something small. */
const MOST_ROW_PIXELS = 600;
const FOCUS_ROW_PIXELS = 64;
const GLIDE_MS = 200;

/** Pan and zoom. Canvases that share one are linked. */
export class Camera {
  width = $state(1);
  height = $state(1);
  /** Undefined while the camera keeps everything in view. */
  chosen = $state.raw<Pose>();
  readonly #device: () => Device;
  readonly #home: () => Rect;
  #glide = 0;

  readonly #homePose = $derived.by(() => {
    const room = (pixels: number): number => Math.max(1, pixels - 2 * HOME_MARGIN_PIXELS);
    return this.#fitting(this.#home(), room(this.width), room(this.height));
  });
  readonly pose = $derived(this.chosen ?? this.#homePose);
  /** 1 when everything is just in view. */
  readonly zoom = $derived(this.pose.scale / this.#homePose.scale);
  readonly projection = $derived.by(() => {
    const { x, y } = this.#device().lengthWeight;
    const { scale } = this.pose;
    return new Projection(this.pose, { x: scale * x, y: scale * y }, this.width, this.height);
  });

  constructor(device: () => Device, home: () => Rect = () => device().die) {
    this.#device = device;
    this.#home = home;
  }

  panBy(pixelsX: number, pixelsY: number): void {
    const { scaleX, scaleY } = this.projection;
    this.moveTo({ x: this.pose.x - pixelsX / scaleX, y: this.pose.y + pixelsY / scaleY });
  }

  /** The middle of the view stays over the design, so that it cannot be lost. */
  moveTo({ x, y }: Point, scale = this.pose.scale): void {
    cancelAnimationFrame(this.#glide);
    const home = this.#home();
    this.chosen = { x: clamp(x, home[0], home[2]), y: clamp(y, home[1], home[3]), scale };
  }

  /** `about` stays where it is on the screen. */
  zoomBy(factor: number, about: Point = this.pose): void {
    const { x, y, scale } = this.pose;
    const next = clamp(scale * factor, this.#homePose.scale * LEAST_ZOOM, this.#scaleAt(MOST_ROW_PIXELS));
    const kept = scale / next;
    this.moveTo({ x: about.x + (x - about.x) * kept, y: about.y + (y - about.y) * kept }, next);
  }

  zoomTo(rect: Rect): void {
    const pose = this.#fitting(rect, this.width * FOCUS_SHARE, this.height * FOCUS_SHARE);
    if (pose.scale <= this.#homePose.scale) this.fit();
    else this.#glideTo({ ...pose, scale: Math.min(pose.scale, this.#scaleAt(FOCUS_ROW_PIXELS)) });
  }

  fit(): void {
    this.#glideTo(undefined);
  }

  #scaleAt(rowPixels: number): number {
    const device = this.#device();
    return Math.max(this.#homePose.scale, rowPixels / (gridStep(device).y * device.lengthWeight.y));
  }

  #fitting(rect: Rect, width: number, height: number): Pose {
    const { x, y } = this.#device().lengthWeight;
    return { ...centreOf(rect), scale: Math.min(width / (widthOf(rect) * x), height / (heightOf(rect) * y)) };
  }

  #glideTo(target: Pose | undefined): void {
    cancelAnimationFrame(this.#glide);
    const [from, to, started] = [this.pose, target ?? this.#homePose, performance.now()];
    const step = (): void => {
      const elapsed = prefersReducedMotion.current ? 1 : (performance.now() - started) / GLIDE_MS;
      const mix = (a: number, b: number): number => b + (a - b) * (1 - elapsed) ** 3;
      const between = {
        x: mix(from.x, to.x),
        y: mix(from.y, to.y),
        scale: 1 / mix(1 / from.scale, 1 / to.scale),
      };
      this.chosen = elapsed < 1 ? between : target;
      if (elapsed < 1) this.#glide = requestAnimationFrame(step);
    };
    step();
  }
}
