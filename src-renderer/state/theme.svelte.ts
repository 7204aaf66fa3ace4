import { MediaQuery } from 'svelte/reactivity';

export type ThemeChoice = 'system' | 'light' | 'dark';

const STORAGE_KEY = 'theme';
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
  choice = $state((localStorage.getItem(STORAGE_KEY) ?? 'system') as ThemeChoice);
  readonly dark = $derived(this.choice === 'system' ? this.#systemDark.current : this.choice === 'dark');
  readonly inks = $derived(applyTheme(this.dark));

  choose(choice: ThemeChoice): void {
    this.choice = choice;
    localStorage.setItem(STORAGE_KEY, choice);
  }
}

export const theme = new Theme();
