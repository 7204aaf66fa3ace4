import { partsOf } from '../formats/picture/colours.ts';
import { boundsOf, type Rect } from '../model/geometry.ts';
import { cellsOfModule, hierarchyOf, modulePath } from '../model/hierarchy.ts';
import { CellKind } from '../model/netlist.ts';
import { cellBox, isPlaced } from '../model/placement.ts';
import { isMove } from './fates.ts';
import { highest } from './highest.ts';
import {
  CELL_FATES,
  type CellChange,
  type CellFate,
  type Displacement,
  type ModuleMovement,
  type PlacedDesign,
  type RunDiff,
} from './types.ts';

function describeCell(
  before: PlacedDesign,
  after: PlacedDesign,
  displacement: Displacement,
  entry: number,
): CellChange {
  const fate = CELL_FATES[displacement.fate[entry]];
  const { design, placement } = fate === 'removed' ? before : after;
  const cell = displacement.cell[entry];
  const box = cellBox(design.netlist, placement, cell);
  const where = isMove(fate)
    ? boundsOf([box, cellBox(before.design.netlist, before.placement, displacement.earlierCell[entry])])
    : box;
  return { name: design.netlist.cellNames[cell], fate, distance: displacement.distance[entry], where };
}

/** Each fate's share of the list has its macros first, then the cells that went furthest. */
export function cellChanges(
  before: PlacedDesign,
  after: PlacedDesign,
  displacement: Displacement,
): RunDiff['cells'] {
  const { cell, fate, distance } = displacement;
  const counts = Object.fromEntries(CELL_FATES.map((name) => [name, 0])) as Record<CellFate, number>;
  for (const code of fate) counts[CELL_FATES[code]]++;
  const moved = cell.length - counts.new - counts.removed;
  const { cellCount, cellKind } = after.design.netlist;
  for (let later = 0; later < cellCount; later++) if (isPlaced(after.placement, later)) counts.kept++;
  counts.kept -= moved + counts.new;

  const maxDistance = distance.reduce((most, one) => Math.max(most, one), 0);
  const notable = CELL_FATES.flatMap((name, code) => {
    const kinds = name === 'removed' ? before.design.netlist.cellKind : cellKind;
    const rank = (entry: number): number =>
      1 + distance[entry] + (kinds[cell[entry]] === CellKind.macro ? maxDistance + 1 : 0);
    return highest(cell.length, (entry) => (fate[entry] === code ? rank(entry) : 0));
  });
  return {
    counts,
    moved,
    meanDistance: distance.reduce((sum, one) => sum + one, 0) / Math.max(1, moved),
    maxDistance,
    notable: notable.map((entry) => describeCell(before, after, displacement, entry)),
  };
}

/** For the main modules and their parts, those with most cells moved first. */
export function moduleMovements(
  { design, placement }: PlacedDesign,
  displacement: Displacement,
): ModuleMovement[] {
  const { netlist } = design;
  const hierarchy = hierarchyOf(netlist);
  const distance = new Float32Array(netlist.cellCount).fill(NaN);
  displacement.cell.forEach((cell, entry) => {
    if (isMove(CELL_FATES[displacement.fate[entry]])) distance[cell] = displacement.distance[entry];
  });
  function* boxesOf(cells: Int32Array): Generator<Rect> {
    for (const cell of cells) yield cellBox(netlist, placement, cell);
  }
  const main = partsOf(hierarchy);
  const modules = [...new Set([...main, ...partsOf(hierarchy, main)])];
  const movements = modules.map((module): ModuleMovement => {
    const cells = cellsOfModule(hierarchy, module);
    const moved = cells.filter((cell) => distance[cell] >= 0);
    const meanDistance = moved.reduce((sum, cell) => sum + distance[cell], 0) / moved.length;
    return {
      name: modulePath(hierarchy, module),
      cells: cells.length,
      moved: moved.length,
      meanDistance,
      where: boundsOf(boxesOf(moved)),
    };
  });
  return highest(movements.length, (index) => movements[index].moved).map((index) => movements[index]);
}
