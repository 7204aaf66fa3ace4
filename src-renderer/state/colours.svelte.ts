import { childrenOf, cellsOfModule, findModule, hierarchyOf } from '../../engine/model/hierarchy.ts';
import { NONE, type ModuleId } from '../../engine/model/ids.ts';
import { moduleColours } from '../../engine/formats/picture/colours.ts';
import {
  colourByGroup,
  colourByKind,
  colourBySlack,
  seriesColour,
  type Colouring,
} from '../canvas/colouring.ts';
import { edits } from './edits.svelte.ts';
import { rememberFields } from './memory.svelte.ts';
import { scene } from './scene.svelte.ts';
import { membersOf } from './selection.svelte.ts';
import type { ShapeRef } from './shapes.ts';
import { theme } from './theme.svelte.ts';

export const COLOUR_MODES = { module: 'Module', kind: 'Kind', region: 'Region', slack: 'Slack' } as const;
export type ColourMode = keyof typeof COLOUR_MODES;

const MOST_COLOURED = 200;

const distinct = (modules: ModuleId[]): ModuleId[] => [...new Set(modules)];

/** The colours of the cells. By module, they follow the tree: opening a module colours its parts. */
class Colours {
  mode = $state<ColourMode>('module');
  /** In the order of opening, so that opening one more changes no other's colour. */
  opened = $state.raw<readonly ModuleId[]>();

  readonly hierarchy = $derived(hierarchyOf(scene.netlist));
  /** Those that exported pictures colour, so that the window starts out like them. */
  readonly #main = $derived(moduleColours(scene.netlist).modules.map(({ module }) => module));
  readonly openModules: readonly ModuleId[] = $derived(
    this.opened?.filter((module) => module < this.hierarchy.moduleCount) ??
      distinct([0, ...this.#main.flatMap((module) => this.ancestorsOf(module))]),
  );
  /** A module's place in this list decides its colour. */
  readonly #series = $derived.by(() => {
    const size = (module: ModuleId): number => cellsOfModule(this.hierarchy, module).length;
    const parts = (module: ModuleId): ModuleId[] =>
      childrenOf(this.hierarchy, module).sort((a, b) => size(b) - size(a));
    return distinct([...this.#main, ...this.openModules.flatMap(parts)]).slice(0, MOST_COLOURED);
  });
  /** The modules that have a colour of their own, each before its parts. */
  readonly modules = $derived(
    this.#series
      .filter((module) => this.openModules.includes(this.hierarchy.parent[module]))
      .sort((a, b) => a - b),
  );
  /** For each cell, the index in `modules` of the innermost one that holds it, or NONE. */
  readonly moduleOfCell = $derived.by(() => {
    const { moduleCount, subtreeEnd, cellModule } = this.hierarchy;
    const group = new Int32Array(moduleCount).fill(NONE);
    this.modules.forEach((module, index) => group.fill(index, module, subtreeEnd[module]));
    return cellModule.map((module) => group[module]);
  });
  /** For each cell, the index of the smallest region that holds it, or NONE. */
  readonly regionOfCell = $derived.by(() => {
    const group = new Int32Array(scene.netlist.cellCount).fill(NONE);
    const regions = edits.constraints.regions.map((_, index) => ({
      index,
      cells: membersOf({ list: 'regions', index }),
    }));
    for (const { index, cells } of regions.sort((a, b) => b.cells.length - a.cells.length)) {
      for (const cell of cells) group[cell] = index;
    }
    return group;
  });

  readonly colouring: Colouring = $derived.by(() => {
    const { inks } = theme;
    if (this.mode === 'slack' && scene.timing) return colourBySlack(scene.timing.cellSlack, inks);
    if (this.mode === 'region') {
      const { regions } = edits.constraints;
      const groups = regions.map(({ name }, index) => ({
        name,
        colour: this.ofShape({ list: 'regions', index }),
      }));
      return colourByGroup(this.regionOfCell, groups, 'No region', inks);
    }
    if (this.mode !== 'module' || this.modules.length === 0) return colourByKind(scene.design, inks);
    const groups = this.modules.map((module, index) => ({
      name: this.hierarchy.names[module],
      colour: this.ofModule(module),
    }));
    return colourByGroup(this.moduleOfCell, groups, 'Top level', inks);
  });

  /** Outermost first, from the top. */
  ancestorsOf(module: ModuleId): ModuleId[] {
    const above = this.hierarchy.parent[module];
    return above === NONE ? [] : [...this.ancestorsOf(above), above];
  }

  ofModule(module: ModuleId): string {
    const coloured = [...this.ancestorsOf(module), module].findLast((other) => this.modules.includes(other));
    return coloured === undefined ? theme.inks.fixed : seriesColour(this.#series.indexOf(coloured));
  }

  /** A region made for a module has that module's colour. */
  ofShape({ list, index }: ShapeRef): string {
    if (list !== 'regions') return list === 'clocks' ? theme.inks.clock : theme.inks.muted;
    const path = edits.constraints.regions.at(index)?.modules?.[0];
    const own = path === undefined ? NONE : this.#series.indexOf(findModule(this.hierarchy, path));
    return seriesColour(own === NONE ? this.#main.length + index : own);
  }

  setOpen(module: ModuleId, open: boolean): void {
    const end = this.hierarchy.subtreeEnd[module];
    if (!open) this.opened = this.openModules.filter((other) => other < module || other >= end);
    else if (!this.openModules.includes(module)) this.opened = [...this.openModules, module];
  }
}

export const colours = new Colours();
rememberFields('colours', colours, ['mode', 'opened']);
