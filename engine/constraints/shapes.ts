import { intersectAreas, type Area } from '../model/area.ts';
import type { DesignFacts } from '../model/design.ts';
import { clamp, grown, heightOf, widthOf, type Point, type Rect } from '../model/geometry.ts';
import { hierarchyOf } from '../model/hierarchy.ts';
import { snapNearest, type AxisGrid } from '../model/macro-grid.ts';
import { CellKind } from '../model/netlist.ts';
import { groupOf } from '../model/site-grid.ts';
import { demandOf, isBulkResource, supplyOf, usablePart } from './capacity.ts';
import { groupFits } from './feasibility.ts';
import type { Floorplan } from './floorplan.ts';

/** How full a new region is made, unless the chip as a whole is fuller. */
const COMFORTABLE_FILL = 0.7;
const SIZE_BISECTIONS = 11;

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

/** The supply, by resource, in which these cells place well. */
export function comfortableSupply(design: DesignFacts, floorplan: Floorplan, cells: Int32Array): number[] {
  const everything = demandOf(design, floorplan, hierarchyOf(design.netlist).cells);
  const chip = supplyOf(design, floorplan, [design.fabric.device.core]);
  return demandOf(design, floorplan, cells).map((needed, resource) => {
    if (needed === 0 || !isBulkResource(design, resource)) return needed;
    return Math.min(
      chip[resource],
      needed / Math.max(COMFORTABLE_FILL, everything[resource] / chip[resource]),
    );
  });
}

/** Whether boxes, the tallest first, fit a rectangle when laid on shelves. */
function fitOnShelves(sizes: readonly { width: number; height: number }[], rect: Rect): boolean {
  let [x, top] = [Infinity, 0];
  for (const { width, height } of sizes) {
    if (x + width > widthOf(rect)) [x, top] = [0, top + height];
    x += width;
    if (x > widthOf(rect)) return false;
  }
  return top <= heightOf(rect);
}

/** Gives a test of whether the macros and chains among some cells fit a rectangle, of which `area` is usable. */
function blockFitter(
  design: DesignFacts,
  floorplan: Floorplan,
  cells: Int32Array,
): (rect: Rect, area: Area) => boolean {
  const { netlist, fabric } = design;
  const loose = cells.filter((cell) => !floorplan.locked[cell]);
  if (fabric.device.layout.type === 'sites') {
    const groups = [...new Set(Array.from(loose, (cell) => groupOf(fabric, cell)))].filter(
      (group) => group !== undefined,
    );
    groups.sort((a, b) => Math.max(...a.sitesAbove) - Math.max(...b.sitesAbove));
    const longest = [
      ...new Map(groups.map((group) => [fabric.needs.resource[group.cells[0]], group])).values(),
    ];
    return (_, area) => longest.every((group) => groupFits(design, area, group));
  }
  const [columns, rows] = siteGridOf(design);
  const sizes = Array.from(
    loose.filter((cell) => netlist.cellKind[cell] === CellKind.macro),
    (cell) => {
      const body: Rect = [0, 0, netlist.cellWidth[cell] + columns.step, netlist.cellHeight[cell] + rows.step];
      const halo = floorplan.halos.get(cell);
      const box = halo ? grown(body, halo) : body;
      return { width: widthOf(box), height: heightOf(box) };
    },
  ).sort((a, b) => b.height - a.height);
  return (rect) => fitOnShelves(sizes, rect);
}

/** Gives the least rectangle around a point, square where the core allows, that holds these cells in comfort. */
export function regionSizer(
  design: DesignFacts,
  floorplan: Floorplan,
  cells: Int32Array,
): (centre: Point) => Rect {
  const { core, lengthWeight } = design.fabric.device;
  const wanted = comfortableSupply(design, floorplan, cells);
  const blocksFit = blockFitter(design, floorplan, cells);
  const open = usablePart(floorplan, [core], cells);
  const suffices = (rect: Rect): boolean => {
    const area = intersectAreas(open, [rect]);
    return (
      supplyOf(design, floorplan, area).every((amount, resource) => amount >= wanted[resource]) &&
      blocksFit(rect, area)
    );
  };
  const rectOf = (centre: Point, side: number): Rect => {
    const width = Math.min(side / lengthWeight.x, widthOf(core));
    const height = Math.min(side / lengthWeight.y, heightOf(core));
    const x = clamp(centre.x - width / 2, core[0], core[2] - width);
    const y = clamp(centre.y - height / 2, core[1], core[3] - height);
    return snapRect(design, [x, y, x + width, y + height]);
  };
  return (centre) => {
    let [low, high] = [0, Math.max(widthOf(core) * lengthWeight.x, heightOf(core) * lengthWeight.y)];
    for (let step = 0; step < SIZE_BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (suffices(rectOf(centre, middle))) high = middle;
      else low = middle;
    }
    return rectOf(centre, high);
  };
}
