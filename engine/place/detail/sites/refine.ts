import { clonePlacement } from '../../../model/placement.ts';
import type { Pass } from '../../state.ts';
import { refineScope } from '../../timing/scope.ts';
import { anneal } from './anneal.ts';
import { refinePaths } from './paths.ts';
import { T } from './tune.ts';

/** Anneals with a price on each cell that leaves its place, and then straightens the worst paths. */
export const refineSites: Pass = {
  name: 'refine-sites',
  title: 'Refining timing',
  cost: 1,
  run(state) {
    if (!state.timer) return;
    const { filter, mostMoved, outOfTime } = refineScope(state, state.timer);
    const refinement = {
      homes: { placement: clonePlacement(state.placement), budget: mostMoved },
      filter,
      outOfTime,
    };
    anneal(state, {
      movesPerCell: T('m', 400),
      rounds: T('rounds', 150),
      hot: T('hot', 1),
      cold: T('cold', 0.2),
      exchangeRate: T('l', 6),
      criticalShare: T('pc', 0.4),
      refinement,
    });
    refinePaths(state, 10, refinement);
  },
};
