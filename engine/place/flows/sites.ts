import { anneal } from '../detail/sites/anneal.ts';
import { T } from '../detail/sites/tune.ts';
import { placeGlobally } from '../global/place-globally.ts';
import { legalizeSites } from '../legalize/sites.ts';
import type { Pass } from '../state.ts';
import type { Flows } from './flow.ts';

const spread: Pass = {
  name: 'global',
  title: 'Spreading cells',
  cost: 1,
  run: (state) => placeGlobally(state),
};

const annealSites: Pass = {
  name: 'anneal',
  title: 'Annealing',
  cost: 8,
  run: (state) =>
    anneal(state, {
      movesPerCell: T('m', 1000),
      rounds: T('rounds', 150),
      hot: T('hot', 2),
      cold: T('cold', 0.15),
    }),
};

const quench: Pass = {
  name: 'quench',
  title: 'Shortening wires',
  cost: 1,
  run: (state) => anneal(state, { movesPerCell: 200, rounds: 12, hot: 0.4, cold: 0.1 }),
};

export const siteFlows: Flows = {
  full: () => [spread, legalizeSites, annealSites],
  spread: placeGlobally,
  legalize: () => [legalizeSites],
  improve: () => [quench],
  passes: [spread, legalizeSites, annealSites, quench],
};
