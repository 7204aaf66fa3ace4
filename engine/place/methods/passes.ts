import { RoutingGrid } from '../../congestion/grid.ts';
import { placeGlobally } from '../global/place-globally.ts';
import type { Flows } from '../flows/flow.ts';
import { legalizeMacros } from '../legalize/macros.ts';
import { legalizeRows } from '../legalize/rows.ts';
import type { Pass, PlaceState } from '../state.ts';
import { spreadDynamically } from './dynamic-schedule.ts';
import { annealByLevels } from './multilevel-anneal.ts';
import { placeByLevels } from './multilevel.ts';
import { placeQuadratically } from './polar.ts';

function globalPass(name: string, title: string, place: (state: PlaceState) => void): Pass {
  const run = (state: PlaceState): void => {
    if (state.movable.includes(1)) state.machine.scoped(() => place(state));
  };
  return { name, title, cost: 10, run };
}

function legalize(state: PlaceState): void {
  void legalizeMacros.run(state);
  void legalizeRows.run(state);
}

/** Other ways to spread cells on rows. Each can stand in for the pass `global`. */
export function otherGlobalPasses(spread: Flows['spread']): Pass[] {
  const quietly = (state: PlaceState): PlaceState => ({
    ...state,
    report: (step) => state.report({ ...step, fraction: 0 }),
  });
  return [
    globalPass('polar', 'Solving springs', placeQuadratically),
    ...(['aplace2', 'aplace3', 'ntuplace3'] as const).map((method) =>
      globalPass(method, 'Spreading clusters', (state) => placeByLevels(state, method, legalize)),
    ),
    globalPass('mpg', 'Annealing clusters', (state) => annealByLevels(state)),
    globalPass('mpg-congestion', 'Annealing clusters against congestion', (state) =>
      annealByLevels(
        state,
        RoutingGrid.of(state.design, state.placement, state.settings.routing?.trackShare),
      ),
    ),
    globalPass('global-dynamic', 'Spreading cells', (state) =>
      spreadDynamically(
        (options) => spread(state, options),
        (options) => placeGlobally(quietly(state), options),
      ),
    ),
    globalPass('global-local-density', 'Spreading cells', (state) => spread(state, { localDensity: true })),
  ];
}
