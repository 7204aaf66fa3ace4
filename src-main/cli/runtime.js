import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const SUPPORTED_MAJOR = 24;
const RESTARTED = 'FLOORWRIGHT_RESTARTED';
const require = createRequire(import.meta.url);

/** The Node that the optional dependencies bring for this platform. */
function bundledNode() {
  const { platform, arch } = process;
  const system =
    platform === 'win32' ? 'win' : platform === 'darwin' && arch === 'arm64' ? 'bin-darwin' : platform;
  try {
    const folder = dirname(require.resolve(`node-${system}-${arch}/package.json`));
    return [join(folder, 'bin', platform === 'win32' ? 'node.exe' : 'node')].find(existsSync);
  } catch {
    return undefined;
  }
}

function explain() {
  console.error(`Floorwright needs Node ${SUPPORTED_MAJOR} or newer, and this is Node ${process.versions.node}.
Install a newer Node, or install Floorwright with its optional dependencies, which bring one.`);
  process.exit(2);
}

function restart(node, script) {
  const child = require('node:child_process').spawn(node, [script, ...process.argv.slice(2)], {
    stdio: ['inherit', 'inherit', 'inherit', 'ipc'],
    env: { ...process.env, [RESTARTED]: '1' },
  });
  const signals = ['SIGINT', 'SIGTERM', 'SIGHUP'];
  for (const signal of signals) process.on(signal, () => child.kill(signal));
  child.on('error', explain);
  child.on('exit', (code, signal) => {
    for (const handled of signals) process.removeAllListeners(handled);
    if (signal) process.kill(process.pid, signal);
    else process.exit(code);
  });
}

/** If the process that restarted us is killed outright, we end too. */
function followParent() {
  delete process.env[RESTARTED];
  process.on('disconnect', () => process.kill(process.pid, 'SIGTERM'));
  process.channel?.unref();
}

/** Whether the script may go on. On an old Node it is started again on a new one, or the user is told why not. */
export function onSupportedNode(scriptUrl) {
  if (parseInt(process.versions.node) >= SUPPORTED_MAJOR) {
    if (process.env[RESTARTED]) followParent();
    return true;
  }
  const node = process.env[RESTARTED] ? undefined : bundledNode();
  if (node) restart(node, fileURLToPath(scriptUrl));
  else explain();
  return false;
}
