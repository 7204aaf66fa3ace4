// A gate's delay and slew into a resistive load, after Dartu, Menezes and Pileggi, "Performance computation
// for precharacterized CMOS gates with RC loads" (TCAD 1996): the gate is a ramp behind a resistor. The paper
// solves for the ramp and the effective capacitance by Newton's method, arc by arc. Here the capacitance comes
// from one step of charge matching, and the waveform's shape, which depends on one ratio, from a table.
import type { CellArc, SlewThresholds } from '../model/delays.ts';
import { clamp } from '../model/geometry.ts';
import { valueAt } from './arc-values.ts';

const TAIL_STEPS = 64;
const BISECTIONS = 40;
/** In pF: the step over which the slope of delay against load is taken. */
const PROBE_LOAD = 1e-3;

function bisect(low: number, high: number, isPast: (value: number) => boolean): number {
  for (let step = 0; step < BISECTIONS; step++) {
    if (isPast((low + high) / 2)) high = (low + high) / 2;
    else low = (low + high) / 2;
  }
  return high;
}

/** When a ramp of this duration, filtered with a time constant of 1, reaches a level. */
function crossing(ramp: number, level: number): number {
  const integral = (time: number): number => (time > 0 ? time + Math.expm1(-time) : 0);
  return bisect(0, ramp + 20, (time) => integral(time) - integral(time - ramp) > level * ramp);
}

/**
 * How much longer the waveform takes between the thresholds than the straight line through its lower half.
 * Entry `i` is for a time constant of `i / TAIL_STEPS` times the time that line takes.
 */
function tailFactors({ lower, upper }: SlewThresholds): Float64Array {
  const lineTime = (ramp: number): number =>
    ((crossing(ramp, 0.5) - crossing(ramp, lower)) * (upper - lower)) / (0.5 - lower);
  return new Float64Array(TAIL_STEPS + 1).map((_, step) => {
    if (step === 0) return 1;
    const ramp = bisect(1e-3, 4 * TAIL_STEPS, (duration) => lineTime(duration) * step > TAIL_STEPS);
    return (crossing(ramp, upper) - crossing(ramp, lower)) / lineTime(ramp);
  });
}

export class GateModel {
  /** What `drive` found, in ns. */
  delay = 0;
  slew = 0;
  /** In ns per pF of further load. */
  slope = 0;
  readonly #tail: Float64Array;
  readonly #scale: number;
  /** The time to half way, per ns of slew. */
  readonly #halfTime: number;

  constructor(thresholds: SlewThresholds) {
    this.#tail = tailFactors(thresholds);
    this.#scale = thresholds.scale;
    this.#halfTime = (0.5 * thresholds.scale) / (thresholds.upper - thresholds.lower);
  }

  /** The load is `total` pF, of which `far` lies behind a resistance with the time constant `farTime`. */
  drive(arc: CellArc, phase: number, inputSlew: number, total: number, far: number, farTime: number): void {
    const lumped = valueAt(arc.delay, phase, inputSlew, total);
    const slew = Math.max(0, valueAt(arc.slew, phase, inputSlew, total));
    this.slope = Math.abs(valueAt(arc.delay, phase, inputSlew, total + PROBE_LOAD) - lumped) / PROBE_LOAD;
    const lag = slew > 0 ? farTime / (slew * this.#halfTime) : 0;
    const shielded = far * lag * (lag > 0.1 ? -Math.expm1(-1 / lag) : 1);
    this.delay =
      shielded > PROBE_LOAD
        ? valueAt(arc.delay, phase, inputSlew, total - shielded)
        : lumped - this.slope * shielded;
    const timeConstant = this.slope * total;
    const at = slew > 0 ? clamp((TAIL_STEPS * timeConstant) / (slew * this.#scale), 0, TAIL_STEPS - 1e-6) : 0;
    const step = Math.floor(at);
    this.slew = slew * (this.#tail[step] + (at - step) * (this.#tail[step + 1] - this.#tail[step]));
  }
}
