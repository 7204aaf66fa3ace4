import { overlaps } from '../../engine/model/geometry.ts';
import { expect, expectAccessible, SAMPLES, test } from './fixture.ts';

const BANKS = ['sram/bank0', 'sram/bank1', 'sram/bank2', 'sram/bank3'];

test('macros by mouse and keys', async ({ app }) => {
  await app.openSample(SAMPLES.rows);
  const at = await app.core();
  const pinOf = async (name) => (await app.constraints()).pins.find(({ cell }) => cell === name);
  const inTray = (name) => app.page.getByRole('listbox', { name: 'Macros' }).getByRole('option', { name });
  const boxesOfBanks = () => Promise.all(BANKS.map((name) => app.boxOf(name)));
  await app.tab('Macros');
  await app.drag(inTray(BANKS[0]), at(0.2, 0.5));
  await app.edited('Pin bank0');

  await test.step('an illegal spot gives its reason and changes nothing', async () => {
    await app.hold(inTray(BANKS[1]), at(0.23, 0.52));
    await expect(app.readout).toContainText('overlaps the pinned "sram/bank0"');
    await app.drop();
    await expect(app.page.getByText('Nothing was moved.')).toBeVisible();
    expect(await pinOf(BANKS[1])).toBeUndefined();
  });

  await test.step('Escape cancels a drag', async () => {
    const before = await app.constraints();
    await app.hold(await app.centreOf(BANKS[0]), at(0.7, 0.7));
    await expect(app.readout).toBeVisible();
    await app.press('Escape');
    await expect(app.readout).toBeHidden();
    await app.drop();
    expect(await app.constraints()).toEqual(before);
  });

  await test.step('a near edge attracts, and a narrow gap is a sliver', async () => {
    const [x0, y0, x1, y1] = await app.boxOf(BANKS[0]);
    const beside = (gap) => [x1 + gap + (x1 - x0) / 2, (y0 + y1) / 2];
    await app.hold(inTray(BANKS[1]), beside(22));
    await expect(app.readout).toContainText('Leaves 1 sliver');
    await app.withKey('Alt', async () => {
      await app.hover(beside(-3));
      await expect(app.readout).toContainText('overlaps');
    });
    await app.hover(beside(5));
    await app.drop();
    await app.edited('Pin bank1');
    expect(await pinOf(BANKS[1])).toMatchObject({ x: x1, y: y0 });
  });

  await test.step('nudge, flip, typed coordinates and halo', async () => {
    const { x, y } = await pinOf(BANKS[1]);
    await app.press('Shift+ArrowRight', 'ArrowUp', 'Shift+H');
    await app.edited('Flip bank1');
    expect(await pinOf(BANKS[1])).toMatchObject({ x: x + 10, y: y + 12, orientation: 'FN' });
    await app.tab('Problems');
    await expect(app.page.getByRole('option', { name: /sliver 10 units wide/ })).toBeVisible();
    await app.type('X', 500);
    await app.type('Y', 125);
    await app.type('Halo left', 8);
    const { halos } = await app.edited('halo');
    expect(await pinOf(BANKS[1])).toMatchObject({ x: 500, y: 120 });
    expect(halos).toEqual([{ cells: [BANKS[1]], halo: { left: 8, bottom: 0, right: 0, top: 0 } }]);
  });

  await test.step('a pattern selects, and an array places', async () => {
    await app.palette('sram/bank*');
    await app.press('Shift+A');
    await app.page.getByRole('dialog').getByLabel('Columns').fill('2');
    await app.button('Arrange').click();
    await app.edited('Arrange 4 cells');
    const [first, right, above, last] = await boxesOfBanks();
    expect([right[0], right[1], above[0], above[1]]).toEqual([first[2] + 8, first[1], first[0], first[3]]);
    expect([last[0], last[1]]).toEqual([right[0], above[1]]);
  });

  await test.step('select by box, align, distribute, unpin, and undo each in one step', async () => {
    for (const [index, [across, up]] of [
      [0.85, 0.8],
      [0.3, 0.85],
      [0.1, 0.75],
    ].entries()) {
      await app.canvas.focus();
      await app.press('f', 'Escape');
      await app.drag(await app.centreOf(BANKS[index + 1]), at(across, up));
      await app.edited(`Pin bank${index + 1}`);
    }
    await app.drag(at(0.005, 0.995), at(0.995, 0.6));
    await expect(app.inspector).toContainText('3 macros');
    await app.button('Align bottom').click();
    await app.button('Distribute horizontally').click();
    await app.edited('Distribute 3 cells');
    const [, right, middle, left] = await boxesOfBanks();
    expect([right[1], middle[1]]).toEqual([left[1], left[1]]);
    expect(Math.abs(right[0] - middle[2] - (middle[0] - left[2]))).toBeLessThanOrEqual(1);
    await app.click(await app.centreOf(BANKS[2]), { button: 'right' });
    await app.page.getByRole('menuitem', { name: 'Unpin' }).click();
    expect((await app.edited('Unpin 3 cells')).pins).toHaveLength(1);
    await app.press('ControlOrMeta+z');
    expect((await app.edited('Distribute')).pins).toHaveLength(4);
  });

  await test.step('Enter brings a macro out of the tray', async () => {
    await inTray('dma/fifo0').click();
    await app.press('Enter');
    await app.edited('Pin fifo0');
    const box = await app.boxOf('dma/fifo0');
    expect((await boxesOfBanks()).filter((bank) => overlaps(bank, box))).toEqual([]);
  });

  await test.step('the ruler measures from edge to edge', async () => {
    const [x0, y0, x1, y1] = await app.boxOf(BANKS[0]);
    await app.press('m');
    await app.hold([x0 + 2, y0 + 2], [x1 - 2, y1 - 2]);
    await expect(app.readout).toContainText(`Δx ${x1 - x0} units · Δy ${y1 - y0} units`);
    await app.drop();
  });

  await test.step('the wheel zooms about the pointer, and the minimap and space pan', async () => {
    const spot = at(0.3, 0.3);
    const before = await app.pixelOf(spot);
    await app.hover(spot);
    await app.page.mouse.wheel(0, -640);
    await expect(app.status).toContainText('400%');
    expect(Math.hypot(...(await app.pixelOf(spot)).map((pixel, axis) => pixel - before[axis]))).toBeLessThan(
      5,
    );
    await app.withKey(' ', () => app.drag(spot, at(0.35, 0.3)));
    expect((await app.pixelOf(spot))[0]).toBeGreaterThan(before[0] + 50);
    await app.click(app.page.getByRole('img', { name: 'Minimap' }));
    const [x0, , x1] = await app.inView();
    expect(Math.abs((x0 + x1) / 2 - at(0.5, 0.5)[0])).toBeLessThan(10);
  });

  await app.palette('Dark theme');
  await expect(app.page.locator('html')).toHaveAttribute('data-theme', 'dark');
  await app.tab('Layers');
  await app.press('ControlOrMeta+k');
  await expectAccessible(app);
});
