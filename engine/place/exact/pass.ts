import type { Refinement } from '../detail/sites/anneal.ts';
import type { Pass } from '../state.ts';

export const exactPass = (refinement?: Refinement): Pass => ({
  name: 'exact',
  title: 'Placing critical LUTs exactly',
  cost: 10,
  run: async (state) => (await import('./exact.ts')).placeExactly(state, refinement),
});
