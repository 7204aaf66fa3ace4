import { Resvg } from '@resvg/resvg-wasm';
import { beforeAll, expect, it } from 'vitest';
import { constraintsSchema } from '../../../engine/constraints/schema.ts';
import { renderPng } from '../../../engine/formats/picture/png.ts';
import { slotBox } from '../../../engine/formats/picture/shapes.ts';
import { drawPicture } from '../../../engine/formats/picture/svg.ts';
import { generateKnownOptimum } from '../../../engine/generate/known-optimum.ts';
import { generateRowDesign } from '../../../engine/generate/row-design.ts';
import { contains, overlaps } from '../../../engine/model/geometry.ts';
import { CellKind } from '../../../engine/model/netlist.ts';

const none = constraintsSchema.parse({ version: 1 });

beforeAll(() => renderPng('<svg xmlns="http://www.w3.org/2000/svg" width="1" height="1"/>'));

it.each([
  ['shapes', 400],
  ['a bitmap', 22_500],
])('draws cells as %s where they are, with y upwards', (_, cells) => {
  const { design, optimal } = generateKnownOptimum({ cells, utilisation: 0.25 });
  const colouring = { colourOf: () => '#ff0000', legend: [] };
  const svg = drawPicture({ design, placement: optimal, constraints: none, colouring, sidePixels: 520 });
  const { pixels, width, height } = new Resvg(svg).render();
  const isRed = (across, down) =>
    pixels[4 * (Math.floor(down * height) * width + Math.floor(across * width)) + 1] < 140;
  expect([isRed(0.25, 0.75), isRed(0.75, 0.75), isRed(0.25, 0.25)]).toEqual([true, false, false]);
});

it('labels macros and regions with any name, and renders them as a PNG', async () => {
  const design = generateRowDesign({ cells: 300, macros: 1, macroShare: 0.4 });
  const macro = design.netlist.cellKind.indexOf(CellKind.macro);
  design.netlist.cellNames[macro] = '<a href="x">&\u0000';
  design.given.x[macro] = 12;
  const constraints = constraintsSchema.parse({
    version: 1,
    regions: [{ name: ']]><g>', rects: [[12, 12, 99, 99]] }],
  });
  const svg = drawPicture({ design, placement: design.given, constraints, sidePixels: 500 });
  expect(svg).toContain('>&#60;a href=&#34;x&#34;&#62;&#38;\ufffd</text>');
  expect(svg).toContain('>]]&#62;&#60;g&#62;</text>');
  expect(Buffer.from(await renderPng(svg)).toString('latin1', 1, 4)).toBe('PNG');
});

it('gives every slot of a site its own box inside it', () => {
  const site = { name: 'slice', width: 1, height: 2, capacity: [16, 0, 9, 1] };
  const slots = site.capacity.flatMap((count, resource) =>
    Array.from({ length: count }, (_, slot) => slotBox(site, 3, 5, resource, slot)),
  );
  const shrunk = slots.map(([x0, y0, x1, y1]) => [x0, y0, x1 - 1e-9, y1 - 1e-9]);
  expect(slots.every((box) => contains([3, 5, 4, 7], box))).toBe(true);
  expect(shrunk.filter((box, index) => shrunk.slice(0, index).some((other) => overlaps(box, other)))).toEqual(
    [],
  );
});

it('colours a module that holds most of the design by its parts', () => {
  const leaf = (name) => ({ name, weight: 1 });
  const modules = [{ name: 'soc', weight: 9, children: ['cpu', 'dma', 'ram'].map(leaf) }, leaf('pll')];
  const design = generateRowDesign({ cells: 300, modules, pads: 0 });
  const legend = drawPicture({ design, placement: design.given, constraints: none }).matchAll(
    /<\/rect><text[^>]*>([^<]*)/g,
  );
  expect(Array.from(legend, (entry) => entry[1])).toEqual(['pll', 'soc/cpu', 'soc/dma', 'soc/ram']);
});
