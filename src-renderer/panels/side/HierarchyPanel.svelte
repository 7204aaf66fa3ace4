<script lang="ts">
  import ChevronRight from '@lucide/svelte/icons/chevron-right';
  import ChevronsDownUp from '@lucide/svelte/icons/chevrons-down-up';
  import Lock from '@lucide/svelte/icons/lock';
  import type { HTMLAttributes } from 'svelte/elements';
  import { modulePaths } from '../../../engine/constraints/match.ts';
  import { indicesWhere } from '../../../engine/model/arrays.ts';
  import { formatCount } from '../../../engine/model/figures.ts';
  import { cellsOfModule, modulePath } from '../../../engine/model/hierarchy.ts';
  import type { ModuleId } from '../../../engine/model/ids.ts';
  import Button from '../../controls/Button.svelte';
  import Empty from '../../controls/Empty.svelte';
  import SearchField from '../../controls/SearchField.svelte';
  import VirtualList from '../../controls/VirtualList.svelte';
  import ContextArea from '../../shell/ContextArea.svelte';
  import { colours } from '../../state/colours.svelte.ts';
  import { formatBrief } from '../../state/format.ts';
  import { placing } from '../../state/placing.svelte.ts';
  import { scene } from '../../state/scene.svelte.ts';
  import { searchFor } from '../../state/search.ts';
  import { selection } from '../../state/selection.svelte.ts';
  import { view } from '../../state/view.svelte.ts';
  import { input } from '../../tools/input.svelte.ts';
  import { carryAsRegion } from '../../tools/shape-gestures.ts';
  import { chooseCell, draggableCell, isPicked, openCell } from './cell-lists.ts';
  import CellRow from './CellRow.svelte';
  import { moduleOfRow, rowOfModule, treeRows } from './tree-rows.ts';

  const INDENT_PIXELS = 12;

  let typed = $state('');
  const text = $derived(typed.trim());
  const { hierarchy } = $derived(colours);

  const foundCells = $derived.by(() => {
    const [{ cellNames }, matches] = [scene.netlist, searchFor(text)];
    return indicesWhere(text ? cellNames.length : 0, (cell) => matches(cellNames[cell]));
  });
  const rows = $derived.by(() => {
    if (!text) return treeRows(hierarchy, scene.netlist.cellKind, colours.openModules);
    const matches = searchFor(text);
    const modules = modulePaths(scene.netlist).flatMap((path, module) =>
      module > 0 && matches(path) ? rowOfModule(module) : [],
    );
    const found = new Int32Array(modules.length + foundCells.length);
    found.set(modules);
    found.set(foundCells, modules.length);
    return found;
  });

  const chosenModule = $derived(selection.current?.kind === 'module' ? selection.current.module : undefined);
  /** The row of the selection or, where that is folded away, of the innermost module in view that holds it. */
  const reveal = $derived.by(() => {
    const cell = selection.picked.at(0);
    const module = chosenModule ?? (cell === undefined ? 0 : hierarchy.cellModule[cell]);
    const candidates = [
      ...(cell === undefined ? [] : [cell]),
      ...[module, ...colours.ancestorsOf(module).reverse()].map(rowOfModule),
    ];
    return candidates.map((row) => rows.indexOf(row)).find((index) => index >= 0) ?? -1;
  });

  const selectModule = (module: ModuleId): void => selection.set({ kind: 'module', module });
  const isOpen = (module: ModuleId): boolean => colours.openModules.includes(module);

  function depthOf(row: number): number {
    const module = moduleOfRow(row);
    if (text) return 0;
    return module === undefined
      ? colours.ancestorsOf(hierarchy.cellModule[row]).length
      : colours.ancestorsOf(module).length - 1;
  }

  function isSelected(row: number): boolean {
    if (row >= 0) return isPicked(row);
    return moduleOfRow(row) === chosenModule || (chosenModule === undefined && rows[reveal] === row);
  }

  function attributes(row: number): HTMLAttributes<HTMLDivElement> {
    const module = moduleOfRow(row);
    const place = {
      'aria-level': depthOf(row) + 1,
      style: `padding-left: ${4 + depthOf(row) * INDENT_PIXELS}px`,
    };
    if (module === undefined) return { ...place, ...draggableCell(row) };
    return {
      ...place,
      'aria-expanded': isOpen(module),
      oncontextmenu: () => selectModule(module),
      onpointerdown: (event) =>
        input.pickUp(event, () => {
          selectModule(module);
          return carryAsRegion(selection.cells);
        }),
    };
  }

  function onchoose(row: number, event: MouseEvent | KeyboardEvent): void {
    const module = moduleOfRow(row);
    if (module === undefined)
      chooseCell(
        row,
        event,
        rows.filter((other) => other >= 0),
      );
    else if (event.target instanceof Element && event.target.closest('.twisty'))
      colours.setOpen(module, !isOpen(module));
    else selectModule(module);
  }

  function onkey(row: number, key: string): boolean {
    const module = moduleOfRow(row);
    const above = module === undefined ? hierarchy.cellModule[row] : hierarchy.parent[module];
    if (key !== 'ArrowLeft' && key !== 'ArrowRight') return false;
    if (module !== undefined && (key === 'ArrowRight' || isOpen(module)))
      colours.setOpen(module, key === 'ArrowRight');
    else if (key === 'ArrowLeft' && above > 0) selectModule(above);
    return true;
  }

  function selectFound(): void {
    selection.set({ kind: 'cells', cells: foundCells, pattern: text.includes('*') ? text : undefined });
  }
