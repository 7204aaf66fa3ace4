import { demandOf, densityIn, isCapped, supplyOf } from '../../constraints/capacity.ts';
import { isPeripheral } from '../../constraints/resolve-enclosures.ts';
import { areaCovers, intersectAreas, type Area } from '../../model/area.ts';
import { indicesWhere } from '../../model/arrays.ts';
import { overlaps } from '../../model/geometry.ts';
import type { CellId } from '../../model/ids.ts';
import { CellKind } from '../../model/netlist.ts';
import { cellBox, isPlaced, type Placement } from '../../model/placement.ts';
import { groupOf } from '../../model/site-grid.ts';
import type { PlaceState } from '../state.ts';

/** A cap counts as new when it is exceeded by this share of its area, since placers keep caps only roughly. */
const CAP_TOLERANCE = 0.03;
/** A soft region counts as new when it holds less than this share of the members that it has room for. */
const SOFT_REGION_HELD = 0.5;
const GOLDEN_RATIO = (Math.sqrt(5) - 1) / 2;

/** What the edits make of a previous placement. */
export interface Survey {
  /** The unlocked cells that are placed in bulk, and the rest: macros, rigid groups, ports and buffers. */
  readonly logic: Int32Array;
  readonly blocks: Int32Array;
  /** 1 for a cell whose old position says nothing of where it should be: it is new, or far from its region. */
  readonly astray: Uint8Array;
  /** 1 for a cell that a density cap turns out. */
  readonly surplus: Uint8Array;
  /** Where astray members of soft regions are wanted. */
  readonly wishes: ReadonlyMap<CellId, Area>;
}

function softWishes(state: PlaceState, previous: Placement): Map<CellId, Area> {
  const { design, floorplan } = state;
  const wishes = new Map<CellId, Area>();
  for (const { soft, area, cells } of floorplan.enclosures) {
    if (!soft) continue;
    const outside = cells.filter(
      (cell) => !isPlaced(previous, cell) || !areaCovers(area, cellBox(design.netlist, previous, cell)),
    );
    const supply = supplyOf(design, floorplan, area);
    const room = Math.min(
      1,
      ...demandOf(design, floorplan, cells).map((needed, resource) =>
        needed > 0 ? supply[resource] / needed : 1,
      ),
    );
    if (cells.length - outside.length >= SOFT_REGION_HELD * room * cells.length) continue;
    const byZone = floorplan.zones.map((zone) => intersectAreas(zone.area, area));
    for (const cell of outside)
      if (byZone[floorplan.cellZone[cell]].length > 0) wishes.set(cell, byZone[floorplan.cellZone[cell]]);
  }
  return wishes;
}

/** Turns out an even sprinkling of the cells in each overfull cap. */
function capSurplus({ design, floorplan }: PlaceState, previous: Placement, logic: Int32Array): Uint8Array {
  const surplus = new Uint8Array(design.netlist.cellCount);
  for (const { area, maxDensity } of floorplan.densityCaps) {
    const density = densityIn(design, floorplan, previous, area);
    if (density <= maxDensity + CAP_TOLERANCE) continue;
    for (const cell of logic) {
      if (
        !isPlaced(previous, cell) ||
        !isCapped(design, floorplan, cell) ||
        (cell * GOLDEN_RATIO) % 1 < maxDensity / density
      )
        continue;
      const box = cellBox(design.netlist, previous, cell);
      if (area.some((rect) => overlaps(rect, box))) surplus[cell] = 1;
    }
  }
  return surplus;
}

export function surveyPrevious(state: PlaceState, previous: Placement): Survey {
  const { design, floorplan } = state;
  const { netlist, fabric } = design;
  const isLogic = (cell: CellId): boolean =>
    netlist.cellKind[cell] === CellKind.logic && !isPeripheral(design, cell) && !groupOf(fabric, cell);
  const logic = indicesWhere(netlist.cellCount, (cell) => !floorplan.locked[cell] && isLogic(cell));
  const size = (cell: CellId): number =>
    groupOf(fabric, cell)?.cells.length ?? netlist.cellWidth[cell] * netlist.cellHeight[cell];
  const blocks = indicesWhere(netlist.cellCount, (cell) => !floorplan.locked[cell] && !isLogic(cell)).sort(
    (a, b) => size(b) - size(a) || a - b,
  );

  const wishes = softWishes(state, previous);
  const inHardEnclosures = (cell: CellId): boolean => {
    const box = cellBox(netlist, previous, cell);
    const near = (area: Area): boolean => area.some((rect) => overlaps(rect, box));
    if (netlist.cellKind[cell] === CellKind.port && fabric.device.layout.type === 'rows') return true;
    return (
      overlaps(fabric.device.core, box) &&
      floorplan.zones[floorplan.cellZone[cell]].enclosures.every((index) =>
        near(floorplan.enclosures[index].area),
      )
    );
  };
  const astray = floorplan.locked.map((locked, cell) =>
    Number(!locked && (!isPlaced(previous, cell) || wishes.has(cell) || !inHardEnclosures(cell))),
  );
  return { logic, blocks, astray, surplus: capSurplus(state, previous, logic), wishes };
}
