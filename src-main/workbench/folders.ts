import { readdirSync } from 'node:fs';
import { homedir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import type { Folder } from '../api/contract.ts';
import { onFile, statOf } from '../store/files.ts';

const byName = new Intl.Collator('en', { numeric: true }).compare;

/** `~` stands for the user's home. Hidden files are left out. */
export function listFolder(wanted: string): Folder {
  const home = homedir();
  const path = resolve(wanted.replace(/^~(?=$|[\\/])/, () => home));
  const entries = onFile(path, 'read', () => readdirSync(path)).flatMap((name) => {
    const stats = name.startsWith('.') ? undefined : statOf(join(path, name));
    if (!stats) return [];
    const modifiedAt = stats.mtime.toISOString();
    return [{ name, path: join(path, name), isFolder: stats.isDirectory(), bytes: stats.size, modifiedAt }];
  });
  entries.sort((a, b) => Number(b.isFolder) - Number(a.isFolder) || byName(a.name, b.name));
  return { path, home, parent: dirname(path) === path ? undefined : dirname(path), entries };
}
