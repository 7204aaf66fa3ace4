import { defineConfig } from '@playwright/test';
import { whyNoElectron } from './test/e2e/launch.ts';

// The list of results shows that a test was skipped, but not why.
if (whyNoElectron() && !process.env.TEST_WORKER_INDEX)
  console.log(`The Electron tests are skipped. ${whyNoElectron()}.`);

export default defineConfig({
  testDir: 'test/e2e',
  // Every test has a server and placer threads of its own, which is work enough for a small machine.
  workers: 1,
  timeout: 180_000,
  expect: { timeout: 30_000 },
  forbidOnly: !!process.env.CI,
  reporter: 'list',
  projects: [{ name: 'chromium' }, { name: 'electron' }],
});
