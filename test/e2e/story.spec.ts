import { findCell } from '../../engine/model/netlist.ts';
import { expect, expectAccessible, SAMPLES, test } from './fixture.ts';

/** In the page: counts the different pictures that the canvas shows while a run is under way. */
function watchPictures(stage) {
  const canvas = stage.querySelector('canvas');
  window.pictures = new Set();
  setInterval(() => {
    if (!document.querySelector('footer progress')) return;
    const { data } = canvas.getContext('2d').getImageData(0, canvas.height >> 1, canvas.width, 1);
    window.pictures.add(data.join());
  }, 30);
}

test('pin a macro, place, quit, and find everything there on reopening', async ({ app }) => {
  await app.openSample(SAMPLES.rows);
  const at = await app.core();
  await app.tab('Macros');
  await app.drag(app.page.getByRole('option', { name: 'sram/bank0' }), at(0.2, 0.8));
  const { pins } = await app.edited('Pin bank0');
  expect(pins).toMatchObject([{ cell: 'sram/bank0', orientation: 'N' }]);
  expect(Math.abs((await app.centreOf('sram/bank0'))[0] - at(0.2, 0.8)[0])).toBeLessThan(3);

  await app.canvas.evaluate(watchPictures);
  const run = await app.run('Place');
  expect(run.metrics.legal).toBe(true);
  expect(await app.page.evaluate(() => window.pictures.size)).toBeGreaterThan(2);
  const [{ netlist }, { x, y }] = [await app.design(), await app.placement()];
  const cell = findCell(netlist, 'sram/bank0');
  expect([x[cell], y[cell]]).toEqual([pins[0].x, pins[0].y]);

  await app.canvas.focus();
  await app.press('2', 'z');
  await expect.poll(async () => (await app.api.view())?.camera).toBeTruthy();
  const [inView, wirelength] = [await app.inView(), await app.status.getByText('Wirelength').textContent()];
  await app.quit();

  await app.start();
  await app.button('mini-soc', { exact: false }).first().click();
  await expect(app.status).toContainText(wirelength);
  await expect(app.inspector.getByRole('heading', { name: 'sram/bank0' })).toBeVisible();
  await expect(app.inspector.getByLabel('Pinned')).toBeChecked();
  await expect(app.page.getByRole('tab', { name: 'Macros' })).toHaveAttribute('aria-selected', 'true');
  expect(await app.inView()).toEqual(inView);
  await expectAccessible(app);

  await app.press('ControlOrMeta+z');
  await expect(app.inspector.getByLabel('Pinned')).not.toBeChecked();
  await expect.poll(app.constraints).toMatchObject({ pins: [] });
});
