import type { Rect } from './geometry.ts';

export interface Row {
  readonly x: number;
  readonly y: number;
  readonly height: number;
  readonly siteWidth: number;
  readonly siteCount: number;
  /** Cells one row tall must agree with its MIRROR_Y bit, where `RowLayout.railsMatter`. */
  readonly orientation: number;
}

/** Routing tracks along one axis: `count` lines at `start`, `start + step`, and so on. */
export interface Tracks {
  readonly layer: string;
  /** The axis that the coordinates lie on: `x` for vertical wires. */
  readonly axis: 'x' | 'y';
  readonly start: number;
  readonly step: number;
  readonly count: number;
}

export interface RowLayout {
  readonly type: 'rows';
  /** Sorted by y, then x. A split row is several rows at one y. */
  readonly rows: readonly Row[];
  /** Whether power rails fix which way up a cell stands (DEF), or not (Bookshelf). */
  readonly railsMatter: boolean;
  /** Only those in their layer's preferred direction, lowest layer first. Empty if unknown. */
  readonly tracks: readonly Tracks[];
  /** Macro corners are multiples of this. */
  readonly manufacturingGrid: number;
}

export interface SiteType {
  readonly name: string;
  /** The extent drawn, from the site's own coordinates. */
  readonly width: number;
  readonly height: number;
  /** Slots offered, by resource. */
  readonly capacity: readonly number[];
}

export interface ClockRegion {
  readonly name: string;
  readonly rect: Rect;
  /** Half columns are two grid columns wide from `firstColumn`, and split at `middleRow`. */
  readonly firstColumn: number;
  readonly middleRow: number;
}

export interface ClockRules {
  readonly regions: readonly ClockRegion[];
  readonly clocksPerRegion: number;
  readonly clocksPerHalfColumn: number;
}

export interface SiteLayout {
  readonly type: 'sites';
  readonly columns: number;
  readonly rows: number;
  readonly siteTypes: readonly SiteType[];
  /** The type of the site at `y * columns + x`, or NONE. A tall site is listed at its lowest row only. */
  readonly siteAt: Int8Array;
  readonly clockRules?: ClockRules;
}

export interface Resource {
  readonly name: string;
  /** Whether global placement spreads it as an electrostatic field. IO and clock buffers are not. */
  readonly spreads: boolean;
}

/** The chip, as plain data. */
export interface Device<Layout = RowLayout | SiteLayout> {
  readonly name: string;
  readonly die: Rect;
  /** The corners of the die, where it is not a rectangle. */
  readonly outline?: readonly (readonly [x: number, y: number])[];
  /** The bounds of the rows or sites. */
  readonly core: Rect;
  /** Lengths shown to users, wirelength included, are design units divided by `designUnits`. */
  readonly unit: { readonly name: string; readonly designUnits: number };
  /** What one unit along each axis counts in wirelength. Pictures are drawn to this scale too. */
  readonly lengthWeight: { readonly x: number; readonly y: number };
  /** Rows have one: area, in square design units. */
  readonly resources: readonly Resource[];
  readonly layout: Layout;
}

export function rowRect(row: Row): Rect {
  return [row.x, row.y, row.x + row.siteWidth * row.siteCount, row.y + row.height];
}
