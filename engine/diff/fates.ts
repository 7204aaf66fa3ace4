import { CELL_FATES, type CellFate, type Displacement } from './types.ts';

/** How each fate is named and drawn, in reports and in the window. */
export const FATE_LOOKS: Readonly<Record<CellFate, { title: string; meaning: string; colour: string }>> = {
  kept: { title: 'Kept', meaning: 'Exactly where it was', colour: '#b9bec9' },
  edited: { title: 'Edited', meaning: 'Moved because a constraint on it changed', colour: '#9775d6' },
  displaced: {
    title: 'Displaced',
    meaning: 'Moved to make room, or to follow its neighbours',
    colour: '#ee9a3a',
  },
  timing: { title: 'For timing', meaning: 'Moved to shorten a path', colour: '#4c86d9' },
  replaced: {
    title: 'Moved',
    meaning: 'No reason is recorded: one run is not an update of the other',
    colour: '#5fc1dc',
  },
  new: { title: 'New', meaning: 'Only in the later run', colour: '#3aa882' },
  removed: { title: 'Removed', meaning: 'Only in the earlier run', colour: '#d9636f' },
};

export const isMove = (fate: CellFate): boolean => fate !== 'kept' && fate !== 'new' && fate !== 'removed';

/** For each cell of one of the runs, an index into `CELL_FATES`. */
export function fatesByCell(
  displacement: Displacement,
  side: 'before' | 'after',
  cellCount: number,
): Uint8Array {
  const [cells, absent] =
    side === 'before' ? [displacement.earlierCell, 'new'] : [displacement.cell, 'removed'];
  const fates = new Uint8Array(cellCount);
  displacement.fate.forEach((fate, entry) => {
    if (CELL_FATES[fate] !== absent) fates[cells[entry]] = fate;
  });
  return fates;
}
