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
export function chooseCell(cell: CellId, event: MouseEvent | KeyboardEvent, list: () => Int32Array): void {
  if (event.ctrlKey || event.metaKey) return selection.toggleCells(wholeOf(cell));
  const cells = event.shiftKey ? list() : new Int32Array(0);
  const [at, anchor] = [cells.indexOf(cell), cells.findIndex(isPicked)];
  const between = cells.subarray(Math.min(at, anchor), Math.max(at, anchor) + 1);
  selection.setCells(anchor < 0 ? wholeOf(cell) : new Set([...selection.picked, ...between]));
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
