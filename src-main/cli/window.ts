// The commands that show the window: in Electron, or in a browser.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createRequire } from 'node:module';
import type { Command } from 'commander';
import { didYouMean } from '../../engine/constraints/match.ts';
import { INSTALLATION_FOLDER, RENDERER_FOLDER } from '../jobs/installation.ts';
import { serve } from '../serve/serve.ts';
import { statOf } from '../store/files.ts';
import { Home } from '../workbench/home.ts';
import { Workbench } from '../workbench/workbench.ts';
import { filesAt, importOptionsFrom, usageError, type Options } from './options.ts';
import { Terminal } from './terminal.ts';

/** Electron that ends badly this soon never showed a window. */
const START_UP_MS = 10_000;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'];

export async function serveCommand(inputs: string[], options: Options & { port?: number }): Promise<void> {
  const terminal = new Terminal(options);
  const workbench = new Workbench({ home: new Home() });
  const stopped = new Promise((stop) => STOP_SIGNALS.forEach((signal) => process.on(signal, stop)));
  const closed = stopped.then(() => workbench.close());
  try {
    if (inputs.length > 0)
      await workbench.open(filesAt([...inputs, ...(options.constraints ?? [])]), importOptionsFrom(options));
    const server = await serve(workbench, options.port ?? 0);
    if (!statOf(RENDERER_FOLDER)) terminal.note('The window is not built. Run "npm run build".');
    terminal.result({ address: server.address }, server.address);
    terminal.note('Open that address in a browser. Ctrl-C stops the server.');
    await closed;
    await server.close();
  } finally {
    await workbench.close();
  }
}

/** Resolves when the window is closed, or with the reason that there can be none. */
async function showInElectron(inputs: string[]): Promise<string | undefined> {
  const hasDisplay = process.platform !== 'linux' || process.env.DISPLAY || process.env.WAYLAND_DISPLAY;
  if (!hasDisplay) return 'There is no display';
  let electron: string;
  try {
    // The package fetches its binary on first use, and gives its path.
    electron = createRequire(import.meta.url)('electron') as string;
  } catch {
    return "Electron's binary is not available";
  }
  const started = performance.now();
  const env = { ...process.env, ELECTRON_RUN_AS_NODE: undefined };
  const child = spawn(electron, [INSTALLATION_FOLDER, ...inputs], { stdio: 'inherit', env });
  const stop = (): boolean => child.kill();
  process.once('SIGTERM', stop);
  const code = await once(child, 'exit').then(
    ([status]: unknown[]) => status,
    () => 1,
  );
  process.off('SIGTERM', stop);
  const failedToStart = code !== 0 && !child.killed && performance.now() - started < START_UP_MS;
  return failedToStart ? 'Electron could not start' : undefined;
}

export async function windowCommand(inputs: string[], _options: unknown, program: Command): Promise<void> {
  const missing = inputs.find((input) => !statOf(input));
  if (missing !== undefined) {
    const hint = didYouMean(
      program.commands.map((command) => command.name()),
      missing,
    );
    throw usageError(`"${missing}" is neither a file nor a command.`, hint || 'See --help.');
  }
  const obstacle = await showInElectron(inputs);
  if (obstacle === undefined) return;
  new Terminal({}).note(`${obstacle}, so the same window is served to a browser instead.`);
  await serveCommand(inputs, {});
}
