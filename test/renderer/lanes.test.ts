import { expect, it } from 'vitest';
import { axisLabels } from '../../src-renderer/panels/bottom/axis.ts';
import { layOutLanes } from '../../src-renderer/panels/bottom/runs/lanes.ts';

const lanesOf = (...parents) =>
  layOutLanes(parents.map((parent, index) => ({ id: index + 1, parent })).reverse());

it('keeps a chain of runs in one lane', () => {
  expect(
    lanesOf(undefined, 1, 2).map(({ lane, hasChild, parentLane }) => [lane, hasChild, parentLane]),
  ).toEqual([
    [0, false, 0],
    [0, true, 0],
    [0, true, undefined],
  ]);
});

it('leads a branch past the runs between it and its parent', () => {
  const [fourth, third, second, first] = lanesOf(undefined, 1, 2, 1);
  expect([fourth.lane, third.lane, third.passing, second.parentLane, first.lane]).toEqual([0, 1, [0], 0, 0]);
});

it('needs two lanes for any number of siblings', () => {
  expect(Math.max(...lanesOf(undefined, ...Array(50).fill(1)).map(({ lane }) => lane))).toBe(1);
});

it('labels close ticks so that they differ', () => {
  expect(axisLabels([2_340_000, 2_345_000])).toEqual(['2.34M', '2.345M']);
  expect(axisLabels([-0, 0.1 + 0.2])).toEqual(['0', '0.3']);
});
