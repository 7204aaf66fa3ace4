import { expect, test } from 'vitest';
import { findInfeasibilities } from '../../engine/constraints/feasibility.ts';
import { resolved, smallRowDesign, smallSiteDesign } from './designs.ts';

const many = (prefix, count) =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`${prefix}${at}`, { width: 10 }]));
const macro = { kind: 'macro', width: 20, height: 50 };
const design = smallRowDesign({ ...many('a/', 10), ...many('b/', 10), ram0: macro, ram1: macro });
const sites = smallSiteDesign(['a', 'b', 'c0', 'c1', 'c2'], ['ram0', 'ram1'], ['c0', 'c1', 'c2']);
const found = (parts, on = design) => findInfeasibilities(on, resolved(on, parts).floorplan);
const region = (name, rect, more) => ({ name, rects: [rect], modules: [name], ...more });
const pin = (cell, x, y, more) => ({ cell, x, y, ...more });

test('constraints that fit exactly are not refused', () => {
  expect(
    found({ regions: [region('a', [0, 0, 50, 20])], pins: [pin('ram0', 60, 0), pin('ram1', 80, 0)] }),
  ).toMatchObject([{ severity: 'warning' }]);
});

test.each([
  [
    'a region too small',
    { regions: [region('a', [0, 0, 40, 20])] },
    'a',
    'Area: 1,000 needed, 800 available',
  ],
  ['part rows, which are of no use', { regions: [region('a', [0, 1, 90, 29])] }, 'a', '900 available'],
  [
    'a pinned macro in a region',
    { regions: [region('a', [0, 0, 50, 20])], pins: [pin('ram0', 40, 0)] },
    'a',
    '800 available',
  ],
  [
    'two regions on one spot',
    { regions: [region('a', [0, 0, 60, 20]), region('b', [20, 0, 80, 20])] },
    'a',
    '2,000 needed, 1,600 available',
  ],
  [
    'disjoint regions of one cell',
    { regions: [region('a', [0, 0, 50, 50]), region('b', [50, 50, 100, 100], { cells: ['a/0'] })] },
    'a',
    'share no part',
  ],
  [
    'a region within an exclusive one',
    { regions: [region('a', [0, 0, 50, 50]), region('b', [0, 0, 60, 60], { exclusive: true })] },
    'a',
    '"b" shuts them out',
  ],
  ['a region off the chip', { regions: [region('a', [200, 0, 300, 50])] }, 'a', 'outside the core'],
  [
    'overlapping pins',
    { pins: [pin('ram0', 0, 0), pin('ram1', 18, 40)] },
    'ram0',
    'overlaps the pinned "ram1"',
  ],
  ['a pin off the rows', { pins: [pin('ram0', 90, 0)] }, 'ram0', 'does not lie wholly on rows'],
  ['a pin between sites', { pins: [pin('a/0', 1, 0)] }, 'a/0', 'does not start on a site'],
  ['a quarter turn', { pins: [pin('ram0', 0, 0, { orientation: 'E' })] }, 'ram0', 'orientation'],
  [
    'a pin outside its region',
    { pins: [pin('a/0', 80, 80)], regions: [region('a', [0, 0, 50, 50])] },
    'a/0',
    'outside region "a"',
  ],
  [
    'a pin in a keep-out',
    { pins: [pin('ram0', 0, 0)], keepouts: [{ name: 'pll', rects: [[0, 0, 5, 5]] }] },
    'ram0',
    'keep-out "pll"',
  ],
  [
    'a macro taller than its region',
    { regions: [{ name: 'r', rects: [[0, 0, 100, 40]], cells: ['ram0'] }] },
    'r',
    'fits nowhere',
  ],
  [
    'keep-outs that leave too little',
    { keepouts: [{ name: 'pll', rects: [[0, 0, 70, 100]] }] },
    'pll',
    '"pll". Area: 4,000 needed, 3,000 available',
  ],
])('on rows, %s is refused by name', (_, parts, constraint, words) => {
  expect(found(parts)).toMatchObject([
    { severity: 'error', constraint, text: expect.stringContaining(words) },
  ]);
});

test.each([
  [
    'too few RAM sites',
    { regions: [{ name: 'r', rects: [[0, 0, 6, 2]], cells: ['ram*'] }] },
    'RAM: 2 needed, 1 available',
  ],
  [
    'a chain taller than its region',
    { regions: [{ name: 'r', rects: [[0, 0, 6, 2]], cells: ['c0'] }] },
    '3 sites tall',
  ],
  ['a pin on the wrong kind of site', { pins: [pin('ram0', 2, 0)] }, 'not on a RAM site'],
  ['two pins on one slot', { pins: [pin('ram0', 3, 0), pin('ram1', 3, 0)] }, 'takes the slot'],
])('on sites, %s is refused', (_, parts, words) => {
  expect(found(parts, sites)).toMatchObject([{ severity: 'error', text: expect.stringContaining(words) }]);
});

test('an overfull chip is refused with the numbers', () => {
  expect(found({}, smallRowDesign(many('c', 101)))).toMatchObject([
    { code: 'constraints.overfull', text: expect.stringContaining('10,100 needed, 10,000 available') },
  ]);
});

test('a nearly full region and a pin within a halo are warnings', () => {
  const halo = { left: 0, bottom: 0, right: 4, top: 0 };
  const messages = found({
    regions: [region('a', [0, 60, 52, 80])],
    pins: [pin('ram0', 0, 0, { halo }), pin('ram1', 22, 0)],
  });
  expect(messages.map(({ severity, code }) => `${severity} ${code}`)).toEqual([
    'warning constraints.pin-in-halo',
    'warning constraints.region-tight',
  ]);
});
