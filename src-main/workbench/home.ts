// What belongs to the user and to no project: recent projects, the theme, and a folder for new ones.

import { mkdirSync, readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { z } from 'zod';
import type { AppState, Theme } from '../api/contract.ts';
import { onFile, statOf, writeWhole } from '../store/files.ts';
import { PROJECT_EXTENSION } from '../store/recognise.ts';

const MAX_RECENT = 12;
const MAX_NAME_LENGTH = 60;

export const themeSchema = z.enum(['system', 'light', 'dark']);
const preferencesSchema = z.object({
  recent: z.array(z.object({ path: z.string(), name: z.string(), openedAt: z.string() })),
  theme: themeSchema.optional(),
});
type Preferences = z.output<typeof preferencesSchema>;

export class Home {
  readonly #folder: string;
  readonly #file: string;

  constructor(folder = process.env.FLOORWRIGHT_HOME || join(homedir(), 'Floorwright')) {
    this.#folder = resolve(folder);
    this.#file = join(this.#folder, '.preferences.json');
  }

  /** Those that can be found just now. */
  recent(): AppState['recent'] {
    return this.#read().recent.filter(({ path }) => statOf(path));
  }

  remember(path: string, name: string): void {
    const entry = { path, name, openedAt: new Date().toISOString() };
    this.#change({ recent: [entry, ...this.#without(path)].slice(0, MAX_RECENT) });
  }

  forget(path: string): void {
    this.#change({ recent: this.#without(path) });
  }

  theme(): Theme | undefined {
    return this.#read().theme;
  }

  setTheme(theme: Theme): void {
    this.#change({ theme });
  }

  /** A path that is free. The name comes from a design file, so it is made harmless first. */
  pathForProject(name: string): string {
    onFile(this.#folder, 'written', () => mkdirSync(this.#folder, { recursive: true }));
    const stem =
      name
        .replace(/[^\p{L}\p{N}_-]+/gu, '-')
        .replace(/^-|-$/g, '')
        .slice(0, MAX_NAME_LENGTH) || 'design';
    for (let attempt = 1; ; attempt++) {
      const path = join(this.#folder, `${stem}${attempt > 1 ? `-${attempt}` : ''}${PROJECT_EXTENSION}`);
      if (!statOf(path)) return path;
    }
  }

  #without(path: string): Preferences['recent'] {
    return this.#read().recent.filter((entry) => entry.path !== path);
  }

  // Preferences are a convenience: losing them must never keep a project from opening.

  #read(): Preferences {
    try {
      return preferencesSchema.parse(JSON.parse(readFileSync(this.#file, 'utf8')));
    } catch {
      return { recent: [] };
    }
  }

  #change(change: Partial<Preferences>): void {
    try {
      mkdirSync(this.#folder, { recursive: true });
      writeWhole(this.#file, JSON.stringify({ ...this.#read(), ...change }, null, 2));
    } catch {
      return;
    }
  }
}
