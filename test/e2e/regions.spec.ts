import { contains } from '../../engine/model/geometry.ts';
import { expect, expectAccessible, SAMPLES, test } from './fixture.ts';

const middleOf = ([x0, y0, x1, y1]) => [(x0 + x1) / 2, (y0 + y1) / 2];

test('regions and keep-outs, and the loop of edit and update', async ({ app }) => {
  await app.openSample(SAMPLES.rows);
  const at = await app.core();
  const module = (name) => app.page.getByRole('treeitem', { name });
  const fullness = async () => Number(await app.readout.getByRole('meter').getAttribute('aria-valuenow'));
  let rect;

  await test.step('a dropped module gets a region of the right size', async () => {
    await app.hold(module('cpu'), at(0.3, 0.3));
    expect(await fullness()).toBeGreaterThan(60);
    expect(await fullness()).toBeLessThan(80);
    await app.drop();
    const { regions } = await app.edited('Add region cpu');
    expect(regions).toMatchObject([{ name: 'cpu', modules: ['cpu'] }]);
    [rect] = regions[0].rects;
  });

  await test.step('a region made too small is a problem at once', async () => {
    await app.hold([rect[2], rect[3]], middleOf(rect));
    expect(await fullness()).toBe(100);
    await app.drop();
    await app.edited('Resize cpu');
    await app.press('Escape');
    await app.button('Details').click();
    await app.page.getByRole('listbox', { name: 'Problems' }).getByRole('option').first().click();
    await expect(app.inspector.getByRole('heading', { name: 'cpu' })).toBeVisible();
    expect(contains(await app.inView(), [...at(0, 0), ...at(1, 1)])).toBe(false);
    await app.press('ControlOrMeta+z', 'f');
    await expect(app.page.getByText('No problems.')).toBeVisible();
  });

  await test.step('it moves whole, and takes a second rectangle', async () => {
    await app.drag(middleOf(rect), [middleOf(rect)[0], middleOf(rect)[1] + 24]);
    expect((await app.edited('Move cpu')).regions[0].rects).toEqual([
      [rect[0], rect[1] + 24, rect[2], rect[3] + 24],
    ]);
    await app.press('r');
    await app.withKey('Shift', () => app.drag(at(0.5, 0.2), at(0.7, 0.3)));
    expect((await app.edited('Extend cpu')).regions[0].rects).toHaveLength(2);
  });

  await test.step('a drawn region takes members by pattern, and names near matches', async () => {
    await app.press('Escape', 'r');
    await app.drag(at(0.65, 0.6), at(0.98, 0.98));
    await app.type('Add members', 'dmaa/*');
    await expect(app.inspector).toContainText('Near matches: "dma/');
    await app.button('Remove dmaa/*').click();
    await app.type('Add members', 'dma/*');
    await app.inspector.getByLabel('Members must stay in').uncheck();
    await app.type('Name', 'engine');
    const { regions } = await app.edited('Rename region to engine');
    expect(regions[1]).toMatchObject({ name: 'engine', cells: ['dma/*'], soft: true });
    await expectAccessible(app);
  });

  await test.step('a keep-out is drawn, and a run meets them all', async () => {
    await app.button('Keep-out tool').click();
    await app.drag(at(0.02, 0.98), at(0.15, 0.88));
    await app.edited('Add keep-out');
    expect((await app.run('Place')).metrics.legal).toBe(true);
    await app.tab('Constraints');
    await expect(
      app.page.getByRole('option', { name: /^(cpu|keepout)/ }).getByRole('img', { name: 'met' }),
    ).toHaveCount(2);
  });

  await test.step('the tree follows the canvas, and a module can be locked', async () => {
    await app.tab('Hierarchy');
    await app.click(await app.centreOf('sram/bank0'));
    await expect(module('sram')).toHaveAttribute('aria-selected', 'true');
    await module('video').click();
    await app.button('Lock').click();
    await expect(module('video').getByRole('img', { name: 'locked' })).toBeVisible();
  });

  await test.step('live mode previews an edit, and adds a run only when asked', async () => {
    await app.button('Live').click();
    await app.hold(await app.centreOf('dcache/tags0'), at(0.9, 0.1));
    await expect(app.readout).toContainText(/Wirelength [+-]\d/);
    await app.drop();
    await expect(app.status).toContainText('Preview');
    expect((await app.project()).runs).toHaveLength(1);
    const { kind, settings, metrics } = await app.run('Keep');
    expect([kind, metrics.legal, settings.update.lock]).toEqual(['update', true, { modules: ['video'] }]);
    await app.button('Live').click();
  });

  await test.step('a marked area is re-placed alone', async () => {
    await app.press('a');
    await app.drag(at(0.3, 0.3), at(0.5, 0.5));
    const { metrics, settings } = await app.run('Re-place');
    expect(settings.update.replace.rects).toHaveLength(1);
    expect(metrics.moved).toBeGreaterThan(0);
    expect(metrics.moved).toBeLessThan(1000);
  });

  await app.palette('Suggest floorplan');
  expect((await app.edited(/suggest/i)).pins).toHaveLength(13);
});
