import { expect, test } from 'vitest';
import { carryConstraints, carryPlacement } from '../../engine/diff/carry.ts';
import { matchNetlists } from '../../engine/diff/match.ts';
import { generateRowDesign } from '../../engine/generate/row-design.ts';
import { isPlaced } from '../../engine/model/placement.ts';
import { Random } from '../../engine/model/random.ts';
import { constraintsOf, netlistOf, placementOf } from '../constraints/designs.ts';

const { netlist } = generateRowDesign({ cells: 2000 });

test('a netlist matches itself, all by name', () => {
  expect(matchNetlists(netlist, netlist)).toMatchObject({
    byName: netlist.cellCount,
    byConnectivity: 0,
    added: 0,
    lost: 0,
  });
});

test('cells are found when a third are renamed and a tenth have traded names', () => {
  const random = new Random(1);
  const logic = [...netlist.cellNames.keys()].filter((cell) => netlist.cellKind[cell] === 0);
  random.shuffle(logic);
  const cellNames = [...netlist.cellNames];
  for (const cell of logic.slice(0, 660)) cellNames[cell] = `$abc$${cell}`;
  for (let at = 660; at < 860; at++) cellNames[logic[at]] = netlist.cellNames[logic[at ^ 1]];
  const { beforeOf } = matchNetlists(netlist, {
    ...netlist,
    cellNames,
    netNames: netlist.netNames.map(() => ''),
  });
  expect(beforeOf.filter((old, cell) => old === cell).length / netlist.cellCount).toBeGreaterThan(0.98);
});

test('constraints and positions follow renamed cells, and losses are told', () => {
  const [port, macro] = [{ kind: 'port' }, { kind: 'macro' }];
  const before = netlistOf(
    { in: port, out: port, ram: macro, 'old/rom': { ...macro, type: 'rom' } },
    { a: ['in', 'ram'], b: ['ram', 'out'] },
  );
  const after = netlistOf(
    { extra: {}, 'mem[0]': macro, out: port, in: port },
    { x: ['in', 'mem[0]'], y: ['mem[0]', 'out'] },
  );
  const match = matchNetlists(before, after);
  expect(match).toMatchObject({ byName: 2, byConnectivity: 1, added: 1, lost: 1 });

  const placement = carryPlacement(match, placementOf(before, { ram: [8, 20] }));
  expect([isPlaced(placement, 0), placement.x[1], placement.y[1]]).toEqual([false, 8, 20]);
  const pins = ['ram', 'old/rom'].map((cell) => ({ cell, x: 8, y: 20 }));
  const regions = [{ name: 'r', rects: [[0, 0, 9, 9]], cells: ['in', 'old/*'] }];
  const { constraints, messages } = carryConstraints(match, before, after, constraintsOf({ pins, regions }));
  expect(constraints).toEqual(constraintsOf({ pins: [{ cell: 'mem[0]', x: 8, y: 20 }], regions }));
  expect(messages.map(({ code }) => code)).toEqual(['revision.renamed', 'revision.lost', 'revision.stale']);
});
