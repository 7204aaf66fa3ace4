import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { writeContestDesign } from '../../engine/formats/ispd/write.ts';
import { generateUltrascaleDesign, smallDevice } from '../../engine/generate/ultrascale-design.ts';
import { CellKind, findCell } from '../../engine/model/netlist.ts';
import { siteTypeAt } from '../../engine/model/site-grid.ts';
import { expect, expectAccessible, SAMPLES, test } from './fixture.ts';

test('an ASIC: ports stay on the edge, and a clock gets its timing and area', async ({ app }) => {
  await app.openSample(SAMPLES.asic);
  const [at, { fabric }] = [await app.core(), await app.design()];
  await app.tab('Macros');
  await app.button('Ports').click();
  await app.drag(app.page.getByRole('option', { name: 'start', exact: true }), at(0.1, 0.5));
  const { core } = fabric.device;
  const [port] = (await app.edited('Pin start')).pins;
  expect(port.x).toBeLessThan(core[0]);
  await app.drag(await app.centreOf('start'), at(0.5, 0.95));
  await expect.poll(async () => (await app.constraints()).pins[0].y).toBeGreaterThan(core[3]);

  await app.press('c');
  await expect(app.inspector).toContainText(/Clock · \d+ loads/);
  await app.type('Frequency', 200);
  await app.type('Uncertainty', 0.1);
  await app.type('Add to the input delays', 'sta*');
  await app.type('Delay of sta*', 0.5);
  await app.inspector.getByLabel('False path from').fill('write');
  await app.press('Enter');
  await app.type('Name', 'main');
  await app.drag(at(0.1, 0.1), at(0.9, 0.9));
  const { clocks, inputDelays, falsePaths } = await app.edited('Confine main');
  expect(clocks).toMatchObject([
    { name: 'main', periodNs: 5, uncertaintyNs: 0.1, rects: [expect.anything()] },
  ]);
  expect(inputDelays.at(-1)).toEqual({ ports: ['sta*'], clock: 'main', delayNs: 0.5 });
  expect(falsePaths).toEqual([{ from: { ports: ['write'] } }]);
  await expectAccessible(app);
});

test('an FPGA: blocks snap to their columns, cascades move as one, and clocks take clock regions', async ({
  app,
}) => {
  const made = generateUltrascaleDesign({ cells: 2500, clocks: 3, device: smallDevice(2, 2), dsps: 0.004 });
  const files = Object.entries(writeContestDesign(made));
  for (const [file, text] of files) writeFileSync(join(app.home, file), text);
  await app.start(join(app.home, files[0][0]));
  const [at, { netlist, fabric }] = [await app.core(), await app.design()];
  const { layout } = fabric.device;
  const cascade = fabric.groups.find(({ cells }) => netlist.cellKind[cells[0]] === CellKind.macro);
  const [root, second] = Array.from(cascade.cells, (cell) => netlist.cellNames[cell]);

  await app.tab('Macros');
  await app.page.getByLabel('Search the macros').fill(second);
  await app.drag(app.page.getByRole('listbox', { name: 'Macros' }).getByRole('option').first(), at(0.2, 0.2));
  const [first] = (await app.edited('Pin')).pins;
  expect(first.cell).toBe(root);
  expect(
    siteTypeAt(layout, first.x, first.y).capacity[fabric.needs.resource[findCell(netlist, root)]],
  ).toBeGreaterThan(0);
  await expect(app.inspector).toContainText(`Cascade of ${cascade.cells.length} cells`);
  await app.press('ArrowRight');
  const [nudged] = (await app.edited('Nudge')).pins;
  expect(nudged.x).toBeGreaterThan(first.x + 1);
  await app.drag(await app.centreOf(second), at(0.2, 0.6));
  expect((await app.edited('Pin')).pins).toMatchObject([{ cell: root, x: first.x }]);
  await app.press('Delete');

  await app.press('c');
  await app.click(at(0.25, 0.25));
  await app.click(at(0.75, 0.25));
  await app.click(at(0.75, 0.75));
  await app.click(at(0.75, 0.75));
  const lower = layout.clockRules.regions.filter(({ rect }) => rect[1] === 0).map(({ rect }) => rect);
  await expect.poll(app.constraints).toMatchObject({ pins: [], clocks: [{ rects: lower }] });
  expect((await app.run('Place')).metrics.legal).toBe(true);
});
