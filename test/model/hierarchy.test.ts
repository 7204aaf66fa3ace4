import { expect, test } from 'vitest';
import {
  cellsOfModule,
  childrenOf,
  findModule,
  hierarchyOf,
  modulePath,
  ownCellsOf,
} from '../../engine/model/hierarchy.ts';
import { netlistOf } from '../constraints/designs.ts';

const named = (...names) => netlistOf(Object.fromEntries(names.map((name) => [name, {}])));
const pathsOf = (hierarchy) => Array.from(hierarchy.names, (_, module) => modulePath(hierarchy, module));

test('modules nest by slashes, in natural order, and hold the cells below them', () => {
  const hierarchy = hierarchyOf(named('cpu/bank10/a', 'pad', 'cpu/bank2/b', 'cpu/c', 'uart/fifo[0].mem/d'));
  expect(pathsOf(hierarchy)).toEqual(['', 'cpu', 'cpu/bank2', 'cpu/bank10', 'uart', 'uart/fifo[0].mem']);
  expect(childrenOf(hierarchy, 0)).toEqual([1, 4]);
  expect([...cellsOfModule(hierarchy, 1)]).toEqual([3, 2, 0]);
  expect([...ownCellsOf(hierarchy, 0)]).toEqual([1]);
});

test('dots divide names where slashes do not, but not within a generated name', () => {
  const hierarchy = hierarchyOf(
    named('soc.cpu.alu', 'soc.cpu.$add$rtl/cpu.v:12$3', '$abc$7$parse.cc:4', 'a\\/b'),
  );
  expect(pathsOf(hierarchy)).toEqual(['', 'soc', 'soc/cpu']);
  expect([...hierarchy.cellModule]).toEqual([2, 2, 0, 0]);
});

test('scopes win over names', () => {
  expect(pathsOf(hierarchyOf({ ...named('x/y', 'z'), cellScopes: ['', 'top/ram'] }))).toEqual([
    '',
    'top',
    'top/ram',
  ]);
});

test('a module is found by either separator, and not by a prefix', () => {
  const hierarchy = hierarchyOf(named('cpu/alu/a', 'cpu2/b'));
  expect(['cpu/alu', 'cpu.alu', 'cpu2', 'cp', 'cpu/al'].map((path) => findModule(hierarchy, path))).toEqual([
    2, 2, 3, -1, -1,
  ]);
});

test('an absurdly deep name does not overflow the stack', () => {
  expect(hierarchyOf(named('a/'.repeat(50_000) + 'cell')).moduleCount).toBe(65);
});
