// The single figures by which runs are listed and compared.

import type { TimingSummary } from './timer.ts';

/** A design is as fast as its slowest clock. */
export function slowestMhz(clocks: readonly { readonly fmaxMhz?: number }[] = []): number | undefined {
  const frequencies = clocks.flatMap(({ fmaxMhz }) => fmaxMhz ?? []);
  return frequencies.length > 0 ? Math.min(...frequencies) : undefined;
}

/** Undefined unless a clock has a period: the others count slack from the period they reach, which says nothing. */
export function withPeriods(timing: TimingSummary | undefined): TimingSummary | undefined {
  return timing?.clocks.some(({ periodNs }) => periodNs !== undefined) ? timing : undefined;
}

export function failingEndpoints(timing: TimingSummary | undefined): number | undefined {
  return withPeriods(timing)?.clocks.reduce((sum, clock) => sum + clock.failing, 0);
}
