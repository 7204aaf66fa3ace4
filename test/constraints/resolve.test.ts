import { expect, test } from 'vitest';
import { sizeOfArea } from '../../engine/model/area.ts';
import { namesOf, resolved, smallRowDesign, smallSiteDesign } from './designs.ts';

const design = smallRowDesign(
  {
    'cpu/alu/a': {},
    'cpu/b': {},
    'cpu/tap': {},
    'cpu/irq': { kind: 'port', width: 0, height: 0 },
    'uart/c': {},
    ram: { kind: 'macro', width: 20, height: 50 },
  },
  { fixedAt: { 'cpu/tap': [98, 90] }, railsMatter: true },
);
const sites = smallSiteDesign(['a', 'b', 'c0', 'c1', 'c2'], ['ram'], ['c0', 'c1', 'c2']);
const halo = (size) => ({ left: size, bottom: size, right: size, top: size });
const roomOfEach = ({ zones, cellZone }) => Array.from(cellZone, (zone) => sizeOfArea(zones[zone].area));
const codes = ({ messages }) =>
  messages.map(({ severity, code }) => `${severity} ${code.replace('constraints.', '')}`);

test('nested, exclusive regions and keep-outs give each cell its room; fixed cells and ports are no members', () => {
  const { floorplan, messages } = resolved(design, {
    regions: [
      { name: 'cpu', rects: [[0, 0, 50, 50]], cells: ['cpu/b', 'cpu/tap', 'cpu/irq'], exclusive: true },
      { name: 'alu', rects: [[0, 0, 20, 20]], modules: ['cpu/alu'], parent: 'cpu', exclusive: true },
    ],
    keepouts: [{ rects: [[40, 40, 60, 60]] }, { rects: [[0, 0, 100, 100]], maxDensity: 0.5 }],
  });
  expect(messages).toEqual([]);
  expect(namesOf(design, floorplan.enclosures[0].cells)).toEqual(['cpu/alu/a', 'cpu/b']);
  expect(roomOfEach(floorplan)).toEqual([400, 2000, 7200, 7200, 7200, 7200]);
});

test('a region leaves out the cells that it excepts', () => {
  const { floorplan } = resolved(design, {
    regions: [{ name: 'r', rects: [[0, 0, 50, 50]], cells: ['*'], except: ['cpu/*'] }],
  });
  expect(namesOf(design, floorplan.enclosures[0].cells)).toEqual(['uart/c', 'ram']);
});

test('a soft region binds nobody, but keeps others out if it is exclusive', () => {
  const region = { name: 'uart', rects: [[0, 0, 10, 10]], cells: ['uart/*'], soft: true };
  expect(resolved(design, { regions: [region] }).floorplan.zones).toHaveLength(1);
  expect(
    roomOfEach(resolved(design, { regions: [{ ...region, exclusive: true }] }).floorplan).slice(3, 5),
  ).toEqual([9900, 10_000]);
});

test('a name that matches nothing is an error that names the constraint and near matches', () => {
  const { messages } = resolved(design, {
    pins: [{ cell: 'ram0', x: 0, y: 0 }],
    regions: [{ name: 'serial', rects: [[0, 0, 9, 9]], cells: ['uarts/*'], modules: ['cpu/alus'] }],
    clocks: [{ name: 'sys', net: 'clk' }],
  });
  expect(
    messages.map(({ severity, constraint, remedy }) => [severity, constraint, /"(.*?)"/.exec(remedy)?.[1]]),
  ).toEqual([
    ['error', 'ram0', 'ram'],
    ['error', 'serial', 'uart/c'],
    ['error', 'serial', 'cpu/alu'],
    ['error', 'sys', undefined],
  ]);
});

test('faulty nesting and naming are reported', () => {
  const region = (name, parent, size = 10) => ({ name, parent, rects: [[0, 0, size, size]], cells: ['ram'] });
  expect(codes(resolved(design, { regions: [region('a', 'b'), region('b', 'a')] }))).toEqual([
    'error nesting-loop',
    'error nesting-loop',
  ]);
  expect(codes(resolved(design, { regions: [region('a', 'lost'), region('b', 'a', 20)] }))).toEqual([
    'error no-match',
    'warning outside-parent',
  ]);
  expect(codes(resolved(design, { regions: [region('a'), region('a')] }))).toEqual(['error name-twice']);
});

test('a pin without an orientation stands the right way up, and may move a fixed cell with a warning', () => {
  const result = resolved(design, {
    pins: [
      { cell: 'cpu/b', x: 0, y: 10 },
      { cell: 'cpu/tap', x: 0, y: 0 },
    ],
  });
  expect(result.floorplan.lockedAt.orientation[1]).toBe(2);
  expect(codes(result)).toEqual(['warning pin-moves-fixed']);
  expect(codes(resolved(design, { pins: [{ cell: 'cpu/*', x: 0, y: 0 }] }))).toEqual(['error pin-ambiguous']);
});

test("a pin's halo wins over a pattern's", () => {
  const halos = [{ cells: ['*'], halo: halo(1) }];
  expect([...resolved(design, { halos }).floorplan.halos]).toEqual([[5, halo(1)]]);
  expect([
    ...resolved(design, { halos, pins: [{ cell: 'ram', x: 0, y: 0, halo: halo(3) }] }).floorplan.halos,
  ]).toEqual([[5, halo(3)]]);
});

test('a chain is pinned and enclosed only as a whole', () => {
  const { floorplan } = resolved(sites, {
    pins: [{ cell: 'c1', x: 2, y: 4 }],
    regions: [{ name: 'r', rects: [[0, 0, 6, 8]], cells: ['c2'] }],
  });
  expect([...floorplan.locked]).toEqual([0, 0, 1, 1, 1, 0]);
  expect([...floorplan.lockedAt.y.subarray(2, 5)]).toEqual([3, 4, 5]);
  expect(namesOf(sites, floorplan.enclosures[0].cells)).toEqual(['c0', 'c1', 'c2']);
  expect(
    codes(
      resolved(sites, {
        pins: [
          { cell: 'c0', x: 2, y: 0 },
          { cell: 'c1', x: 1, y: 1 },
        ],
      }),
    ),
  ).toEqual(['error pin-splits-group']);
  expect(codes(resolved(sites, { pins: [{ cell: 'adder', x: 2, y: 6 }] }))).toEqual(['error pin-illegal']);
});

test('pins without slots share a site, and a halo on sites is taken from the zones', () => {
  const { floorplan } = resolved(sites, {
    pins: [
      { cell: 'a', x: 0, y: 0 },
      { cell: 'b', x: 0, y: 0, slot: 0 },
      { cell: 'ram', x: 3, y: 2, halo: halo(1) },
    ],
  });
  expect([...floorplan.lockedAt.slot.subarray(0, 2)]).toEqual([1, 0]);
  expect(sizeOfArea(floorplan.zones[0].area)).toBe(48 - 3 * 4);
});
