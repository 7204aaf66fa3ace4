import * as fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { crossings } from '../../engine/congestion/boxes.ts';
import { lengthOf, loadFigures } from '../../engine/congestion/figures.ts';
import { PinMap } from '../../engine/congestion/grid.ts';
import { GlobalRouter } from '../../engine/congestion/router.ts';
import { ESTIMATORS, surveyCongestion } from '../../engine/congestion/survey.ts';
import { congestionText } from '../../engine/congestion/text.ts';
import { totalLength } from '../../engine/model/wirelength.ts';
import { netsOnSites } from './nets.ts';

const SIDE = 8;
const point = fc.tuple(fc.nat(SIDE - 1), fc.nat(SIDE - 1));
const someNets = (mostPins) =>
  fc.array(fc.array(point, { minLength: 2, maxLength: mostPins }), { minLength: 1, maxLength: 25 });
const forAll = (...args) => fc.assert(fc.property(...args), { seed: 1, numRuns: 60 });
const endsOf = (edge) => (edge < SIDE ** 2 ? [edge, edge + 1] : [edge - SIDE ** 2, edge - SIDE ** 2 + SIDE]);
const pointOf = (bin) => [bin % SIDE, Math.floor(bin / SIDE)];

/** fGREP as first published: every terminal ranks every edge of the box. */
function plainFgrep(net) {
  const inBox = (at) =>
    [0, 1].every(
      (axis) => net.some((pin) => pin[axis] <= at[axis]) && net.some((pin) => pin[axis] >= at[axis]),
    );
  const isReal = (edge) => edge >= SIDE ** 2 || edge % SIDE < SIDE - 1;
  const edges = [...Array(2 * SIDE ** 2).keys()].filter(
    (edge) => isReal(edge) && endsOf(edge).map(pointOf).every(inBox),
  );
  const level = ([x, y], edge) =>
    Math.min(
      ...endsOf(edge)
        .map(pointOf)
        .map((end) => Math.abs(end[0] - x) + Math.abs(end[1] - y)),
    );
  const demand = Array(2 * SIDE ** 2).fill(0);
  for (const edge of edges) {
    const nearest = Math.min(...net.map((pin) => level(pin, edge)));
    const rings = net
      .filter((pin) => level(pin, edge) === nearest)
      .map((pin) => edges.filter((other) => level(pin, other) === nearest));
    demand[edge] = 1 / Math.min(...rings.map((ring) => ring.length));
  }
  return demand;
}

describe('the estimators', () => {
  it.each(['wire-density', 'lou', 'router'])('%s gives two-pin nets their half-perimeter', (method) => {
    forAll(someNets(2), (nets) => {
      const { design, placement, grid, pins } = netsOnSites(SIDE, 100, nets);
      expect(lengthOf(grid, ESTIMATORS[method](grid, pins))).toBeCloseTo(totalLength(design, placement), 3);
    });
  });

  it('RISA spreads a net over the whole sites of its box', () => {
    const { grid, pins } = netsOnSites(SIDE, 1, [
      [
        [1, 1],
        [4, 2],
        [2, 2],
        [3, 1],
      ],
    ]);
    const demand = ESTIMATORS.risa(grid, pins);
    expect(demand[SIDE + 2]).toBeCloseTo(1.0828 / 2, 5);
    expect(demand[SIDE ** 2 + SIDE + 2]).toBeCloseTo(1.0828 / 4, 5);
    expect([3, 10, 15, 22, 50].map(crossings)).toEqual([
      1,
      1.4493,
      1.6899,
      expect.closeTo(1.96516, 5),
      2.7933,
    ]);
  });

  it('Lou takes all shortest routes to be equally likely', () => {
    const { grid, pins } = netsOnSites(SIDE, 1, [
      [
        [2, 0],
        [0, 1],
      ],
    ]);
    const demand = ESTIMATORS.lou(grid, pins);
    const thirds = [0, 1, SIDE, SIDE + 1, SIDE ** 2, SIDE ** 2 + 1, SIDE ** 2 + 2].map((edge) =>
      Math.round(3 * demand[edge]),
    );
    expect(thirds).toEqual([1, 2, 2, 1, 1, 1, 1]);
  });

  it('fGREP2 equals plain fGREP', () => {
    forAll(fc.array(point, { minLength: 2, maxLength: 6 }), (net) => {
      const { grid, pins } = netsOnSites(SIDE, 1, [net]);
      expect(ESTIMATORS.fgrep(grid, pins)).toEqual(Float32Array.from(plainFgrep(net)));
    });
  });

  it('pin density shares a bin among its edges', () => {
    const { grid, pins } = netsOnSites(SIDE, 1, [
      [
        [3, 3],
        [3, 3],
      ],
    ]);
    expect([...ESTIMATORS['pin-density'](grid, pins)].filter(Boolean)).toEqual([0.25, 0.25, 0.25, 0.25]);
  });
});

