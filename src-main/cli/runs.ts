// The commands that make runs and keep them in order.

import { formatCount } from '../../engine/model/figures.ts';
import type { RunSummary } from '../api/contract.ts';
import { requireWritable } from '../store/files.ts';
import { readRevision } from '../store/revisions.ts';
import { annotateRun, listRuns, readRun } from '../store/runs.ts';
import type { Project } from '../workbench/project.ts';
import { exportRun, exportRuns } from '../workbench/reports.ts';
import * as runs from '../workbench/runs.ts';
import { estimatedMhzOf, routedMhzOf, worstSlackOf } from '../workbench/sweep-summary.ts';
import { filesAt, settingsFrom, type Options } from './options.ts';
import { withProject } from './session.ts';
import { figure, table, type Terminal } from './terminal.ts';
import { metricsAsJson, printVerdict } from './verdict.ts';

type Column = readonly [heading: string, value: (run: RunSummary) => string];

const COLUMNS: readonly Column[] = [
  ['Run', (run) => String(run.id)],
  ['Parent', (run) => String(run.parent ?? '-')],
  ['Kind', (run) => run.kind],
  ['Status', ({ metrics, status }) => (metrics ? (metrics.legal ? 'legal' : 'not legal') : status)],
  ['Effort', ({ kind, settings }) => (kind === 'import' ? '-' : settings.effort)],
  ['Seed', ({ kind, settings }) => (kind === 'import' ? '-' : String(settings.seed))],
  ['Wirelength', (run) => figure(run.metrics?.hpwl)],
  ['WNS ns', (run) => figure(worstSlackOf(run), 3)],
  ['Estimated MHz', (run) => figure(estimatedMhzOf(run), 2)],
  ['Routed MHz', (run) => figure(routedMhzOf(run), 2)],
  ['Moved', (run) => figure(run.metrics?.moved)],
  ['Seconds', (run) => figure(run.metrics?.seconds, 2)],
  ['Name', ({ starred, name, error }) => [starred && '*', name, error].filter(Boolean).join(' ') || '-'],
];

/** Columns with nothing in them are left out. */
export function runTable(list: readonly RunSummary[], more: readonly Column[] = []): string {
  const columns = [...COLUMNS, ...more].filter(([, value]) => list.some((run) => value(run) !== '-'));
  return table([
    columns.map(([heading]) => heading),
    ...list.map((run) => columns.map(([, value]) => value(run))),
  ]);
}

export function runAsJson({ metrics, ...run }: RunSummary): object {
  return { ...run, ...(metrics && metricsAsJson(metrics)) };
}

function printRun(project: Project, terminal: Terminal, { id, revision, metrics }: RunSummary): void {
  const { unit } = readRevision(project.database, revision);
  if (metrics)
    printVerdict(terminal, { result: project.detail(id), metrics }, { label: `Run ${id}`, unit, run: id });
}

export function runCommand(
  path: string,
  options: Options & { out?: string[]; name?: string },
): Promise<void> {
  const { out = [], name, threads } = options;
  const settings = settingsFrom(options);
  out.forEach(requireWritable);
  return withProject(path, options, async (project, terminal) => {
    const { revision, constraints } = project.head();
    const files = filesAt(options.constraints);
    const added =
      files.length > 0 ? await project.ask('readConstraints', { revision, constraints, files }) : undefined;
    terminal.messages(added?.messages ?? []);
    let from = options.from === undefined ? undefined : Number(options.from);
    if (options.from !== undefined && !/^\d+$/.test(options.from)) {
      from = (await runs.importPlacement(project, { path: options.from })).id;
    }
    const run = await runs.startRun(project, {
      settings,
      from,
      threads,
      name,
      constraints: added?.constraints,
    });
    for (const file of out) await exportRun(project, run.id, file, options.format);
    printRun(project, terminal, run);
  });
}

export function importCommand(path: string, placement: string, options: Options): Promise<void> {
  return withProject(path, options, async (project, terminal) => {
    printRun(project, terminal, await runs.importPlacement(project, { path: placement }));
  });
}

export function runsCommand(path: string, options: Options & { csv?: string }): Promise<void> {
  return withProject(path, options, (project, terminal) => {
    const list = listRuns(project.database);
    if (options.csv !== undefined) exportRuns(project, options.csv);
    const json = { current: project.head().currentRun ?? null, runs: list.map(runAsJson) };
    terminal.result(json, list.length > 0 ? runTable(list) : 'No runs yet.');
  });
}

export function restoreCommand(path: string, run: number, options: Options): Promise<void> {
  return withProject(path, options, (project, terminal) => {
    runs.restoreRun(project, run);
    terminal.result({ current: run }, `Run ${run} is current, with its constraints and netlist.`);
  });
}

export function reproduceCommand(path: string, run: number, options: Options): Promise<void> {
  return withProject(path, options, async (project, terminal) => {
    const outcome = await runs.reproduceRun(project, run);
    const text = outcome.identical
      ? 'is reproduced exactly'
      : `differs in ${formatCount(outcome.differing, 'cell')}`;
    terminal.result({ run, ...outcome }, `Run ${run} ${text}.`);
    if (!outcome.identical) process.exitCode = 1;
  });
}

export function annotateCommand(
  path: string,
  run: number,
  options: Options & { name?: string; notes?: string; star?: boolean },
): Promise<void> {
  return withProject(path, options, ({ database }, terminal) => {
    annotateRun(database, run, { name: options.name, notes: options.notes, starred: options.star });
    const annotated = readRun(database, run);
    terminal.result(runAsJson(annotated), [runTable([annotated]), annotated.notes].join('\n').trimEnd());
  });
}

export function deleteCommand(path: string, doomed: number[], options: Options): Promise<void> {
  return withProject(path, options, (project, terminal) => {
    const deleted = [...new Set(doomed)];
    project.database.write(() => deleted.forEach((run) => runs.deleteRun(project, run)));
    terminal.result({ deleted }, `Deleted ${formatCount(deleted.length, 'run')}.`);
  });
}
