import { placeGlobally } from '../global/place-globally.ts';
import type { GlobalOptions, Steering } from '../global/steering.ts';
import { centreOnPlacement, type PlaceState } from '../state.ts';
import { areaSteering } from './areas.ts';
import { legalizeBlocks } from './blocks.ts';
import { clockSteering } from './clock-plan.ts';
import { BLOCKS, PADS, unplaceMovable } from './legalize.ts';
import { sceneOf, type SliceScene } from './scene.ts';
import { U } from './tune.ts';

/** Legalizes the cells of some resources when the logic has spread so far, and lets it settle around them. */
function holdingSteering(scene: SliceScene, resources: readonly number[], overflow: number): Steering {
  let held = false;
  return {
    afterStep(spreading) {
      if (held || spreading.overflow > overflow) return;
      held = true;
      spreading.publish();
      const cells = legalizeBlocks(scene, resources);
      for (const cell of cells) centreOnPlacement(scene.state, cell);
      spreading.hold(cells);
    },
  };
}

/** Global placement with area adjustment and clock planning. */
export function spreadSlices(state: PlaceState, options: GlobalOptions = {}): void {
  const scene = sceneOf(state);
  unplaceMovable(state);
  const steering = [
    areaSteering(scene),
    clockSteering(scene),
    holdingSteering(scene, PADS, U('pads', 0.7)),
    holdingSteering(scene, BLOCKS, U('blocks', 0.25)),
    ...(options.steering ?? []),
  ];
  placeGlobally(state, { stopOverflow: U('stop', 0.1), ...options, steering });
}
