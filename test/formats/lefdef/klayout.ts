import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

const SCRIPT = fileURLToPath(new URL('./klayout-outlines.py', import.meta.url));

export const hasKLayout = spawnSync('which', ['klayout']).status === 0;

/** The outline of each component, in database units, as KLayout reads the DEF. */
export function readWithKLayout(def, lefs, units) {
  const request = `request=${JSON.stringify({ def, lefs, units })}`;
  const run = spawnSync('klayout', ['-b', '-rd', request, '-r', SCRIPT], {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (run.status !== 0) throw new Error(`KLayout cannot read ${def}:\n${run.stderr}`);
  return JSON.parse(run.stdout.trim().split('\n').at(-1));
}
