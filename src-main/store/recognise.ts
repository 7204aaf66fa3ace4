import { closeSync, openSync, readSync } from 'node:fs';
import { onFile, statOf } from './files.ts';
import { APPLICATION_ID } from './schema.ts';

export const PROJECT_EXTENSION = '.floorwright';

const SQLITE_MAGIC = 'SQLite format 3\0';
const APPLICATION_ID_OFFSET = 68;
const HEADER_BYTES = 100;

export function hasProjectHeader(bytes: Uint8Array): boolean {
  const header = Buffer.from(bytes.subarray(0, HEADER_BYTES));
  return (
    header.length === HEADER_BYTES &&
    header.toString('latin1').startsWith(SQLITE_MAGIC) &&
    header.readUInt32BE(APPLICATION_ID_OFFSET) === APPLICATION_ID
  );
}

/** Decided without SQLite, which might alter a database that is not ours. */
export function isProjectFile(path: string): boolean {
  if (!statOf(path)?.isFile()) return false;
  const header = Buffer.alloc(HEADER_BYTES);
  const file = onFile(path, 'read', () => openSync(path, 'r'));
  try {
    return hasProjectHeader(header.subarray(0, readSync(file, header)));
  } finally {
    closeSync(file);
  }
}

/** By content or by name, so that a damaged project is reported as one. */
export function isMeantAsProject(path: string): boolean {
  return path.toLowerCase().endsWith(PROJECT_EXTENSION) || isProjectFile(path);
}
