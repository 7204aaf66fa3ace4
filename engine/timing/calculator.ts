import type { CellId, PinId } from '../model/ids.ts';
import type { Message } from '../model/messages.ts';

/** Fills the delay slots from the positions. */
export interface DelayCalculator {
  readonly messages?: readonly Message[];
  /** By net, in ns per design unit, where a longer net slows its driver. */
  readonly delayPerLength?: Float32Array;
  computeAll(): void;
  /** Calls `touch` with each pin into which a delay has changed. */
  computeAround(moved: readonly CellId[], touch: (pin: PinId) => void): void;
}
