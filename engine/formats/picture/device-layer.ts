import { rowRect, type Device, type SiteLayout } from '../../model/device.ts';
import type { Rect } from '../../model/geometry.ts';
import { NONE } from '../../model/ids.ts';
import { short, tag } from './markup.ts';
import { boxes, INK, type Sheet } from './sheet.ts';

const SITE_TINTS = [INK.site, '#f3e8dc', '#e4ecdf', '#e3e6ee', '#e6e3f3', '#dcebef', '#f3e2e6'];
/** Rows and sites smaller than this are drawn without lines between them. */
const LEAST_RULED_PIXELS = 6;

/** By site type. With `merged`, sites that touch in a column become one rectangle. */
function siteRects({ columns, rows, siteAt, siteTypes }: SiteLayout, merged: boolean): Rect[][] {
  const rects = siteTypes.map((): Rect[] => []);
  for (let x = 0; x < columns; x++) {
    for (let y = 0; y < rows; y++) {
      const type = siteAt[y * columns + x];
      if (type === NONE) continue;
      const last = rects[type].at(-1);
      const joins = merged && last?.[0] === x && last[3] >= y;
      if (joins) rects[type].pop();
      rects[type].push([x, joins ? last[1] : y, x + siteTypes[type].width, y + siteTypes[type].height]);
    }
  }
  return rects;
}

/** Sites are tinted by the first resource that they offer, so that variants of one kind look alike. */
function tintOf({ siteTypes }: SiteLayout, type: number): string {
  const kinds = siteTypes.map(({ capacity }) => capacity.findIndex((slots) => slots > 0));
  const rank = [...new Set(kinds)].sort((a, b) => a - b).indexOf(kinds[type]);
  return SITE_TINTS[rank % SITE_TINTS.length];
}

function drawSites(layout: SiteLayout, sheet: Sheet): string {
  const ruled = Math.min(sheet.scaleX, sheet.scaleY) >= LEAST_RULED_PIXELS;
  const sites = siteRects(layout, !ruled).map((rects, type) =>
    boxes(
      rects.map((rect) => sheet.box(rect)),
      { fill: tintOf(layout, type), stroke: ruled ? INK.paper : undefined },
    ),
  );
  const clockRegions = layout.clockRules?.regions.map(({ rect }) => sheet.box(rect)) ?? [];
  return sites.join('') + boxes(clockRegions, { fill: 'none', stroke: INK.edge, 'stroke-width': 0.6 });
}

/** The die with its rows or sites. */
export function drawDevice({ die, outline, layout }: Device, sheet: Sheet): string {
  const style = { fill: layout.type === 'rows' ? INK.die : INK.paper, stroke: INK.edge };
  const corners = outline?.map(([x, y]) => `${short(sheet.x(x))},${short(sheet.y(y))}`);
  const base = corners
    ? tag('polygon', { points: corners.join(' '), ...style })
    : boxes([sheet.box(die)], style);
  if (layout.type === 'sites') return base + drawSites(layout, sheet);
  const ruled = layout.rows[0]?.height * sheet.scaleY >= LEAST_RULED_PIXELS;
  const rows = layout.rows.map((row) => sheet.box(rowRect(row)));
  return base + boxes(rows, { fill: INK.paper, stroke: ruled ? INK.site : INK.paper, 'stroke-width': 0.6 });
}
