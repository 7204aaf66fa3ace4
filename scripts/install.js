// Makes a fresh clone ready, and does nothing if it is: `node scripts/install.js [--test-tools]`.
// It runs before any dependency is there, on Node 20.

import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

/** On Windows npm and npx are batch files, which only a shell starts. */
function succeeds(command) {
  console.error(`> ${command}`);
  return spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] }).status === 0;
}

function fail(message) {
  console.error(message);
  process.exit(1);
}

const packagesIn = (lock) => (existsSync(lock) ? JSON.parse(readFileSync(lock, 'utf8')).packages : {});

function hasDependencies() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(
    ([path, { version, optional, devOptional }]) =>
      !path || optional || devOptional || installed[path]?.version === version,
  );
}

const isOnPath = (program) =>
  process.env.PATH.split(delimiter).some((folder) => existsSync(join(folder, program)));

function installChromium() {
  if (process.env.CHROMIUM || ['chromium', 'chromium-browser', 'google-chrome'].some(isOnPath)) return true;
  const mayUseApt = isOnPath('apt-get') && process.getuid?.() === 0;
  if (mayUseApt && succeeds('apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium'))
    return true;
  return succeeds('npx playwright install chromium');
}

if (!hasDependencies() && !succeeds('npm ci --include=dev --ignore-scripts --loglevel=error')) {
  fail('The dependencies could not be installed.');
}
if (process.argv.includes('--test-tools') && !installChromium()) {
  fail('The browser tests need Chromium. Install it, or set CHROMIUM to its path.');
}
