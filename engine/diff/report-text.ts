import { diffTables, diffTitle, type DiffTable } from './tables.ts';
import type { RunDiff } from './types.ts';

const MOST_ROWS = 12;

/** A name from a design file must not steer the terminal. */
const printable = (text: string): string => text.replace(/\p{Cc}/gu, '\ufffd');

function tableAsLines({ title, summary, columns, rows }: DiffTable): string[] {
  const shown = rows.slice(0, MOST_ROWS).map((row) => row.texts);
  const grid = shown.length > 0 ? [columns.map((column) => column.title), ...shown] : [];
  const widths = columns.map((_, column) => Math.max(...grid.map((texts) => texts[column].length)));
  const pad = (text: string, column: number): string =>
    columns[column].numeric ? text.padStart(widths[column]) : text.padEnd(widths[column]);
  const more = rows.length > MOST_ROWS ? ['  (the JSON and HTML forms list more)'] : [];
  return [
    '',
    `${title}: ${summary}`,
    ...grid.map((texts) => `  ${texts.map(pad).join('   ')}`.trimEnd()),
    ...more,
  ];
}

export function diffAsText(diff: RunDiff): string {
  return `${[diffTitle(diff), ...diffTables(diff).flatMap(tableAsLines)].map(printable).join('\n')}\n`;
}
