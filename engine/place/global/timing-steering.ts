import type { PlaceState } from '../state.ts';
import { T, timingWeightsOf } from '../timing/weights.ts';
import type { Steering } from './steering.ts';

/** Above this overflow, cells lie too much on top of each other for their delays to mean anything. */
const FIRST_OVERFLOW = T('first', 0.7);
/** Between rounds, overflow falls by this share, or this many steps pass. */
const OVERFLOW_DROP = { fast: 0.25, default: T('drop', 0.12), high: 0.06 };
const MOST_STEPS = T('most', 40);
const LEAST_STEPS = 4;

/** Times the design as it spreads, and weights the nets and connections of late paths. Idle without a timer. */
export function timingSteering(state: PlaceState): Steering {
  const { timer, settings } = state;
  if (!timer || !settings.timing || timer.endpoints.length === 0) return { afterStep: () => undefined };
  const weights = timingWeightsOf(state, timer);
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
      weights.observe(state);
      spreading.reweight(weights.applyWithLinks(state));
      state.figures.timingRounds = (state.figures.timingRounds ?? 0) + 1;
    },
  };
}
