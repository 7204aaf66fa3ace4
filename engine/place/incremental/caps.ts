// Placers keep density caps only as closely as their bins allow. This takes the excess out of a legal placement:
// the cells nearest a cap's edge leave, the rest are locked, and the caps become keep-outs for a repair.

import { DENSITY_TOLERANCE, densityIn } from '../../constraints/capacity.ts';
import { zonesOf } from '../../constraints/resolve.ts';
import { subtractArea, type Area } from '../../model/area.ts';
import { overlaps } from '../../model/geometry.ts';
import type { CellId } from '../../model/ids.ts';
import { cellBox, clonePlacement, copyPlacement, UNPLACED } from '../../model/placement.ts';
import type { Flows } from '../flows/flow.ts';
import type { Pass, PlaceState } from '../state.ts';
import { repair } from './repair.ts';
import { runOn } from './subset.ts';
import { surveyPrevious } from './survey.ts';

const STABILITY = 0.85;

/** Chooses, from the `candidates` inside a cap, enough to bring it down to its density. */
function leavers(
  state: PlaceState,
  area: Area,
  maxDensity: number,
  candidates: Int32Array,
  ways: readonly Area[],
): Int32Array {
  const { design, floorplan, placement } = state;
  const distanceOut = (cell: CellId): number => {
    const [x, y] = [placement.x[cell], placement.y[cell]];
    const to = ways[floorplan.cellZone[cell]].map(
      ([x0, y0, x1, y1]) => Math.max(0, x0 - x, x - x1) + Math.max(0, y0 - y, y - y1),
    );
    return Math.min(...to);
  };
  const distances = new Map(Array.from(candidates, (cell) => [cell, distanceOut(cell)]));
  const queue = candidates
    .filter((cell) => distances.get(cell) !== Infinity)
    .sort((a, b) => (distances.get(a) ?? 0) - (distances.get(b) ?? 0));
  const suffices = (count: number): boolean => {
    const without = clonePlacement(placement);
    for (const cell of queue.subarray(0, count)) without.x[cell] = UNPLACED;
    return densityIn(design, floorplan, without, area) <= maxDensity;
  };
  let [low, high] = [0, queue.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (suffices(middle)) high = middle;
    else low = middle + 1;
  }
  return queue.subarray(0, high);
}

/** Leaves the placement as it is where the excess has nowhere to go. Cells that are `held` never move. */
export async function keepDensityCaps(state: PlaceState, flows: Flows, held: Uint8Array): Promise<void> {
  const { design, floorplan, placement } = state;
  const broken = floorplan.densityCaps.filter(
    ({ area, maxDensity }) => densityIn(design, floorplan, placement, area) > maxDensity + DENSITY_TOLERANCE,
  );
  if (broken.length === 0) return;
  const previous = clonePlacement(placement);
  const capped = floorplan.densityCaps.flatMap(({ area }) => area);
  const touches = (cell: CellId, area: Area): boolean =>
    area.some((rect) => overlaps(rect, cellBox(design.netlist, previous, cell)));
  const { logic } = surveyPrevious(state, previous);
  const ways = floorplan.zones.map(({ area }) => subtractArea(area, capped));
  const locked = new Uint8Array(held.length).fill(1);
  for (const cell of logic) locked[cell] = Number(held[cell] || touches(cell, capped));
  for (const { area, maxDensity } of broken) {
    for (const cell of leavers(
      state,
      area,
      maxDensity,
      logic.filter((each) => !held[each] && touches(each, area)),
      ways,
    ))
      locked[cell] = 0;
  }

  const parts = {
    ...floorplan,
    locked,
    lockedAt: previous,
    densityCaps: [],
    keepouts: [...floorplan.keepouts, ...capped],
  };
  const inner = { ...state, floorplan: { ...parts, ...zonesOf(design, parts) }, figures: {} };
  const movable = state.movable.slice();
  for (const cell of logic) if (!locked[cell]) placement.x[cell] = UNPLACED;
  const outcome = await repair(inner, {
    flows,
    previous,
    held,
    stability: STABILITY,
    survey: surveyPrevious(inner, previous),
  });
  if ('freed' in outcome) await runOn(inner, outcome.freed, () => flows.improve(inner));
  else copyPlacement(previous, placement);
  state.movable.set(movable);
}

/** For the end of a full flow. */
export function densityCapPass(flows: Flows): Pass {
  return {
    name: 'keep-density-caps',
    title: 'Thinning capped areas',
    cost: 0.2,
    run: (state) => keepDensityCaps(state, flows, state.floorplan.locked),
  };
}
