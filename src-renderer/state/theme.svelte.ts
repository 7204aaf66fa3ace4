import { MediaQuery } from 'svelte/reactivity';
import { session } from './session.svelte.ts';

const CANVAS_TOKENS = {
  background: '--canvas',
  die: '--canvas-die',
  core: '--canvas-core',
  grid: '--canvas-grid',
  edge: '--canvas-edge',
  cell: '--canvas-cell',
  fixed: '--canvas-fixed',
  wire: '--canvas-wire',
  guide: '--canvas-guide',
  clock: '--canvas-clock',
  surface: '--surface-raised',
  border: '--border',
  text: '--text',
  muted: '--text-muted',
  accent: '--accent',
  good: '--good',
  warning: '--warning',
  error: '--error',
} as const;

/** The design tokens that drawing code needs, as CSS colours. */
export type Inks = Readonly<Record<keyof typeof CANVAS_TOKENS, string>> & { readonly dark: boolean };

function applyTheme(dark: boolean): Inks {
  document.documentElement.dataset.theme = dark ? 'dark' : 'light';
  const style = getComputedStyle(document.documentElement);
  const inks = Object.entries(CANVAS_TOKENS).map(([name, token]) => [name, style.getPropertyValue(token)]);
  return { ...Object.fromEntries(inks), dark } as Inks;
}

class Theme {
  readonly #systemDark = new MediaQuery('prefers-color-scheme: dark');
  readonly choice = $derived(session.app?.theme ?? 'system');
  readonly dark = $derived(this.choice === 'system' ? this.#systemDark.current : this.choice === 'dark');
  readonly inks = $derived(applyTheme(this.dark));
}

export const theme = new Theme();
