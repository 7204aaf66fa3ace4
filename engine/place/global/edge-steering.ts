import { indicesWhere } from '../../model/arrays.ts';
import { UNPLACED } from '../../model/placement.ts';
import { seatCells } from '../legalize/sites.ts';
import { centreOnPlacement, type PlaceState } from '../state.ts';
import type { Steering } from './steering.ts';

const SHAPED_BELOW_OVERFLOW = 0.7;

/**
 * Pads and clock buffers have no field, and follow the logic wherever it goes. Once the logic has a shape,
 * this seats them at the nearest of their sites, so that the rest of the spreading feels where they are.
 */
export function edgeSteering(state: PlaceState): Steering {
  const { needs, device } = state.design.fabric;
  const floating = state.movable.map(
    (movable, cell) => +(movable && !device.resources[needs.resource[cell]].spreads),
  );
  let seated = !floating.includes(1);
  return {
    afterStep(spreading) {
      if (seated || spreading.overflow > SHAPED_BELOW_OVERFLOW) return;
      seated = true;
      spreading.publish();
      // The rest of the logic is in the air, even if an earlier pass gave it places.
      for (const cell of floating.keys())
        if (state.movable[cell] > floating[cell]) state.placement.x[cell] = UNPLACED;
      seatCells({ ...state, movable: floating, report: () => undefined });
      const cells = indicesWhere(floating.length, (cell) => floating[cell] === 1);
      for (const cell of cells) centreOnPlacement(state, cell);
      spreading.hold(cells);
    },
  };
}
