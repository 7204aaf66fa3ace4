import { annealRows } from '../detail/rows/anneal.ts';
import { flipSteering } from '../global/flipping.ts';
import { placeGlobally } from '../global/place-globally.ts';
import type { Steering } from '../global/steering.ts';
import { legalizeMacros, movableMacros } from '../legalize/macros.ts';
import { placePorts, portSteering } from '../legalize/ports.ts';
import { legalizeRows } from '../legalize/rows.ts';
import type { Pass, PlaceState } from '../state.ts';
import type { Flows } from './flow.ts';

async function steeringFor(state: PlaceState): Promise<Steering[]> {
  return [flipSteering(state), portSteering(state)];
}

const spread: Pass = {
  name: 'spread',
  title: 'Spreading cells',
  cost: 5,
  run: async (state) => placeGlobally(state, { steering: await steeringFor(state) }),
};

const spreadAroundMacros: Pass = {
  name: 'spread-around-macros',
  title: 'Spreading cells around the macros',
  cost: 2,
  async run(state) {
    const movable = state.movable.slice();
    for (const macro of movableMacros(state)) movable[macro] = 0;
    const cellsOnly = { ...state, movable };
    placeGlobally(cellsOnly, { start: 'centres', steering: await steeringFor(cellsOnly) });
  },
};

export const rowFlows: Flows = {
  full(state) {
    const macroPasses = movableMacros(state).length > 0 ? [legalizeMacros, spreadAroundMacros] : [];
    return [spread, ...macroPasses, placePorts, legalizeRows, annealRows];
  },
  legalize: () => [legalizeMacros, placePorts, legalizeRows],
  improve: () => [annealRows],
  passes: [spread, legalizeMacros, spreadAroundMacros, placePorts, legalizeRows, annealRows],
};
