import { annealSlices } from '../slices/anneal.ts';
import { legalizeSlices } from '../slices/legalize.ts';
import { matchUnits, type MatchLevel } from '../slices/match.ts';
import { spreadSlices } from '../slices/spread.ts';
import { U } from '../slices/tune.ts';
import type { Pass } from '../state.ts';
import type { Flows } from './flow.ts';

const spread: Pass = {
  name: 'global',
  title: 'Spreading cells',
  cost: 10,
  run: (state) => spreadSlices(state),
};
const legalize: Pass = { name: 'legalize', title: 'Packing slices', cost: 1, run: legalizeSlices };
const anneal: Pass = {
  name: 'anneal',
  title: 'Shortening wires',
  cost: 8,
  run: (state) =>
    annealSlices(state, {
      hottest: U('hot', 0.5),
      coldest: U('cold', 0.1),
      rounds: U('rounds', 20),
      sweeps: U('sweeps', 20),
    }),
};
const polish: Pass = {
  name: 'polish',
  title: 'Shortening wires',
  cost: 1,
  run: (state) => annealSlices(state, { hottest: 0.2, coldest: 0.05, rounds: 6, sweeps: 20 }),
};

const matching = (name: string, level: MatchLevel): Pass => ({
  name,
  title: 'Reordering slices',
  cost: 1,
  run: (state) => matchUnits(state, level),
});
const matchings = [
  matching('match-slices', 'slices'),
  matching('match-bles', 'bles'),
  matching('match-luts', 'lutPairs'),
];

export const sliceFlows: Flows = {
  full: () => [
    spread,
    legalize,
    ...[[anneal], [...matchings, ...matchings], [matchings[0], anneal], [anneal, ...matchings]][U('flow', 0)],
  ],
  spread: spreadSlices,
  legalize: () => [legalize],
  improve: () => [polish],
  passes: [spread, legalize, anneal, polish],
};
