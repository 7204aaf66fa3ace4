import { NONE, type CellId } from '../../model/ids.ts';
import type { PlaceState } from '../state.ts';
import type { Clusters } from './clusters.ts';
import type { Plane } from './plane.ts';

/** What global placement moves: each movable cell is a body, and so is a rigid group or a cluster. */
export interface Bodies {
  readonly count: number;
  readonly clustered: boolean;
  /** NONE for a cell that stays. */
  readonly ofCell: Int32Array;
  /** For each body, its cell or its group's root. */
  readonly root: Int32Array;
  /** For each cell, how far above its body's position it lies, in the plane. */
  readonly rise: Float32Array;
  /** For each body, how many sites it spans. */
  readonly sitesTall: Uint16Array;
}

function siteHeightOf({ design }: PlaceState, cell: CellId): number {
  const { device, needs } = design.fabric;
  if (device.layout.type !== 'sites') return 0;
  return device.layout.siteTypes.find((type) => type.capacity[needs.resource[cell]] > 0)?.height ?? 1;
}

export function formBodies(
  state: PlaceState,
  plane: Plane,
  alignGroups: boolean,
  clusters?: Clusters,
): Bodies {
  const { movable } = state;
  const ofCell = new Int32Array(movable.length).fill(NONE);
  const root = new Int32Array(movable.length);
  const rise = new Float32Array(movable.length);
  const sitesTall = new Uint16Array(movable.length).fill(1);
  let count = 0;
  for (const { cells, sitesAbove } of alignGroups ? state.design.fabric.groups : []) {
    if (!cells.every((cell) => movable[cell])) continue;
    const span = sitesAbove.reduce((most, sites) => Math.max(most, sites));
    const pitch = siteHeightOf(state, cells[0]) * plane.scaleY;
    cells.forEach((cell, member) => {
      ofCell[cell] = count;
      rise[cell] = (sitesAbove[member] - span / 2) * pitch;
    });
    sitesTall[count] = span + 1;
    root[count++] = cells[0];
  }
  for (let cell = 0; cell < movable.length; cell++) {
    if (!movable[cell] || ofCell[cell] !== NONE) continue;
    const leader = clusters && clusters[cell] !== NONE ? clusters[cell] : cell;
    if (ofCell[leader] === NONE) root[(ofCell[leader] = count++)] = leader;
    ofCell[cell] = ofCell[leader];
  }
  return { count, clustered: clusters !== undefined, ofCell, root, rise, sitesTall };
}
