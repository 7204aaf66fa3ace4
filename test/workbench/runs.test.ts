import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { noConstraints } from '../../engine/constraints/merge.ts';
import { eventually, FAST, openWindow, refusalOf, scratchFolder, writeDesign } from '../support/workbench.ts';

// One story: each test goes on from the one before.
const folder = scratchFolder();
const window = openWindow(folder);
afterAll(() => window[Symbol.asyncDispose]());
const { api } = window;
const path = join(folder, 'runs.floorwright');
const stripe = { ...noConstraints(), keepouts: [{ rects: [[0, 72, 9999, 84]] }] };
const runIds = async () => (await window.project()).runs.map(({ id }) => id);

test('a run shows its progress and its cells, and becomes current', async () => {
  await api.open({ files: [{ path: writeDesign(folder) }], project: path });
  expect(await api.run({ settings: FAST })).toMatchObject({
    id: 1,
    kind: 'place',
    status: 'done',
    metrics: { legal: true },
  });
  const progress = window.events.filter(({ type, job }) => type === 'progress' && job === 2);
  const fractions = progress.map((event) => event.progress.fraction);
  expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
  expect(progress.findLast(({ frame }) => frame).frame.x).toHaveLength(300);
  expect((await api.runDetail({ run: 1 })).trace.length).toBeGreaterThan(5);
  await eventually(window.shown).toMatchObject({ jobs: [], project: { currentRun: 1 } });
});

test('a run that is refused or cancelled leaves no record and uses no number', async () => {
  await api.edit({
    label: 'Typo',
    constraints: { ...noConstraints(), pins: [{ cell: 'nothing', x: 0, y: 0 }] },
  });
  await expect(api.run({})).rejects.toMatchObject({ kind: 'infeasible' });
  await api.undo();
  const stop = window.workbench.activity.listen(({ type, job, progress }) => {
    if (type === 'progress' && progress.pass !== 'run') void api.cancel({ job });
  });
  await expect(api.run({ settings: { effort: 'high' } })).rejects.toMatchObject({ kind: 'cancelled' });
  stop();
  expect(await runIds()).toEqual([1]);
});

test('previews replace one another, and are stored only when adopted', async () => {
  await api.edit({ label: 'Keep out', constraints: stripe });
  const [stale, fresh] = await Promise.allSettled([api.preview({}), api.preview({})]);
  expect(stale.reason.kind).toBe('cancelled');
  expect(fresh.value.moved).toBeGreaterThan(0);
  expect(await runIds()).toEqual([1]);
  const preview = await api.runDetail({ run: 'preview' });
  expect(await api.adoptPreview()).toMatchObject({ id: 2, parent: 1, kind: 'update', metrics: fresh.value });
  expect((await api.runDetail({ run: 2 })).placement).toEqual(preview.placement);
  expect(await refusalOf(api.adoptPreview())).toBe('run.no-preview');
});

test('a diff gives the reasons of an update', async () => {
  const { diff } = await api.diff({ before: 1, after: 2 });
  expect(diff.constraints).toHaveLength(1);
  expect(diff.cells.counts.kept).toBe(300 - (await window.project()).runs[1].metrics.moved);
  expect(diff.cells.counts.replaced).toBe(0);
  await api.exportDiff({ before: 1, after: 2, path: join(folder, 'diff.html') });
  expect(readFileSync(join(folder, 'diff.html'), 'utf8')).toMatch(/^<!doctype html>/i);
});

test('an exported placement comes back as a run', async () => {
  await api.exportRun({ run: 2, path: join(folder, 'out.pl.gz') });
  expect(await api.importPlacement({ file: { path: join(folder, 'out.pl.gz') } })).toMatchObject({
    id: 3,
    kind: 'import',
  });
  expect((await api.runDetail({ run: 3 })).placement).toEqual((await api.runDetail({ run: 2 })).placement);
  expect(await refusalOf(api.exportRun({ run: 2, path: join(folder, 'tiny.pl') }))).toBe('file.is-input');
});

test('restoring a run brings its constraints back, undoably, and starts a branch', async () => {
  await api.restoreRun({ run: 1 });
  expect(await window.project()).toMatchObject({
    currentRun: 1,
    constraints: noConstraints(),
    undo: 'Restore run 1',
  });
  expect(await api.run({ from: 1 })).toMatchObject({ id: 4, parent: 1, metrics: { moved: 0 } });
  expect((await api.undo()).constraints).toEqual(stripe);
});

test('a run is reproduced exactly, even when the run it started from is deleted', async () => {
  await api.run({ from: 2, settings: { update: { stability: 0 } } });
  await api.deleteRun({ run: 2 });
  expect((await window.project()).runs.at(-1)).toMatchObject({ id: 5, parent: 1 });
  await api.deleteRun({ run: 1 });
  expect(await api.reproduceRun({ run: 5 })).toEqual({ identical: true, differing: 0 });
  await api.deleteRun({ run: 5 });
  expect(await window.project()).toMatchObject({ currentRun: 4 });
  expect((await api.run({ from: 4 })).id).toBe(6);
});

test('names and notes stay text, in the project and in CSV', async () => {
  const text = { name: '=SUM(A1)', notes: `"a", 'b'); DROP TABLE runs; --\n<script>$x{\\}` };
  await api.annotateRun({ run: 4, ...text });
  await api.annotateRun({ run: 4, starred: true });
  expect((await window.project()).runs[1]).toMatchObject({ ...text, starred: true });
  await api.exportRuns({ path: join(folder, 'runs.csv') });
  const csv = readFileSync(join(folder, 'runs.csv'), 'utf8');
  expect(csv).toContain(",'=SUM(A1),");
  expect(csv).toContain(`,"""a"", 'b'); DROP TABLE runs; --\n<script>$x{\\}"\r\n`);
});

test('a suggested floorplan is one undo step, and survives export and import', async () => {
  expect((await api.suggestFloorplan({ run: 6 })).pins).toBe(2);
  const { constraints, undo } = await window.project();
  expect(undo).toBe('Suggest floorplan');
  await api.exportConstraints({ path: join(folder, 'plan.json') });
  await api.undo();
  await api.importConstraints({ files: [{ path: join(folder, 'plan.json') }], replace: true });
  expect((await window.project()).constraints).toEqual(constraints);
});

test('closing during a run leaves it as interrupted', async () => {
  const cutOff = refusalOf(api.run({ settings: { effort: 'high' } }));
  await new Promise((resolve) =>
    window.workbench.activity.listen(({ type }) => type === 'progress' && resolve()),
  );
  await api.close();
  expect(await cutOff).toBe('job.cancelled');
  await api.open({ files: [{ path }] });
  expect((await window.project()).runs.at(-1)).toMatchObject({ id: 7, status: 'interrupted' });
  expect(await refusalOf(api.selectRun({ run: 7 }))).toBe('run.unfinished');
});

test('a worker that runs out of memory fails its run only', async () => {
  process.env.FLOORWRIGHT_HEAP_MB = '4';
  await api.open({ files: [{ path }] });
  expect(await refusalOf(api.run({ settings: FAST }))).toBe('worker.out-of-memory');
  delete process.env.FLOORWRIGHT_HEAP_MB;
  await api.run({ from: 6 });
  expect((await window.project()).runs.slice(-2)).toMatchObject([
    { status: 'failed', error: 'The engine ran out of memory.' },
    { status: 'done' },
  ]);
});
