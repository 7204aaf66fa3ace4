import { rowRect, type Row } from '../../model/device.ts';
import { overlaps } from '../../model/geometry.ts';
import type { Source } from '../text/source.ts';
import { BookshelfScanner } from './scanning.ts';

const NUMERIC_KEYS = ['coordinate', 'height', 'sitewidth', 'sitespacing', 'subroworigin', 'numsites'];
const MAX_SITES_IN_A_ROW = 2 ** 24;
const REMEDY = 'Give each CoreRow a Coordinate, Height, Sitespacing, SubrowOrigin and NumSites, then End.';

function rowFrom(values: Map<string, number>, lines: BookshelfScanner): Row {
  const given = (key: string, least: number): number => {
    const value = values.get(key) ?? (key === 'sitespacing' ? values.get('sitewidth') : undefined);
    if (value !== undefined && value > least) return value;
    throw lines.error('bad-row', `The row has no valid ${key}.`, REMEDY);
  };
  const siteCount = given('numsites', 0);
  if (!Number.isInteger(siteCount) || siteCount > MAX_SITES_IN_A_ROW) {
    throw lines.error(
      'bad-row',
      `The row has ${siteCount} sites.`,
      `Give a whole number up to ${MAX_SITES_IN_A_ROW}.`,
    );
  }
  return {
    x: given('subroworigin', -Infinity),
    y: given('coordinate', -Infinity),
    height: given('height', 0),
    siteWidth: given('sitespacing', 0),
    siteCount,
    orientation: 0,
  };
}

function refuseOverlaps(rows: readonly Row[], lineOf: Map<Row, number>, lines: BookshelfScanner): void {
  const slack = 1e-6;
  let open: Row[] = [];
  for (const row of rows.toSorted((a, b) => a.y - b.y)) {
    const [x0, y0, x1, y1] = rowRect(row);
    open = open.filter((other) => other.y + other.height > y0 + slack);
    const clash = open.find((other) => overlaps(rowRect(other), [x0 + slack, y0, x1 - slack, y1]));
    if (clash) {
      lines.line = lineOf.get(row) ?? 0;
      const text = `The row at y = ${row.y} overlaps the one on line ${lineOf.get(clash)}.`;
      throw lines.error('rows-overlap', text, 'Move or remove one of them.');
    }
    open.push(row);
  }
}

/** Rows in the file's units, which need not be whole. */
export function readRows(source: Source): Row[] {
  const lines = new BookshelfScanner(source, ['numrows']);
  const lineOf = new Map<Row, number>();
  const values = new Map<string, number>();
  let ended = 0;
  while (lines.next()) {
    const words = lines
      .words()
      .join(' ')
      .toLowerCase()
      .split(/[\s:]+/);
    if (words[0] === 'corerow' && words[1] === 'vertical') {
      throw lines.error(
        'vertical-row',
        'The row is vertical.',
        'Turn the design so that its rows are horizontal.',
      );
    }
    for (let at = 0; at < words.length; at += 2) {
      if (!NUMERIC_KEYS.includes(words[at])) continue;
      const value = words[at + 1] ? Number(words[at + 1]) : NaN;
      if (!Number.isFinite(value))
        throw lines.error('bad-number', `Expected a number for ${words[at]}.`, REMEDY);
      // A split row lists several subrows before its End.
      if (words[at] === 'subroworigin' && values.has('subroworigin'))
        lineOf.set(rowFrom(values, lines), lines.line);
      values.set(words[at], value);
    }
    if (words[0] === 'end') {
      lineOf.set(rowFrom(values, lines), lines.line);
      values.clear();
      ended++;
    }
  }
  if (values.size > 0 || ended === 0)
    throw lines.error('bad-row', 'The file ends without a whole row.', REMEDY);
  const rows = [...lineOf.keys()];
  lines.expectCount('numrows', 'rows', rows.length);
  refuseOverlaps(rows, lineOf, lines);
  return rows;
}
