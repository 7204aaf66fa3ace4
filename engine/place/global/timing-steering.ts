import type { Timer } from '../../timing/timer.ts';
import { centreOnPlacement, type PlaceState } from '../state.ts';
import { Goal } from '../timing/goal.ts';
import { TimingWeights, type Weighting } from '../timing/weights.ts';
import type { Steering } from './steering.ts';

/** Above this overflow, cells lie too much on top of each other for their delays to mean anything. */
const FIRST_OVERFLOW = 0.6;
/** Between rounds, overflow falls by this share, or this many steps pass. */
const OVERFLOW_DROP = { fast: 0.3, default: 0.18, high: 0.08 };
const MOST_STEPS = 60;
const LEAST_STEPS = 4;
const EXCHANGE_RATE = 1.5;
const WEIGHTING: Weighting = { renewal: 0.3, softness: 0.02, mostWeight: 12 };

/** A run's later passes go on from the weights of its earlier ones. */
const weightsOfRun = new WeakMap<Timer, TimingWeights>();

const timerOf = ({ timer, settings }: PlaceState): Timer | undefined =>
  settings.timing && timer?.endpoints.length ? timer : undefined;

function timeCentres(state: PlaceState, timer: Timer): TimingWeights {
  const weights = weightsOfRun.get(timer) ?? new TimingWeights(state, timer, WEIGHTING);
  weightsOfRun.set(timer, weights);
  timer.analyseCentres(state.centreX, state.centreY, state.placement.orientation);
  weights.observe(state, new Goal(state, timer, { exchangeRate: EXCHANGE_RATE }));
  state.figures.timingRounds = (state.figures.timingRounds ?? 0) + 1;
  return weights;
}

/** Times the design as it spreads, and weights the nets and connections of late paths. Idle without a timer. */
export function timingSteering(state: PlaceState): Steering {
  const timer = timerOf(state);
  let last = { iteration: -Infinity, overflow: 1 };
  return {
    afterStep(spreading) {
      const { iteration, overflow } = spreading;
      const steps = iteration - last.iteration;
      const isDue =
        steps >= MOST_STEPS || overflow < last.overflow * (1 - OVERFLOW_DROP[state.settings.effort]);
      if (!timer || overflow > FIRST_OVERFLOW || steps < LEAST_STEPS || !isDue) return;
      last = { iteration, overflow };
      spreading.publish();
      spreading.reweight(timeCentres(state, timer).applyWithLinks(state));
    },
  };
}

/** For a detail pass: times the state's placement, and brings its net weights up to date. */
export function reweightNets(state: PlaceState): void {
  const timer = timerOf(state);
  if (!timer) return;
  for (let cell = 0; cell < state.centreX.length; cell++) centreOnPlacement(state, cell);
  timeCentres(state, timer).applyToNets(state);
}
