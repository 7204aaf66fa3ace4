import type { DesignFacts } from '../../engine/model/design.ts';
import { heightOf, widthOf, type Rect } from '../../engine/model/geometry.ts';
import type { CellId } from '../../engine/model/ids.ts';
import { drawnSize, macrosOf } from './cell-boxes.ts';

/** As shares of the die's width: between the die and the macros, and between the macros. */
const DIE_GAP = 0.05;
const MACRO_GAP = 0.008;

/** Lays the movable macros out to scale beside the die, in columns of its height, widest first. */
export function parkMacros(design: DesignFacts): Map<CellId, Rect> {
  const { die } = design.fabric.device;
  const gap = MACRO_GAP * widthOf(die);
  const macros = Array.from(macrosOf(design.netlist), (cell) => ({ cell, size: drawnSize(design, cell) }))
    .filter(({ cell }) => !design.fixed[cell])
    .sort((a, b) => b.size.x - a.size.x);
  const parked = new Map<CellId, Rect>();
  let [left, columnWidth, used] = [die[2] + DIE_GAP * widthOf(die), 0, 0];
  for (const { cell, size } of macros) {
    if (used > 0 && used + size.y > heightOf(die))
      [left, columnWidth, used] = [left + columnWidth + gap, 0, 0];
    parked.set(cell, [left, die[3] - used - size.y, left + size.x, die[3] - used]);
    columnWidth = Math.max(columnWidth, size.x);
    used += size.y + gap;
  }
  return parked;
}
