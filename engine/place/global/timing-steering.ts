import type { PlaceState } from '../state.ts';
import type { Timer } from '../../timing/timer.ts';
import { Goal } from '../timing/goal.ts';
import { T, TimingWeights } from '../timing/weights.ts';
import type { Steering } from './steering.ts';

/** Above this overflow, cells lie too much on top of each other for their delays to mean anything. */
const FIRST_OVERFLOW = T('first', 0.7);
/** Between rounds, overflow falls by this share, or this many steps pass. */
const OVERFLOW_DROP = { fast: 0.25, default: T('drop', 0.12), high: 0.06 };
const MOST_STEPS = T('most', 40);
const LEAST_STEPS = 4;
const EXCHANGE_RATE = T('rate', 1);
const RENEWAL = T('renew', 0.3);

/** A run's later global passes go on from the weights of its earlier ones. */
const weightsOfRun = new WeakMap<Timer, TimingWeights>();

/** Times the design as it spreads, and weights the nets and connections of late paths. Idle without a timer. */
export function timingSteering(state: PlaceState): Steering {
  const { timer, settings } = state;
  if (!timer || !settings.timing || timer.endpoints.length === 0) return { afterStep: () => undefined };
  const weights = weightsOfRun.get(timer) ?? new TimingWeights(state, timer, RENEWAL);
  weightsOfRun.set(timer, weights);
  let last = { iteration: -Infinity, overflow: 1 };
  return {
    afterStep(spreading) {
      const { iteration, overflow } = spreading;
      const steps = iteration - last.iteration;
      const isDue = steps >= MOST_STEPS || overflow < last.overflow * (1 - OVERFLOW_DROP[settings.effort]);
      if (overflow > FIRST_OVERFLOW || steps < LEAST_STEPS || !isDue) return;
      last = { iteration, overflow };
      spreading.publish();
      timer.analyseCentres(state.centreX, state.centreY, state.placement.orientation);
      weights.observe(state, new Goal(state, timer, { exchangeRate: EXCHANGE_RATE }));
      spreading.reweight(weights.applyWithLinks(state));
      state.figures.timingRounds = (state.figures.timingRounds ?? 0) + 1;
    },
  };
}
