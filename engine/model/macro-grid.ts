import type { DesignFacts } from './design.ts';
import type { RowLayout } from './device.ts';
import type { CellId } from './ids.ts';
import { masterOf } from './netlist.ts';
import { orientedX, orientedY, SWAP_AXES } from './orientation.ts';
import { MAX_ROWS_ON_SITES } from './row-index.ts';

/** The positions `origin + k * step`, for every whole k. */
export interface AxisGrid {
  readonly origin: number;
  readonly step: number;
}

export interface MacroGrid {
  readonly x: AxisGrid;
  readonly y: AxisGrid;
}

export const snapNearest = ({ origin, step }: AxisGrid, value: number): number =>
  origin + Math.round((value - origin) / step) * step;
export const snapDown = ({ origin, step }: AxisGrid, value: number): number =>
  origin + Math.floor((value - origin) / step) * step;
export const snapUp = ({ origin, step }: AxisGrid, value: number): number =>
  origin + Math.ceil((value - origin) / step) * step;

function siteGrid({ rows: [row] }: RowLayout): MacroGrid {
  return { x: { origin: row.x, step: row.siteWidth }, y: { origin: row.y, step: row.height } };
}

/**
 * Where the lower-left corner of an oriented macro may lie. Along each axis the grid puts the macro's
 * pins on the tracks of their layer. Where no such tracks are known, it is that of the sites and rows.
 */
export function macroGrid({ netlist, fabric }: DesignFacts, cell: CellId, orientation: number): MacroGrid {
  const { layout } = fabric.device;
  if (layout.type !== 'rows') return { x: { origin: 0, step: 1 }, y: { origin: 0, step: 1 } };
  const sites = siteGrid(layout);
  const upright = [netlist.cellWidth[cell], netlist.cellHeight[cell]];
  const [width, height] = orientation & SWAP_AXES ? upright.reverse() : upright;
  if (height <= MAX_ROWS_ON_SITES * sites.y.step) return sites;

  const onTracks = (axis: 'x' | 'y', size: number, oriented: typeof orientedX): AxisGrid => {
    for (const pin of masterOf(netlist, cell).trackPins ?? []) {
      const tracks = layout.tracks.find((lines) => lines.layer === pin.layer && lines.axis === axis);
      if (!tracks) continue;
      const corner = tracks.start - (size / 2 + oriented(orientation, pin.x, pin.y));
      return {
        origin: snapNearest({ origin: 0, step: layout.manufacturingGrid }, corner),
        step: tracks.step,
      };
    }
    return sites[axis];
  };
  return { x: onTracks('x', width, orientedX), y: onTracks('y', height, orientedY) };
}
