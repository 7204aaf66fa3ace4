// RePlAce's dynamic schedule (Cheng et al., TCAD 2019). A quick trial placement traces wirelength step by
// step; the real one then slows down near the knees of that curve, where the arrangement is decided.
// Departure: a knee is recognised by its overflow, since the real run's wirelength need not match the trial's.

import { clamp } from '../../model/geometry.ts';
import type { GlobalOptions } from '../global/steering.ts';

const TRIAL_GROWTH = 0.07;
const TRIAL_OVERFLOW = 0.25;
/** The pace at a knee and far from one, and the distance in overflow between the two. */
const SLOWEST = 0.5;
const FASTEST = 2;
const KNEE_WIDTH = 0.25;

function farthestFromChord(
  curve: readonly number[],
  first: number,
  last: number,
): { index: number; distance: number } {
  let best = { index: first, distance: 0 };
  for (let index = first; index <= last; index++) {
    const distance = Math.abs(
      curve[index] - curve[first] - ((curve[last] - curve[first]) * (index - first)) / (last - first),
    );
    if (distance > best.distance) best = { index, distance };
  }
  return best;
}

/** The point farthest from the curve's chord, and then the one farthest from the two chords through that. */
export function kneesOf(curve: readonly number[]): number[] {
  const last = curve.length - 1;
  const { index } = farthestFromChord(curve, 0, last);
  const [before, after] = [farthestFromChord(curve, 0, index), farthestFromChord(curve, index, last)];
  return [index, (before.distance > after.distance ? before : after).index].sort((a, b) => a - b);
}

export function spreadDynamically(
  spread: (options: GlobalOptions) => void,
  trySpreading: (options: GlobalOptions) => void,
): void {
  const lengths: number[] = [];
  const overflows: number[] = [];
  const recorder = {
    afterStep({ hpwl, overflow }: { hpwl: number; overflow: number }): void {
      lengths.push(hpwl);
      overflows.push(overflow);
    },
  };
  trySpreading({ growth: TRIAL_GROWTH, stopOverflow: TRIAL_OVERFLOW, steering: [recorder] });
  const knees = kneesOf(lengths).map((step) => overflows[step] ?? 0);
  const distance = (overflow: number): number => Math.min(...knees.map((knee) => Math.abs(overflow - knee)));
  spread({
    pace: (overflow) => SLOWEST + (FASTEST - SLOWEST) * clamp(distance(overflow) / KNEE_WIDTH, 0, 1),
  });
}
