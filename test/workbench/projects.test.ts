import {
  appendFileSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  utimesSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { noConstraints } from '../../engine/constraints/merge.ts';
import { CellKind } from '../../engine/model/netlist.ts';
import { eventually, FAST, openWindow, refusalOf, scratchFolder, writeDesign } from '../support/workbench.ts';

const folder = scratchFolder();
const keepout = (size) => ({ ...noConstraints(), keepouts: [{ rects: [[0, 0, size, size]] }] });

test('edits, undo, runs and the view outlive the sources, a move and reopening', async () => {
  const aux = writeDesign(join(folder, 'gone'));
  await using window = openWindow(join(folder, 'home'));
  const { api } = window;
  await api.open({ files: [{ path: aux }] });
  await api.edit({ label: 'First', constraints: keepout(12) });
  await api.edit({ label: 'Second', constraints: keepout(24) });
  await api.undo();
  await api.run({ settings: FAST });
  await api.saveView({ view: { zoom: 3, selection: ['a[0]'] } });
  const [before, run, design] = [
    await window.project(),
    await api.runDetail({ run: 1 }),
    await api.design({ revision: 1 }),
  ];
  await api.close();
  expect(readdirSync(join(folder, 'home')).sort()).toEqual(['.preferences.json', 'tiny.floorwright']);
  expect((await api.state()).recent).toMatchObject([{ path: before.path, name: 'tiny' }]);

  rmSync(dirname(aux), { recursive: true });
  renameSync(before.path, join(folder, 'moved.floorwright'));
  await api.open({ files: [{ path: join(folder, 'moved.floorwright') }] });
  expect(await window.project()).toMatchObject({
    undo: 'First',
    redo: 'Second',
    constraints: keepout(12),
    runs: before.runs,
    currentRun: 1,
  });
  expect(await api.runDetail({ run: 1 })).toEqual(run);
  expect(await api.design({ revision: 1 })).toEqual(design);
  expect(await api.view()).toEqual({ zoom: 3, selection: ['a[0]'] });
  expect((await api.state()).recent).toHaveLength(1);

  // An edit that changes nothing keeps the redo; any other ends it.
  expect(await api.edit({ label: 'Nothing', constraints: keepout(12) })).toMatchObject({
    undo: 'First',
    redo: 'Second',
  });
  expect((await api.edit({ label: 'Third', constraints: keepout(36) })).redo).toBeUndefined();
  for (let step = 0; step < 3; step++) await api.undo();
  expect(await window.project()).toMatchObject({ constraints: noConstraints(), redo: 'First' });

  expect(await refusalOf(api.saveAs({ path: aux }))).toBe('file.unwritable');
  writeFileSync(join(folder, 'copy.floorwright'), 'precious');
  expect(await refusalOf(api.saveAs({ path: join(folder, 'copy'), overwrite: true }))).toBe('project.exists');
  await api.saveAs({ path: join(folder, 'copy.floorwright'), overwrite: true });
  const original = readFileSync(join(folder, 'moved.floorwright'));
  expect(await api.redo()).toMatchObject({ name: 'copy', constraints: keepout(12), runs: before.runs });
  expect(readFileSync(join(folder, 'moved.floorwright')).equals(original)).toBe(true);

  expect(await refusalOf(api.open({ files: [{ name: 'notes.txt', bytes: Buffer.from('hello') }] }))).toBe(
    'input.unrecognised',
  );
  expect(await refusalOf(api.exportRuns({ path: join(folder, 'copy.floorwright') }))).toBe('file.is-input');
  expect((await window.project()).name).toBe('copy');
});

test('two windows share a project, and neither overwrites the other unawares', async () => {
  await using one = openWindow(join(folder, 'shared'));
  await using other = openWindow(join(folder, 'shared'));
  await one.api.open({ files: [{ path: dirname(writeDesign(join(folder, 'two'))) }] });
  const { path, constraintsKey: base } = await one.project();
  await other.api.open({ files: [{ path }] });
  await one.api.edit({ label: 'Mine', constraints: keepout(12), base });
  await eventually(() => other.shown().project?.undo).toBe('Mine');
  expect(await refusalOf(other.api.edit({ label: 'Yours', constraints: keepout(24), base }))).toBe(
    'edit.conflict',
  );
  const runs = await Promise.all([one, other].map(({ api }) => api.run({ settings: FAST })));
  expect(runs.map(({ id }) => id).sort()).toEqual([1, 2]);
  await eventually(() => one.shown().project.runs.map(({ status }) => status)).toEqual(['done', 'done']);
});

test('a changed netlist is noticed, and becomes a revision that keeps constraints and placement', async () => {
  const sources = join(folder, 'revised');
  await using window = openWindow(join(folder, 'revisions'));
  const { api } = window;
  await api.open({ files: [{ path: writeDesign(sources) }] });
  await api.run({ settings: FAST });
  const { netlist } = await api.design({ revision: 1 });
  const { placement } = await api.runDetail({ run: 1 });
  const macro = netlist.cellKind.indexOf(CellKind.macro);
  const name = netlist.cellNames[macro];
  const pin = { cell: name, x: placement.x[macro], y: placement.y[macro] };
  await api.edit({ label: 'Pin', constraints: { ...noConstraints(), pins: [pin] } });

  utimesSync(join(sources, 'tiny.scl'), 1, 1);
  appendFileSync(join(sources, 'tiny.nets'), '# edited\n');
  await eventually(() => window.shown().project.changedSources).toEqual([join(sources, 'tiny.nets')]);

  writeDesign(sources, {}, (text) => text.replaceAll(name, 'renamed'));
  expect(await api.reimport({})).toMatchObject({
    revision: 2,
    matched: 300,
    renamed: [[name, 'renamed']],
    added: [],
    lost: [],
  });
  expect((await window.project()).constraints.pins).toEqual([{ ...pin, cell: 'renamed' }]);
  await eventually(() => window.shown().project.changedSources).toEqual([]);
  expect(await api.run({ from: 1 })).toMatchObject({ revision: 2, metrics: { legal: true, moved: 0 } });
  expect(await api.reproduceRun({ run: 2 })).toEqual({ identical: true, differing: 0 });
  expect((await api.design({ revision: 1 })).netlist.cellNames[macro]).toBe(name);
  expect(await api.undo()).toMatchObject({ revision: 1, constraints: { pins: [pin] } });
});
