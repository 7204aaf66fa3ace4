#!/usr/bin/env node
// Starts the built command line. This file and runtime.js must load on Node 20.

import { existsSync } from 'node:fs';
import module from 'node:module';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { onSupportedNode } from './runtime.js';

const bundle = new URL('../../dist/main/cli.js', import.meta.url);

if (onSupportedNode(import.meta.url)) {
  // Not in the shared temporary folder, where another user could plant code. Workers find it by the variable.
  const cache = join(process.env.XDG_CACHE_HOME || join(homedir(), '.cache'), 'floorwright');
  module.enableCompileCache((process.env.NODE_COMPILE_CACHE ??= cache));
  if (!existsSync(bundle)) {
    // A checkout that was installed without running scripts.
    const { spawnSync } = await import('node:child_process');
    const build = fileURLToPath(new URL('../../scripts/build.js', import.meta.url));
    if (spawnSync(process.execPath, [build], { stdio: ['ignore', 2, 2] }).status !== 0) process.exit(3);
  }
  await import(bundle.href);
}
