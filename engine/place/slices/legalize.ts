import { indicesWhere } from '../../model/arrays.ts';
import type { CellId } from '../../model/ids.ts';
import { isPlaced, UNPLACED } from '../../model/placement.ts';
import { SliceResource } from '../../model/slices.ts';
import type { PlaceState } from '../state.ts';
import { legalizeBlocks } from './blocks.ts';
import { planClocks } from './clock-plan.ts';
import { legalizeDirectly } from './direct.ts';
import { Permits } from './permits.ts';
import { sceneOf } from './scene.ts';
import { Seating } from './seating.ts';

export const BLOCKS = [SliceResource.dsp, SliceResource.blockRam, SliceResource.ultraRam];
export const PADS = [SliceResource.io, SliceResource.clockBuffer];

export function unplaceMovable({ movable, placement }: PlaceState): void {
  for (let cell = 0; cell < movable.length; cell++) if (movable[cell]) placement.x[cell] = UNPLACED;
}

function meanDisplacement({ placement, centreX, centreY }: PlaceState, cells: Int32Array): number {
  const moved = (cell: CellId): number =>
    Math.abs(placement.x[cell] + 0.5 - centreX[cell]) + Math.abs(placement.y[cell] + 0.5 - centreY[cell]);
  return cells.reduce((sum, cell) => sum + moved(cell), 0) / cells.length;
}

/** From the centres to a legal placement, the cells with the fewest choices first. */
export function legalizeSlices(state: PlaceState): void {
  const scene = sceneOf(state);
  const { design, movable, placement } = state;
  unplaceMovable(state);
  planClocks(scene);
  legalizeBlocks(scene, [...BLOCKS, ...PADS]);

  const waiting = indicesWhere(movable.length, (cell) => movable[cell] === 1 && !isPlaced(placement, cell));
  if (waiting.length === 0) return;
  const permits = new Permits(scene, { halfColumns: true });
  const groups = design.fabric.groups.filter(
    ({ cells }) => movable[cells[0]] && !isPlaced(placement, cells[0]),
  );
  const memories = waiting
    .filter((cell) => scene.rules.lutClass[cell] !== 0)
    .sort((a, b) => scene.rules.span[b] - scene.rules.span[a] || a - b);
  const seating = new Seating(scene, permits);
  for (const cell of memories) seating.seat(cell);
  for (const group of groups.sort((a, b) => b.cells.length - a.cells.length)) seating.seatGroup(group);
  for (const cell of waiting) if (!scene.plain[cell] && !isPlaced(placement, cell)) seating.seat(cell);

  const plain = waiting.filter((cell) => scene.plain[cell] === 1);
  if (plain.length === 0) return;
  const leftOver = legalizeDirectly(scene, permits, plain);
  const repair = leftOver.length > 0 ? new Seating(scene, permits) : undefined;
  for (const cell of leftOver) repair?.seat(cell);
  state.figures.legalizeDisplacement = meanDisplacement(state, plain);
  state.figures.legalizeLeftOver = leftOver.length;
}
