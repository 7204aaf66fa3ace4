import type { Component } from 'svelte';
import { rememberFields } from './memory.svelte.ts';

export type Dock = 'left' | 'right' | 'bottom';

export interface Panel {
  readonly id: string;
  readonly title: string;
  readonly dock: Dock;
  /** It is mounted only while in view, in a flex column that fills the dock. */
  readonly component: Component;
  /** A count beside the title. */
  badge?(): { count: number; tone?: 'error' | 'warning' };
}

class Panels {
  all: readonly Panel[] = [];
  /** The id of the panel in front in each dock. By default its first. */
  front = $state.raw<Partial<Record<Dock, string>>>({});
  open = $state.raw<Record<Dock, boolean>>({ left: true, right: true, bottom: true });
  /** In percent of the window. */
  sizes = $state.raw<Record<Dock, number>>({ left: 17.5, right: 18.5, bottom: 25 });

  frontOf(dock: Dock): Panel {
    const docked = this.all.filter((panel) => panel.dock === dock);
    return docked.find(({ id }) => id === this.front[dock]) ?? docked[0];
  }

  show(id: string): void {
    const panel = this.all.find((other) => other.id === id);
    if (!panel) throw new Error(`There is no panel "${id}".`);
    this.front = { ...this.front, [panel.dock]: id };
    this.setOpen(panel.dock, true);
  }

  setOpen(dock: Dock, open: boolean): void {
    if (this.open[dock] !== open) this.open = { ...this.open, [dock]: open };
  }
}

export const panels = new Panels();
rememberFields('panels', panels, ['front', 'open', 'sizes']);
