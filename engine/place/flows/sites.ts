import { anneal } from '../detail/sites/anneal.ts';
import { refinePaths } from '../detail/sites/paths.ts';
import { T } from '../detail/sites/tune.ts';
import { placeGlobally } from '../global/place-globally.ts';
import { edgeSteering } from '../global/edge-steering.ts';
import type { GlobalOptions } from '../global/steering.ts';
import { timingSteering } from '../global/timing-steering.ts';
import { legalizeSites } from '../legalize/sites.ts';
import type { Pass, PlaceState } from '../state.ts';
import type { Flows } from './flow.ts';

function spreadCells(state: PlaceState, options: GlobalOptions): void {
  const steering = [
    edgeSteering(state),
    ...(T('ts', 1) ? [timingSteering(state)] : []),
    ...(options.steering ?? []),
  ];
  const plain = state.netWeight.slice();
  placeGlobally(state, { growth: T('growth', 0.04), stopOverflow: T('stop', 0.15), ...options, steering });
  state.netWeight.set(plain);
}

const spread: Pass = {
  name: 'global',
  title: 'Spreading cells',
  cost: 1,
  run: (state) => spreadCells(state, {}),
};

const annealSites: Pass = {
  name: 'anneal',
  title: 'Annealing',
  cost: 8,
  run: (state) =>
    anneal(state, {
      movesPerCell: T('m', 600),
      rounds: T('rounds', 100),
      hot: T('hot', 1.2),
      cold: T('cold', 0.15),
    }),
};

const straighten: Pass = {
  name: 'paths',
  title: 'Straightening critical paths',
  cost: 1,
  run: (state) => refinePaths(state, 12),
};

const quench: Pass = {
  name: 'quench',
  title: 'Shortening wires',
  cost: 1,
  run: (state) => anneal(state, { movesPerCell: 200, rounds: 12, hot: 0.4, cold: 0.1 }),
};

export const siteFlows: Flows = {
  full: () => [spread, legalizeSites, annealSites, straighten],
  spread: spreadCells,
  legalize: () => [legalizeSites],
  improve: () => [quench],
  passes: [spread, legalizeSites, annealSites, straighten, quench],
};