function expectSound(router, nets) {
  const recount = new Float32Array(router.demand.length);
  nets.forEach((pins, net) => {
    const edges = new Set();
    router.forEachEdge(net, (edge) => edges.add(edge));
    for (const edge of edges) recount[edge]++;
    const reached = new Set([pins[0][1] * SIDE + pins[0][0]]);
    for (const bin of reached)
      for (const ends of [...edges].map(endsOf)) if (ends.includes(bin)) reached.add(ends[0]).add(ends[1]);
    expect(pins.filter(([x, y]) => !reached.has(y * SIDE + x))).toEqual([]);
  });
  expect(router.demand).toEqual(recount);
}

describe('the router', () => {
  it('joins every net and counts each edge once a net, also after a pin moves', () => {
    forAll(someNets(7), point, (nets, to) => {
      const { design, placement, grid, pins } = netsOnSites(SIDE, 2, nets);
      const router = new GlobalRouter(grid, pins).negotiate();
      expectSound(router, nets);
      [placement.x[0], placement.y[0]] = to;
      router.reroute(new PinMap(design.netlist, grid, placement), 0);
      expectSound(router, nets.with(0, nets[0].with(0, to)));
    });
  });

  it('goes round a full channel', () => {
    const { grid, pins } = netsOnSites(
      SIDE,
      1,
      Array(3).fill([
        [1, 3],
        [6, 3],
      ]),
    );
    const router = new GlobalRouter(grid, pins);
    expect(router.overflow).toBe(10);
    expect([router.negotiate().overflow, lengthOf(grid, router.demand)]).toEqual([0, 19]);
  });
});

describe('a survey', () => {
  it('averages the worst edges', () => {
    const { grid } = netsOnSites(11, 10, []);
    const demand = grid.newMap().fill(5, 0, 10);
    demand.set([20, 10]);
    // Of 220 edges, the worst 1, 2, 4 and 11.
    const ace = [200, 150, 100, 700 / 11];
    expect(loadFigures(grid, demand)).toEqual({ ace, rc: expect.closeTo((450 + 700 / 11) / 4), peak: 200 });
  });

  it('names the modules and nets of each hot spot, worst first', () => {
    const bus = (count, module, from, to) =>
      Array(count).fill([
        [...from, module],
        [...to, module],
      ]);
    const { design, placement } = netsOnSites(20, 2, [
      ...bus(3, 'io', [15, 10], [15, 12]),
      ...bus(6, 'cpu/alu', [2, 3], [5, 3]),
    ]);
    const report = surveyCongestion(design, placement, { method: 'wire-density' });
    expect(report).toMatchObject({ overflow: 14, length: 24, peak: 300 });
    expect(report.hotSpots).toMatchObject([
      {
        rect: [2, 3, 6, 4],
        peak: 300,
        overflow: 12,
        direction: 'horizontal',
        modules: [{ name: 'cpu/alu', share: 1 }],
      },
      {
        rect: [15, 10, 16, 13],
        overflow: 2,
        direction: 'vertical',
        nets: [{ name: 'n0' }, { name: 'n1' }, { name: 'n2' }],
      },
    ]);
    expect(congestionText(report)).toContain(
      '2,3,6,4: 300.0% horizontal, overflow 12\n    modules: cpu/alu 100.0%',
    );
  });
});
