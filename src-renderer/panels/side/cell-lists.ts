// What every list of cells does alike.

import type { HTMLAttributes } from 'svelte/elements';
import type { CellId } from '../../../engine/model/ids.ts';
import { bringIntoView } from '../../editing/moves.ts';
import { leadsOf, wholeOf } from '../../editing/pins.ts';
import { isPlaced } from '../../../engine/model/placement.ts';
import { scene } from '../../state/scene.svelte.ts';
import { selection } from '../../state/selection.svelte.ts';
import { view } from '../../state/view.svelte.ts';
import { input } from '../../tools/input.svelte.ts';
import { moveCells } from '../../tools/move-cells.ts';

export const isPicked = (cell: CellId): boolean => selection.picked.length > 0 && selection.mask[cell] === 1;

/** Ctrl adds one cell. Shift adds all that lie in `list` between this one and those selected. */
export function chooseCell(cell: CellId, event: MouseEvent | KeyboardEvent, list: Int32Array): void {
  const [at, anchor] = [list.indexOf(cell), list.findIndex(isPicked)];
  if (event.shiftKey && anchor >= 0) {
    selection.setCells(
      new Set([...selection.picked, ...list.subarray(Math.min(at, anchor), Math.max(at, anchor) + 1)]),
    );
  } else if (event.ctrlKey || event.metaKey) selection.toggleCells(wholeOf(cell));
  else selection.setCells(wholeOf(cell));
}

/** Shows a cell that has a place, and gives one to a cell that has none. */
export function openCell(cell: CellId): void {
  selection.setCells(wholeOf(cell));
  if (isPlaced(scene.placement, cell)) view.zoomToSelection();
  else bringIntoView(cell);
  input.canvas?.focus();
}

export function draggableCell(cell: CellId): HTMLAttributes<HTMLDivElement> {
  return {
    onpointerdown: (event) =>
      input.pickUp(event, () => {
        selection.setCells(wholeOf(cell));
        return moveCells(leadsOf([cell]));
      }),
    oncontextmenu: () => isPicked(cell) || selection.setCells(wholeOf(cell)),
  };
}
