import type { RunSummary } from '../api/contract.ts';
import { estimatedMhzOf, routedMhzOf } from './sweep-summary.ts';

type Field = string | number | boolean | undefined;

const COLUMNS: Record<string, (run: RunSummary) => Field> = {
  run: (run) => run.id,
  parent: (run) => run.parent,
  name: (run) => run.name,
  kind: (run) => run.kind,
  status: (run) => run.status,
  starred: (run) => run.starred,
  created: (run) => run.createdAt,
  revision: (run) => run.revision,
  sweep: (run) => run.sweep,
  effort: (run) => run.settings.effort,
  seed: (run) => run.settings.seed,
  density: (run) => run.settings.density,
  legal: (run) => run.metrics?.legal,
  hpwl: (run) => run.metrics?.hpwl,
  wns: (run) => run.metrics?.timing?.wns,
  tns: (run) => run.metrics?.timing?.tns,
  estimated_mhz: estimatedMhzOf,
  routed_mhz: routedMhzOf,
  congestion: (run) => run.metrics?.congestion?.rc,
  moved: (run) => run.metrics?.moved,
  seconds: (run) => run.metrics?.seconds,
  notes: (run) => run.notes,
};

function csvField(value: Field): string {
  if (typeof value !== 'string') return value === undefined || value === Infinity ? '' : String(value);
  // A spreadsheet would run text that starts like a formula; after an apostrophe it shows it.
  const text = /^[=+\-@\t\r]/.test(value) ? `'${value}` : value;
  return /[",;\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export function runsAsCsv(runs: readonly RunSummary[]): string {
  const rows = runs.map((run) => Object.values(COLUMNS).map((column) => csvField(column(run))));
  return [Object.keys(COLUMNS), ...rows].map((row) => `${row.join(',')}\r\n`).join('');
}
