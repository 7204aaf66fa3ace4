import type { CellId, PinId } from '../model/ids.ts';

/** Where the cells are, by their centres in design units. */
export interface Positions {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly orientation: Uint8Array;
}

/** Fills the delay slots from the positions. */
export interface DelayCalculator {
  computeAll(): void;
  /** Calls `touch` with each pin into which a delay has changed. */
  computeAround(moved: readonly CellId[], touch: (pin: PinId) => void): void;
}
