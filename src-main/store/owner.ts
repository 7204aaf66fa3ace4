// Work in progress is marked with its process. Whether it was cut off is decided on reading, without a write.

import { readFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { errorCodeOf } from './files.ts';

/** In /proc/PID/stat, counted from the field after the command's name. */
const STATE_FIELD = 0;
const START_TIME_FIELD = 19;

/** Undefined for a process that has ended. On Linux it also tells a process from a later one of its number. */
function identityOf(pid: number): string | undefined {
  try {
    if (process.platform !== 'linux') return process.kill(pid, 0) && '';
    const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
    const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
    return fields[STATE_FIELD] === 'Z' ? undefined : fields[START_TIME_FIELD];
  } catch (error) {
    return errorCodeOf(error) === 'EPERM' ? '' : undefined;
  }
}

const ownerFor = (pid: number): string => `${pid} ${identityOf(pid)} ${hostname()}`;

export const THIS_PROCESS = ownerFor(process.pid);

/** A process on another host cannot be seen, and counts as ended. */
export function isAtWork(owner: string | undefined): boolean {
  if (owner === undefined) return false;
  const pid = parseInt(owner);
  return owner === THIS_PROCESS || (pid > 0 && identityOf(pid) !== undefined && owner === ownerFor(pid));
}
