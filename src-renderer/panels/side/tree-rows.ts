import { childrenOf, ownCellsOf, type Hierarchy } from '../../../engine/model/hierarchy.ts';
import type { CellId, ModuleId } from '../../../engine/model/ids.ts';
import { CellKind } from '../../../engine/model/netlist.ts';
import { Column } from '../../../engine/model/arrays.ts';

// A row of the tree is one integer, so that a million rows are one typed array: a cell as its id, and a
// module as the complement of its id.

export const rowOfModule = (module: ModuleId): number => ~module;
export const moduleOfRow = (row: number): ModuleId | undefined => (row < 0 ? ~row : undefined);

/** Under each open module: its modules, its macros, then its other cells. */
export function treeRows(hierarchy: Hierarchy, cellKind: Uint8Array, open: readonly ModuleId[]): Int32Array {
  const rows = new Column(Int32Array);
  const isMacro = (cell: CellId): boolean => cellKind[cell] === CellKind.macro;
  const list = (module: ModuleId): void => {
    for (const child of childrenOf(hierarchy, module)) {
      rows.push(rowOfModule(child));
      if (open.includes(child)) list(child);
    }
    const cells = ownCellsOf(hierarchy, module);
    for (const cell of cells) if (isMacro(cell)) rows.push(cell);
    for (const cell of cells) if (!isMacro(cell)) rows.push(cell);
  };
  list(0);
  return rows.toArray();
}
