import { isPlaced, type Placement } from '../../engine/model/placement.ts';

/** Cells that `before` had placed and that `after` has elsewhere. */
export function countMoved(before: Placement, after: Placement): number {
  let moved = 0;
  for (let cell = 0; cell < before.x.length; cell++) {
    const same =
      before.x[cell] === after.x[cell] &&
      before.y[cell] === after.y[cell] &&
      before.slot[cell] === after.slot[cell] &&
      before.orientation[cell] === after.orientation[cell];
    if (!same && isPlaced(before, cell)) moved++;
  }
  return moved;
}
