export interface Progress {
  /** The name and the title of the pass at work. */
  readonly pass: string;
  readonly title: string;
  /** Of the whole run, from 0 to 1. */
  readonly fraction: number;
  /** In the device's unit. */
  readonly hpwl?: number;
  readonly overflow?: number;
}

/** Cell centres in design units. The arrays are reused: copy what is kept. */
export interface Frame {
  readonly x: Float32Array;
  readonly y: Float32Array;
}

/** How long work is watched and stopped. Nothing but cancelling may affect the result. */
export interface Monitor {
  /** Called often. `frame` costs a pass over all cells, and is valid only during the call. */
  progress(progress: Progress, frame: () => Frame): void;
  cancelled(): boolean;
}

export const UNWATCHED: Monitor = { progress: () => undefined, cancelled: () => false };

export class Cancelled extends Error {
  override readonly name = 'Cancelled';
}
