import type { DesignFacts } from '../../model/design.ts';
import type { SiteType } from '../../model/device.ts';
import type { Rect } from '../../model/geometry.ts';
import type { CellId } from '../../model/ids.ts';
import { oncePer } from '../../model/once.ts';
import { cellBox, type Placement } from '../../model/placement.ts';
import { siteTypeAt } from '../../model/site-grid.ts';

const SLOTS_PER_COLUMN = 8;
/** The share of a grid point left clear around a site's slots. */
const SITE_MARGIN = 0.08;

const columnsFor = (slots: number): number => Math.ceil(slots / SLOTS_PER_COLUMN);

/** Slots are drawn in columns from the bottom up, one resource beside the other. */
export function slotBox(site: SiteType, x: number, y: number, resource: number, slot: number): Rect {
  let [firstColumn, columns] = [0, 0];
  site.capacity.forEach((slots, other) => {
    if (other === resource) firstColumn = columns;
    columns += columnsFor(slots);
  });
  const ownColumns = columnsFor(site.capacity[resource]);
  const width = (site.width - 2 * SITE_MARGIN) / columns;
  const height = (site.height - 2 * SITE_MARGIN) / Math.ceil(site.capacity[resource] / ownColumns);
  const left = x + SITE_MARGIN + (firstColumn + (slot % ownColumns)) * width;
  const bottom = y + SITE_MARGIN + Math.floor(slot / ownColumns) * height;
  return [left, bottom, left + width, bottom + height];
}

/** The device's site types, without the slots of resources that no cell occupies. */
export const drawnSites = oncePer(({ fabric }: DesignFacts): SiteType[] => {
  const { layout } = fabric.device;
  const occupied = new Set(fabric.needs.resource);
  return (layout.type === 'sites' ? layout.siteTypes : []).map((site) => ({
    ...site,
    capacity: site.capacity.map((slots, resource) => (occupied.has(resource) ? slots : 0)),
  }));
});

/** Where a placed cell is drawn: its outline on rows, its slot on a site fabric. */
export function drawnBox(design: DesignFacts, placement: Placement, cell: CellId): Rect {
  const { netlist, fabric } = design;
  const { layout } = fabric.device;
  if (layout.type === 'sites') {
    const [x, y, resource] = [placement.x[cell], placement.y[cell], fabric.needs.resource[cell]];
    const site = siteTypeAt(layout, x, y) && drawnSites(design)[layout.siteAt[y * layout.columns + x]];
    if (site && placement.slot[cell] < site.capacity[resource])
      return slotBox(site, x, y, resource, placement.slot[cell]);
  }
  return cellBox(netlist, placement, cell);
}
