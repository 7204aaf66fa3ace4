import { RoutingGrid } from '../../congestion/grid.ts';
import type { Flows } from '../flows/flow.ts';
import { legalizeMacros } from '../legalize/macros.ts';
import { legalizeRows } from '../legalize/rows.ts';
import type { Pass, PlaceState } from '../state.ts';

/** Each method is imported only when it is to run. */
function globalPass(name: string, title: string, load: () => Promise<(state: PlaceState) => void>): Pass {
  const run = async (state: PlaceState): Promise<void> => {
    const place = await load();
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
  return [
    globalPass('polar', 'Solving springs', async () => (await import('./polar.ts')).placeQuadratically),
    ...(['aplace2', 'aplace3', 'ntuplace3'] as const).map((method) =>
      globalPass(method, 'Spreading clusters', async () => {
        const { placeByLevels } = await import('./multilevel.ts');
        return (state) => placeByLevels(state, method, legalize);
      }),
    ),
    globalPass(
      'mpg',
      'Annealing clusters',
      async () => (await import('./multilevel-anneal.ts')).annealByLevels,
    ),
    globalPass('mpg-congestion', 'Annealing clusters against congestion', async () => {
      const { annealByLevels } = await import('./multilevel-anneal.ts');
      return (state) =>
        annealByLevels(
          state,
          RoutingGrid.of(state.design, state.placement, state.settings.routing?.trackShare),
        );
    }),
    globalPass('global-dynamic', 'Spreading cells', async () => {
      const { dynamicPace } = await import('./dynamic-schedule.ts');
      return (state) => spread(state, { pace: dynamicPace(state) });
    }),
    {
      name: 'global-local-density',
      title: 'Spreading cells',
      cost: 5,
      run: (state) => spread(state, { localDensity: true }),
    },
  ];
}
