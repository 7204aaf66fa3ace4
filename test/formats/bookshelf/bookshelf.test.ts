import { describe, expect, test } from 'vitest';
import { writeBookshelfDesign, writeBookshelfPlacement } from '../../../engine/formats/bookshelf/write.ts';
import { companionsOf, readDesign, readPlacement } from '../../../engine/formats/read.ts';
import { toSource } from '../../../engine/formats/text/source.ts';
import { generateRowDesign } from '../../../engine/generate/row-design.ts';
import { CellKind } from '../../../engine/model/netlist.ts';
import { totalLength } from '../../../engine/model/wirelength.ts';
import { expectClearRefusals } from '../../support/mutation.ts';

const row = (y) => `CoreRow Horizontal
 Coordinate : ${y}
 Height : 10
 Sitewidth : 2
 Sitespacing : 2
 Siteorient : 1
 SubrowOrigin : -20 Numsites : 40
End
`;

const FILES = {
  'tiny.aux': 'RowBasedPlacement : tiny.nodes tiny.nets tiny.wts tiny.pl tiny.scl\n',
  'tiny.nodes': `UCLA nodes 1.0
# a comment
NumNodes : 5
NumTerminals : 2
 a 4.0 10.0
 b[0] 6 10
 ram 20 50
 pad 1 1 terminal
 strap 8 8 terminal_NI
`,
  'tiny.nets': `UCLA nets 1.0
NumNets : 2
NumPins : 5
NetDegree : 2
 a O : 1 -2.5
 pad B
NetDegree : 3 bus
 a I
 b[0] I : 3 0
 ram O : -10 25
`,
  'tiny.wts': 'UCLA wts 1.0\n a 7\n bus 3\n',
  'tiny.pl':
    'UCLA pl 1.0\na 0 0 : N\nb[0] 10 0 : FN\nram 30 -10 : N\npad -21.0 5 : N /FIXED\nstrap 0 20 : N /FIXED_NI\n',
  'tiny.scl': `UCLA scl 1.0\nNumrows : 6\n${[-10, 0, 10, 20, 30, 40].map(row).join('')}`,
};

const sourcesOf = (files) => Object.entries(files).map(([name, text]) => toSource(name, text));
const read = (changes = {}) => readDesign(sourcesOf({ ...FILES, ...changes }));
const edited = (file, from, to) => ({ [file]: FILES[file].replace(from, to) });

test('reads sizes, kinds, rows, offsets and net weights', async () => {
  const { design, messages } = await read();
  const { netlist, fabric } = design;
  expect(messages).toEqual([]);
  expect([...netlist.cellKind]).toEqual([
    CellKind.logic,
    CellKind.logic,
    CellKind.macro,
    CellKind.port,
    CellKind.overlay,
  ]);
  expect([...design.fixed]).toEqual([0, 0, 0, 1, 1]);
  expect([...netlist.netWeight]).toEqual([1, 3]);
  expect([fabric.device.core, fabric.device.die]).toEqual([
    [-20, -10, 60, 50],
    [-21, -10, 60, 50],
  ]);
  expect(totalLength(design, design.given)).toBe(23.5 + 3 + 28 + 35);
  expect(companionsOf(sourcesOf(FILES)[0])).toEqual(Object.keys(FILES).slice(1));
});

test('finds the parts by content, in any order and case, without the .aux', async () => {
  const { 'tiny.aux': _, ...parts } = FILES;
  const renamed = Object.values(parts)
    .reverse()
    .map((text, index) => [`part${index}`, text.replaceAll('NetDegree :', 'NETDEGREE:')]);
  const { design } = await readDesign(sourcesOf(Object.fromEntries(renamed)));
  expect(design.netlist).toEqual((await read()).design.netlist);
});

test('keeps fractional geometry exact by counting in smaller units', async () => {
  const { design, messages } = await read(edited('tiny.pl', '-21.0', '-21.25'));
  expect(messages[0].text).toContain('1/100');
  expect(writeBookshelfPlacement(design, design.given)).toContain('pad -21.25 5 : N /FIXED');
  expect(totalLength(design, design.given) / design.fabric.device.unit.designUnits).toBe(89.75);
});

test('a row with several subrows becomes several rows', async () => {
  const { design } = await read(
    edited('tiny.scl', 'Numsites : 40', 'Numsites : 10\n SubrowOrigin : 20 NumSites : 20'),
  );
  expect(design.fabric.device.layout.rows.slice(0, 2)).toMatchObject([
    { x: -20, siteCount: 10 },
    { x: 20, siteCount: 20 },
  ]);
});

test('a written design and placement read back the same', async () => {
  const made = generateRowDesign({ cells: 300, macros: 2 });
  const { design } = await readDesign(sourcesOf(writeBookshelfDesign(made)));
  for (const field of [
    'cellNames',
    'cellWidth',
    'cellKind',
    'pinCell',
    'pinDirection',
    'pinOffsetX',
    'netPinStart',
  ]) {
    expect(design.netlist[field], field).toEqual(made.netlist[field]);
  }
  const { placement } = await readPlacement(
    toSource('a.pl', writeBookshelfPlacement(made, made.given)),
    design,
  );
  expect(placement).toEqual(made.given);
});

test('a placement of another netlist is a warning', async () => {
  const { messages } = await readPlacement(
    toSource('old.pl', 'a 2 0 : N\ngone 4 0 : N\n'),
    (await read()).design,
  );
  expect(messages).toMatchObject([{ severity: 'warning', file: 'old.pl', line: 2 }]);
});

describe('refuses', () => {
  test.each([
    ['an unknown node', edited('tiny.nets', 'pad B', 'ghost B'), /tiny.nets:6: .*"ghost"/],
    [
      'a net that was cut short',
      edited('tiny.nets', / ram O.*\n/, ''),
      /tiny.nets:9: .*"bus" declares 3 pins but has 2/,
    ],
    ['too few nodes', edited('tiny.nodes', / strap.*\n/, ''), /declares 5 nodes but ends after 4/],
    ['a repeated node', edited('tiny.nodes', 'b[0]', 'a'), /tiny.nodes:6: .*"a" is declared twice/],
    ['a decimal comma', edited('tiny.nodes', '4.0', '4,0'), /tiny.nodes:5: .*width of "a".*"4,0"/],
    ['a terminal without a place', edited('tiny.pl', /pad.*\n/, ''), /"pad" has no position/],
    ['rows that overlap', edited('tiny.scl', 'Coordinate : 0', 'Coordinate : 5'), /overlaps/],
    ['an empty list of nets', { 'tiny.nets': '' }, /tiny.nets: .*empty/],
    ['a second placement', { 'other.pl': 'UCLA pl 1.0\na 0 0 : N\n' }, /--from/],
  ])('%s', async (_, changes, message) => {
    await expect(read(changes)).rejects.toThrow(message);
  });

  test.each(['tiny.nodes', 'tiny.nets', 'tiny.pl', 'tiny.scl', 'tiny.wts'])(
    'damage to %s clearly',
    async (file) => {
      await expectClearRefusals(FILES[file], (text) => read({ [file]: text }));
    },
  );
});
