import { sizeOfArea } from '../../model/area.ts';
import { indicesWhere } from '../../model/arrays.ts';
import type { CellId } from '../../model/ids.ts';
import { isPlaced, UNPLACED } from '../../model/placement.ts';
import { groupOf } from '../../model/site-grid.ts';
import { SliceResource } from '../../model/slices.ts';
import type { PlaceState } from '../state.ts';
import { legalizeBlocks } from './blocks.ts';
import { planClocks } from './clock-plan.ts';
import { legalizeDirectly } from './direct.ts';
import { Permits } from './permits.ts';
import { sceneOf, type SliceScene } from './scene.ts';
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

function waitingCells({ movable, placement }: PlaceState): Int32Array {
  return indicesWhere(movable.length, (cell) => movable[cell] === 1 && !isPlaced(placement, cell));
}

/** Seats the rigid groups and memories of slices, those with the least room first. */
function legalizeStructures(scene: SliceScene, permits: Permits): void {
  const { state, rules } = scene;
  const { fabric } = state.design;
  const cells = waitingCells(state).filter((cell) => !scene.plain[cell]);
  if (cells.length === 0) return;
  const room = state.floorplan.zones.map(({ area }) => sizeOfArea(area));
  const roomOf = (cell: CellId): number => room[state.floorplan.cellZone[cell]];
  const sizeOf = (cell: CellId): number => groupOf(fabric, cell)?.cells.length ?? rules.span[cell];
  const roots = [...cells].filter((cell) => (groupOf(fabric, cell)?.cells[0] ?? cell) === cell);
  const isMemory = (cell: CellId): number => Math.sign(rules.lutClass[cell]);
  roots.sort((a, b) => roomOf(a) - roomOf(b) || isMemory(b) - isMemory(a) || sizeOf(b) - sizeOf(a));
  const seating = new Seating(scene, permits);
  for (const root of roots) {
    const group = groupOf(fabric, root);
    if (group) seating.seatGroup(group);
    else seating.seat(root);
  }
}

/** From the centres to a legal placement, the cells with the fewest choices first. */
export function legalizeSlices(state: PlaceState): void {
  const scene = sceneOf(state);
  unplaceMovable(state);
  planClocks(scene);
  legalizeBlocks(scene, [...BLOCKS, ...PADS]);
  if (waitingCells(state).length === 0) return;
  const permits = new Permits(scene, { halfColumns: true });
  legalizeStructures(scene, permits);

  const plain = waitingCells(state);
  if (plain.length === 0) return;
  const leftOver = legalizeDirectly(scene, permits, plain);
  const repair = leftOver.length > 0 ? new Seating(scene, permits) : undefined;
  for (const cell of leftOver) repair?.seat(cell);
  state.figures.legalizeDisplacement = meanDisplacement(state, plain);
  state.figures.legalizeLeftOver = leftOver.length;
}
