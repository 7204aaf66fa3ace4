import { expect, test } from 'vitest';
import { firstMatches } from '../../src-renderer/state/search.ts';

const NAMES = ['cpu/a[10]', 'cpu/a1', 'CPU/a[1]', '$abc$12.x', 'a[1]'];

test.each([
  ['a[1]', [4, 2]],
  ['cpu/', [0, 1, 2]],
  ['cpu/*]', [0]],
  ['$12.', [3]],
  ['(', []],
])('finds %s as text, an exact match first', (text, found) => {
  expect(firstMatches(NAMES, text, 8)).toEqual(found);
});
