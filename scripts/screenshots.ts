// Makes the pictures in docs/images by working the built application: `node scripts/screenshots.ts`.

import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Driver, SAMPLES } from '../test/e2e/driver.ts';
import { launchChromium, launchServed, ROOT } from '../test/e2e/launch.ts';

const FOLDER = join(ROOT, 'docs', 'images');
const SETTLE_MS = 700;

const browser = await launchChromium(['--disable-lcd-text']);
const home = mkdtempSync(join(tmpdir(), 'floorwright-'));
const app = new Driver((paths) => launchServed(browser, home, paths), home);

async function shoot(name) {
  await app.page.waitForTimeout(SETTLE_MS);
  await app.page.screenshot({ path: join(FOLDER, `${name}.png`) });
}

/** The steps of docs/guide.md. */
async function walkTheGuide() {
  await app.openSample(SAMPLES.rows);
  const at = await app.core();
  const inTray = (name) => app.page.getByRole('listbox', { name: 'Macros' }).getByRole('option', { name });
  await app.tab('Macros');
  await app.drag(inTray('sram/bank0'), at(0.03, 0.95));
  await app.edited('Pin bank0');
  await app.hold(inTray('sram/bank1'), at(0.15, 0.85));
  await shoot('guide-pin');
  await app.press('Escape');
  await app.drop();
  await app.palette('sram/bank*');
  await app.press('Shift+A');
  await app.page.getByRole('dialog').getByLabel('Columns').fill('4');
  await app.button('Arrange').click();
  await app.edited('Arrange');
  await app.canvas.focus();
  await app.press('Escape', 'f');
  await app.run('Place');

  await app.tab('Hierarchy');
  await app.hold(app.page.getByRole('treeitem', { name: 'cpu' }), at(0.8, 0.2));
  await app.drop();
  await app.edited('Add region cpu');
  await app.press('Escape', 'k');
  await app.drag(at(0, 0), at(0.14, 0.12));
  await app.press('Escape');
  await app.run('Place');
  const [, y0, , y1] = (await app.constraints()).regions[0].rects[0];
  await app.page.emulateMedia({ colorScheme: 'dark' });
  await app.click([at(0.8, 0)[0], y1]);
  await app.hold([at(0.8, 0)[0], y1], [at(0.8, 0)[0], y0 + 0.62 * (y1 - y0)]);
  await shoot('guide-region');
  await app.press('Escape');
  await app.drop();

  await app.hold(await app.centreOf('dma/fifo0'), at(0.3, 0.5));
  await shoot('guide-move');
  await app.drop();
  await app.run('Update');
  await app.press('Escape');
  await app.palette('dma/fifo0');
  await app.press('f');
  await app.page.mouse.move(0, 0);
  await shoot('window');

  await app.page.emulateMedia({ colorScheme: 'light' });
  await app.press('Escape', 'd');
  await app.button('Overlay').click();
  await shoot('diff');
}

async function showTiming() {
  await app.openSample(SAMPLES.ice40);
  await app.run('Place');
  await app.tab('Timing');
  await app.tab('Layers');
  await app.button('Slack').click();
  await app.page.getByRole('region', { name: 'Results' }).getByText('/RCLK').first().click();
  await shoot('guide-timing');
}

try {
  mkdirSync(FOLDER, { recursive: true });
  await walkTheGuide();
  await app.api.close();
  await showTiming();
} finally {
  await app.quit();
  await browser.close();
  rmSync(home, { recursive: true, force: true });
}
