import { indicesWhere } from '../model/arrays.ts';
import type { DesignFacts } from '../model/design.ts';
import { clamp, heightOf, widthOf, type Point, type Rect } from '../model/geometry.ts';
import { snapNearest, type AxisGrid } from '../model/macro-grid.ts';
import { CellKind } from '../model/netlist.ts';
import { demandOf, supplyOf, usablePart } from './capacity.ts';
import { groupFits } from './feasibility.ts';
import type { Floorplan } from './floorplan.ts';

/** How full a new region is made, unless the chip as a whole is fuller. */
const COMFORTABLE_FILL = 0.7;
const SIZE_BISECTIONS = 14;

function siteGridOf({ fabric }: DesignFacts): [AxisGrid, AxisGrid] {
  const { layout, core } = fabric.device;
  const row = layout.type === 'rows' ? layout.rows.at(0) : undefined;
  return [
    { origin: core[0], step: row?.siteWidth ?? 1 },
    { origin: core[1], step: row?.height ?? 1 },
  ];
}

/** The nearest rectangle of whole sites and rows within the core. It is never empty. */
export function snapRect(design: DesignFacts, rect: Rect): Rect {
  const { core } = design.fabric.device;
  const [[x0, x1], [y0, y1]] = siteGridOf(design).map((grid, axis) => {
    const ends = [rect[axis], rect[axis + 2]].map((end) => snapNearest(grid, end));
    const low = clamp(Math.min(...ends), core[axis], core[axis + 2] - grid.step);
    return [low, clamp(Math.max(...ends), low + grid.step, core[axis + 2])];
  });
  return [x0, y0, x1, y1];
}

/** The supply, by resource, in which these cells place well. Blocks with sites of their own need no spare. */
export function comfortableSupply(design: DesignFacts, floorplan: Floorplan, cells: Int32Array): number[] {
  const { netlist, fabric } = design;
  const everything = demandOf(
    design,
    floorplan,
    indicesWhere(netlist.cellCount, () => true),
  );
  const chip = supplyOf(design, floorplan, [fabric.device.core]);
  const logic = demandOf(
    design,
    floorplan,
    cells.filter((cell) => netlist.cellKind[cell] === CellKind.logic),
  );
  return demandOf(design, floorplan, cells).map((needed, resource) => {
    if (needed === 0 || (logic[resource] === 0 && fabric.device.layout.type === 'sites')) return needed;
    return Math.min(
      chip[resource],
      needed / Math.max(COMFORTABLE_FILL, everything[resource] / chip[resource]),
    );
  });
}

/** The least rectangle around a point, square where the core allows, that holds these cells in comfort. */
export function regionFor(design: DesignFacts, floorplan: Floorplan, cells: Int32Array, centre: Point): Rect {
  const { netlist, fabric } = design;
  const { core, lengthWeight } = fabric.device;
  const wanted = comfortableSupply(design, floorplan, cells);
  const [columns, rows] = siteGridOf(design);
  const loose = cells.filter((cell) => !floorplan.locked[cell]);
  const widest = loose.reduce((most, cell) => Math.max(most, netlist.cellWidth[cell]), 0) + columns.step;
  const tallest = loose.reduce((most, cell) => Math.max(most, netlist.cellHeight[cell]), 0) + rows.step;
  const members = new Set(fabric.groups.length > 0 ? loose : []);
  const longest = new Map(
    fabric.groups
      .filter((group) => members.has(group.cells[0]))
      .sort((a, b) => Math.max(...a.sitesAbove) - Math.max(...b.sitesAbove))
      .map((group) => [fabric.needs.resource[group.cells[0]], group]),
  );

  const rectOf = (side: number): Rect => {
    const width = clamp(side / lengthWeight.x, Math.min(widest, widthOf(core)), widthOf(core));
    const height = clamp(side / lengthWeight.y, Math.min(tallest, heightOf(core)), heightOf(core));
    const x = clamp(centre.x - width / 2, core[0], core[2] - width);
    const y = clamp(centre.y - height / 2, core[1], core[3] - height);
    return snapRect(design, [x, y, x + width, y + height]);
  };
  const suffices = (rect: Rect): boolean => {
    const area = usablePart(floorplan, [rect], cells);
    const supply = supplyOf(design, floorplan, area);
    return (
      wanted.every((amount, resource) => amount <= supply[resource]) &&
      [...longest.values()].every((group) => groupFits(design, area, group))
    );
  };
  let [low, high] = [0, Math.max(widthOf(core) * lengthWeight.x, heightOf(core) * lengthWeight.y)];
  for (let step = 0; step < SIZE_BISECTIONS; step++) {
    const middle = (low + high) / 2;
    if (suffices(rectOf(middle))) high = middle;
    else low = middle;
  }
  return rectOf(high);
}
