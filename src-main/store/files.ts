import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { InputError } from '../../engine/model/messages.ts';

const NOT_ALLOWED = ['permission is denied', 'Check its permissions, or choose another place.'] as const;
const NO_ROOM = ['the disk is full', 'Free some space and try again.'] as const;
const CAUSES: Record<string, readonly [cause: string, remedy: string]> = {
  ENOENT: ['there is no such file or folder', 'Check the path.'],
  ENOTDIR: ['part of the path is not a folder', 'Check the path.'],
  EISDIR: ['it is a folder', 'Give the path of a file.'],
  EACCES: NOT_ALLOWED,
  EPERM: NOT_ALLOWED,
  EROFS: ['the disk is read-only', 'Choose another place.'],
  ENOSPC: NO_ROOM,
  EDQUOT: NO_ROOM,
  EFBIG: ['it would be larger than the system allows', 'Choose another disk, or raise the limit.'],
  ERR_FS_FILE_TOO_LARGE: ['it is larger than 2 GB', 'Leave out what placement does not need.'],
};

export function errorCodeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** Does something to a file, and turns the system's refusal into a message. */
export function onFile<Result>(path: string, action: 'read' | 'written', work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const code = errorCodeOf(error);
    if (code === undefined) throw error;
    const [cause, remedy] = CAUSES[code] ?? [`the system reports ${code}`, 'Check the path and the disk.'];
    throw new InputError({
      code: action === 'read' ? 'file.unreadable' : 'file.unwritable',
      file: path,
      text: `It cannot be ${action}: ${cause}.`,
      remedy,
    });
  }
}

/** Undefined for whatever cannot be seen. */
export function statOf(path: string): fs.Stats | undefined {
  try {
    return fs.statSync(path);
  } catch {
    return undefined;
  }
}

export function isSameFile(one: string, other: string): boolean {
  const [a, b] = [statOf(one), statOf(other)];
  return Boolean(a?.isFile() && b && fs.realpathSync.native(one) === fs.realpathSync.native(other));
}

/** Refuses before long work what would be refused after it. */
export function requireWritable(path: string): void {
  onFile(path, 'written', () => {
    if (statOf(path)?.isDirectory()) throw Object.assign(new Error(path), { code: 'EISDIR' });
    fs.accessSync(statOf(path) ? path : dirname(path), fs.constants.W_OK);
  });
}

/** Lets `fill` make the file under another name, so that `path` is never seen half written. */
export function replaceFile(path: string, fill: (draft: string) => void): void {
  const target = statOf(path) ? fs.realpathSync(path) : path;
  const draft = join(
    dirname(target),
    `.${basename(target).slice(0, 60)}.${Math.random().toString(36).slice(2)}`,
  );
  try {
    fill(draft);
    onFile(path, 'written', () => fs.renameSync(draft, target));
  } catch (error) {
    if (statOf(draft)) fs.rmSync(draft);
    throw error;
  }
}

/** Writes all or nothing. A path that ends in `.gz` is compressed. */
export function writeWhole(path: string, content: string | Uint8Array): void {
  const bytes = /\.gz$/i.test(path) ? gzipSync(content) : content;
  const existing = statOf(path);
  const write = (to: string): void =>
    onFile(path, 'written', () => fs.writeFileSync(to, bytes, { mode: existing?.mode }));
  requireWritable(path);
  // A pipe or a device is written to, never replaced.
  if (existing && !existing.isFile()) write(path);
  else replaceFile(path, write);
}

export function refuseToOverwrite(path: string, inputs: readonly { readonly path?: string }[]): void {
  if (!inputs.some((input) => input.path !== undefined && isSameFile(path, input.path))) return;
  throw new InputError({
    code: 'file.is-input',
    file: path,
    text: 'This file is one of the inputs, and would be lost.',
    remedy: 'Write to another file.',
  });
}
