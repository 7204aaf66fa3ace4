import { Column } from '../../../engine/model/arrays.ts';
import { childrenOf, ownCellsOf, type Hierarchy } from '../../../engine/model/hierarchy.ts';
import type { ModuleId } from '../../../engine/model/ids.ts';
import { CellKind } from '../../../engine/model/netlist.ts';

/** A `folder` holds the small cells of a module that also has modules, which they would push out of sight. */
export interface TreeRow {
  readonly kind: 'cell' | 'module' | 'folder';
  /** Of the cell, or else of the module. */
  readonly id: number;
}

const KINDS = ['cell', 'module', 'folder'] as const;
const MOST_UNFOLDED = 8;

/** A row as one integer, so that a million rows are one typed array. */
export const packRow = (kind: TreeRow['kind'], id: number): number => id * KINDS.length + KINDS.indexOf(kind);
export const unpackRow = (packed: number): TreeRow => ({
  kind: KINDS[packed % KINDS.length],
  id: Math.floor(packed / KINDS.length),
});

export function smallCellsOf(hierarchy: Hierarchy, cellKind: Uint8Array, module: ModuleId): Int32Array {
  return ownCellsOf(hierarchy, module).filter((cell) => cellKind[cell] !== CellKind.macro);
}

/** Under each open module: its modules, its macros, then its other cells. */
export function treeRows(
  hierarchy: Hierarchy,
  cellKind: Uint8Array,
  isOpen: (row: TreeRow) => boolean,
): Int32Array {
  const rows = new Column(Int32Array);
  const list = (module: ModuleId): void => {
    const children = childrenOf(hierarchy, module);
    for (const child of children) {
      rows.push(packRow('module', child));
      if (isOpen({ kind: 'module', id: child })) list(child);
    }
    for (const cell of ownCellsOf(hierarchy, module))
      if (cellKind[cell] === CellKind.macro) rows.push(packRow('cell', cell));
    const small = smallCellsOf(hierarchy, cellKind, module);
    const folded = children.length > 0 && small.length > MOST_UNFOLDED;
    if (folded) rows.push(packRow('folder', module));
    if (!folded || isOpen({ kind: 'folder', id: module }))
      for (const cell of small) rows.push(packRow('cell', cell));
  };
  list(0);
  return rows.toArray();
}
