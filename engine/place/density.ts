import type { CellId, ResourceId } from '../model/ids.ts';
import { CellKind } from '../model/netlist.ts';
import type { PlaceState } from './state.ts';

/** Cells of a real library need room between them for buffers, the clock tree and access to their pins. */
const DENSITY_OF_REAL_LIBRARIES = 0.8;

/** The share of any area that cells should fill. Where there is less room than that, they fill more. */
export function targetDensity({ settings, design }: PlaceState): number {
  const { layout } = design.fabric.device;
  return settings.density ?? (layout.type === 'rows' && layout.railsMatter ? DENSITY_OF_REAL_LIBRARIES : 1);
}

function sitesToLength({ design }: PlaceState, cell: CellId, sites: number): number {
  const { layout } = design.fabric.device;
  if (sites === 0 || layout.type !== 'rows' || design.netlist.cellKind[cell] !== CellKind.logic) return 0;
  return sites * layout.rows[0].siteWidth;
}

/** The empty length on each side of a standard cell, in design units. */
export function paddingOf(state: PlaceState, cell: CellId): number {
  return sitesToLength(state, cell, (state.settings.padding ?? 0) + state.extraPadding[cell]);
}

/** Each cell's demand with the padding that the user asked for. */
export function paddedDemand(state: PlaceState, resource: ResourceId): Float64Array {
  const { netlist, fabric } = state.design;
  const { padding } = state.settings;
  const demand = fabric.needs.demand[resource];
  if (!padding) return demand;
  return demand.map(
    (area, cell) => area + 2 * sitesToLength(state, cell, padding) * netlist.cellHeight[cell],
  );
}
