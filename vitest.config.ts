import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// Every test file, worker and command would otherwise strip and compile the same sources again.
process.env.NODE_COMPILE_CACHE ??= fileURLToPath(new URL('node_modules/.cache/compiled', import.meta.url));

export default defineConfig(({ mode }) => ({
  test: {
    // The tests of shipping install packages, so `npm run test:package` runs them apart.
    include: [mode === 'package' ? 'test/shipping/*.check.ts' : 'test/**/*.test.ts'],
    testTimeout: mode === 'package' ? 900_000 : 120_000,
    hookTimeout: 120_000,
    maxWorkers: '100%',
    // Node runs the TypeScript itself: Vite's module runner would slow every inner loop several times.
    experimental: { viteModuleRunner: false, nodeLoader: false },
  },
}));
