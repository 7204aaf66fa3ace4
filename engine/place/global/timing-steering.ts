import type { Timer } from '../../timing/timer.ts';
import { centreOnPlacement, type PlaceState } from '../state.ts';
import { Goal, type Ambition } from '../timing/goal.ts';
import { TimingWeights, type Weighting } from '../timing/weights.ts';
import type { Steering } from './steering.ts';

interface Style extends Ambition, Weighting {
  /** Above this overflow, cells lie too much on top of each other for their delays to mean anything. */
  readonly firstOverflow: number;
  /** Between rounds, overflow falls by this share, or `mostSteps` pass. */
  readonly overflowDrop: number;
  readonly mostSteps: number;
}

const THRIFTY: Style = {
  exchangeRate: 1.5,
  renewal: 0.3,
  softness: 0.02,
  mostWeight: 12,
  firstOverflow: 0.6,
  overflowDrop: 0.18,
  mostSteps: 60,
};
/** On metal, added wire also brings congestion, whose relief adds more. */
const FRUGAL: Style = { ...THRIFTY, exchangeRate: 1, mostWeight: 6 };
const KEEN: Style = {
  exchangeRate: 5,
  band: 0.06,
  renewal: 0.12,
  softness: 0.02,
  mostWeight: 30,
  firstOverflow: 0.9,
  overflowDrop: 0.05,
  mostSteps: 8,
};
const PACE = { fast: 1.7, default: 1, high: 0.5 };
const LEAST_STEPS = 4;

/** By the net weights that they are part of, so that a run's later passes go on from its earlier ones. */
const weightsOfRun = new WeakMap<Float32Array, TimingWeights>();

const timerOf = ({ timer, settings }: PlaceState): Timer | undefined =>
  settings.timing && timer?.endpoints.length ? timer : undefined;

const usualStyle = ({ design }: PlaceState): Style =>
  design.fabric.delays?.wires.type === 'metal' ? FRUGAL : THRIFTY;

function timeCentres(state: PlaceState, timer: Timer, style: Style): TimingWeights {
  const weights = weightsOfRun.get(state.netWeight) ?? new TimingWeights(state, timer, style);
  weightsOfRun.set(state.netWeight, weights);
  timer.analyseCentres(state.centreX, state.centreY, state.placement.orientation);
  weights.observe(state, new Goal(state, timer, style));
  state.figures.timingRounds = (state.figures.timingRounds ?? 0) + 1;
  return weights;
}

/**
 * Times the design as it spreads, and weights the nets and connections of late paths. Idle without a timer.
 * `keen` is for designs that are quick to time and have wire to spare.
 */
export function timingSteering(state: PlaceState, { keen = false } = {}): Steering {
  const timer = timerOf(state);
  const style = keen ? KEEN : usualStyle(state);
  const drop = style.overflowDrop * (keen ? 1 : PACE[state.settings.effort]);
  let last = { iteration: -Infinity, overflow: 1 };
  return {
    afterStep(spreading) {
      const { iteration, overflow } = spreading;
      const steps = iteration - last.iteration;
      const isDue = steps >= style.mostSteps || overflow < last.overflow * (1 - drop);
      if (!timer || overflow > style.firstOverflow || steps < LEAST_STEPS || !isDue) return;
      last = { iteration, overflow };
      spreading.publish();
      spreading.reweight(timeCentres(state, timer, style).applyWithLinks(state));
    },
  };
}

/** For a detail pass: times the state's placement, and brings its net weights up to date. */
export function reweightNets(state: PlaceState): void {
  const timer = timerOf(state);
  if (!timer) return;
  for (let cell = 0; cell < state.centreX.length; cell++) centreOnPlacement(state, cell);
  timeCentres(state, timer, usualStyle(state)).applyToNets(state);
}
