// `app` is a Driver of the real application, with a home folder of its own. Each test runs in Chromium
// through `floorwright serve`, and again in Electron where its binary is present.

import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import AxeBuilder from '@axe-core/playwright';
import { test as base, expect } from '@playwright/test';
import { Driver } from './driver.ts';
import { launchChromium, launchDesktop, launchServed, whyNoElectron } from './launch.ts';

export { SAMPLES } from './driver.ts';
export { expect };

export const test = base.extend({
  chromium: [
    // eslint-disable-next-line no-empty-pattern -- Playwright reads a fixture's needs from the pattern
    async ({}, use, { project }) => {
      const browser = project.name === 'chromium' ? await launchChromium() : undefined;
      await use(browser);
      await browser?.close();
    },
    { scope: 'worker' },
  ],

  async app({ chromium }, use, info) {
    info.skip(!chromium && !!whyNoElectron(), whyNoElectron());
    const home = mkdtempSync(join(tmpdir(), 'floorwright-e2e-'));
    const app = new Driver(
      (paths) => (chromium ? launchServed(chromium, home, paths) : launchDesktop(home, paths)),
      home,
    );
    await use(app);
    if (info.status !== info.expectedStatus)
      await app.page?.screenshot({ path: info.outputPath('failure.png') }).catch(() => {});
    await app.quit();
    rmSync(home, { recursive: true, force: true });
    expect(app.errors).toEqual([]);
  },
});

/** Fails on anything serious or critical that axe finds in the window as it is now. */
export async function expectAccessible({ page }) {
  const { violations } = await new AxeBuilder({ page })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] })
    .analyze();
  const serious = violations.filter(({ impact }) => impact === 'serious' || impact === 'critical');
  expect(serious.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`))).toEqual([]);
}
