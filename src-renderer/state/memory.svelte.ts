// What the window keeps in the project to look the same on reopening: view, selection, layers, panels.

import { api } from './session.svelte.ts';

const SAVE_DELAY_MS = 300;

interface Part {
  save(): unknown;
  restore(saved: unknown): void;
}

const parts: Record<string, Part> = {};

/** `restore` gets `undefined` for a project that has not kept this part yet. */
export function remember<Saved>(name: string, save: () => Saved, restore: (saved?: Saved) => void): void {
  parts[name] = { save, restore };
}

/** Keeps some fields of a state object. The values that they have now are the defaults. */
export function rememberFields<State extends object>(
  name: string,
  state: State,
  fields: (keyof State)[],
): void {
  const save = (): Record<string, unknown> =>
    Object.fromEntries(fields.map((field) => [field, state[field]]));
  const defaults = save();
  remember(name, save, (saved = {}) => {
    const suits = ([field, value]: [string, unknown]): boolean =>
      field in defaults && [undefined, value?.constructor].includes(defaults[field]?.constructor);
    Object.assign(state, defaults, Object.fromEntries(Object.entries(saved).filter(suits)));
  });
}

export function restoreMemory(view: unknown): void {
  for (const [name, part] of Object.entries(parts)) {
    try {
      part.restore((view as Record<string, unknown> | undefined)?.[name]);
    } catch {
      // A view that this version cannot use must not keep the project from opening.
      part.restore(undefined);
    }
  }
}

/** The body of an effect: saves soon after each change. */
export function saveMemorySoon(): () => void {
  const view = Object.fromEntries(Object.entries(parts).map(([name, part]) => [name, part.save()]));
  const timer = setTimeout(() => void api.saveView({ view }).catch(() => undefined), SAVE_DELAY_MS);
  return () => clearTimeout(timer);
}