</script>

<SearchField label="Search the hierarchy" bind:value={typed} onenter={selectFound}>
  <Button icon={ChevronsDownUp} label="Fold all" onclick={() => (colours.opened = [0])} />
</SearchField>
{#if rows.length === 0}
  <Empty text="Nothing matches. Try a part of a name, or * for any text." />
{:else}
  {#if foundCells.length > 0}
    <button class="row muted found" onclick={selectFound}>
      <span class="grow">Select {formatCount(foundCells.length, 'cell')}</span><kbd>Enter</kbd>
    </button>
  {/if}
  <ContextArea>
    <VirtualList
      label="Hierarchy"
      role="tree"
      items={rows}
      {reveal}
      selected={isSelected}
      {attributes}
      {onchoose}
      {onkey}
      onopen={(row) => (row >= 0 ? openCell(row) : view.zoomToCells(cellsOfModule(hierarchy, ~row)))}
    >
      {#snippet row(row)}
        {@const module = moduleOfRow(row)}
        {#if module === undefined}
          {@const name = scene.netlist.cellNames[row]}
          {@const path = text ? '' : modulePath(hierarchy, hierarchy.cellModule[row])}
          <span class="spacer"></span>
          <CellRow
            cell={row}
            name={path && name.replaceAll('.', '/').startsWith(`${path}/`)
              ? name.slice(path.length + 1)
              : name}
          />
        {:else}
          {@const path = modulePath(hierarchy, module)}
          <span class="twisty muted" class:open={isOpen(module)}>
            <ChevronRight size={13} aria-hidden="true" />
          </span>
          <span class="swatch" style:background={colours.ofModule(module)}></span>
          <span class="grow clip" title="{path}&#10;Drag it onto the layout to make a region">
            {text ? path : hierarchy.names[module]}
          </span>
          {#if placing.lockedModules.includes(path)}<Lock
              size={11}
              color="var(--accent)"
              role="img"
              aria-label="locked"
            />{/if}
          <span class="muted figure count">{formatBrief(cellsOfModule(hierarchy, module).length)}</span>
        {/if}
      {/snippet}
    </VirtualList>
  </ContextArea>
{/if}

<style>
  .found {
    flex: none;
  }
  .twisty {
    display: grid;
    flex: none;
    place-items: center;
    width: 18px;
    height: 100%;
    margin-right: -4px;
  }
  .open > :global(svg) {
    rotate: 90deg;
  }
  .spacer {
    flex: 0 0 13px;
  }
  .count {
    font-size: var(--text-small);
  }
</style>
