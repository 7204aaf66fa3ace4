import { FATE_LOOKS, fatesByCell } from '../../../../engine/diff/fates.ts';
import { arrowOutline, arrowsIn } from '../../../../engine/diff/field.ts';
import { CELL_FATES, type CellFate } from '../../../../engine/diff/types.ts';
import { partOfCells, partsOf } from '../../../../engine/formats/picture/colours.ts';
import type { DesignFacts } from '../../../../engine/model/design.ts';
import { hierarchyOf } from '../../../../engine/model/hierarchy.ts';
import { CellKind } from '../../../../engine/model/netlist.ts';
import { placedBox } from '../../../canvas/cell-boxes.ts';
import { colourByGroup, colourByKind, mix, seriesColour, type Colouring } from '../../../canvas/colouring.ts';
import type { Pen } from '../../../canvas/pen.ts';
import type { Inks } from '../../../state/theme.svelte.ts';
import type { LoadedComparison, ShownRun } from './comparison.svelte.ts';

const KEPT_FADE = 0.55;
const MOST_GHOSTS = 40;

export function colourByModule(design: DesignFacts, inks: Inks): Colouring {
  const hierarchy = hierarchyOf(design.netlist);
  const modules = partsOf(hierarchy);
  if (modules.length === 0) return colourByKind(design, inks);
  const groups = modules.map((module, index) => ({
    name: hierarchy.names[module],
    colour: seriesColour(index, inks),
  }));
  return colourByGroup(partOfCells(hierarchy, modules), groups, 'Top level', inks);
}

export function fateColour(fate: CellFate, inks: Inks): string {
  return fate === 'kept' ? mix(inks.fixed, inks.core, KEPT_FADE) : FATE_LOOKS[fate].colour;
}

export function colourByFate(loaded: LoadedComparison, side: 'before' | 'after', inks: Inks): Colouring {
  const entries = CELL_FATES.map((fate) => ({
    name: FATE_LOOKS[fate].title,
    colour: fateColour(fate, inks),
    count: loaded.diff.cells.counts[fate],
  }));
  return {
    palette: entries.map(({ colour }) => colour),
    index: fatesByCell(loaded.displacement, side, loaded[side].design.netlist.cellCount),
    legend: { entries: entries.filter(({ count }) => count > 0) },
  };
}

/** The regions, keep-outs and clock areas that the run was made under. */
export function paintShapes(pen: Pen, { constraints }: ShownRun): void {
  const { accent, clock, muted } = pen.inks;
  for (const { rects } of constraints.keepouts) {
    for (const rect of rects) pen.hatch(rect, muted, 0.5);
    pen.outline(rects, { colour: muted });
  }
  for (const { rects = [] } of constraints.clocks) pen.outline(rects, { colour: clock, width: 1.5 });
  for (const { rects, soft } of constraints.regions)
    pen.outline(rects, { colour: accent, width: 1.5, dashed: soft });
}

/** Outlines where macros were and where cells were removed, and arrows. */
export function paintMovement(pen: Pen, { displacement, before, after }: LoadedComparison): void {
  const { context, projection, inks } = pen;
  const ghosts = displacement.earlierCell.filter(
    (cell) => before.design.netlist.cellKind[cell] === CellKind.macro,
  );
  for (const cell of ghosts.length <= MOST_GHOSTS ? ghosts : []) {
    const box = placedBox(before.design, before.placement, cell);
    if (box) pen.frame(box, { colour: inks.muted, dashed: true });
  }
  displacement.fate.forEach((fate, entry) => {
    const box =
      CELL_FATES[fate] === 'removed' && placedBox(before.design, before.placement, displacement.cell[entry]);
    if (box && projection.sees(box)) pen.frame(box, { colour: FATE_LOOKS.removed.colour }, 3);
  });
  context.save();
  for (const arrow of arrowsIn(projection.rect, displacement, after.design.netlist.cellKind)) {
    const outline = new Path2D(arrowOutline(arrow, projection.point(arrow.from), projection.point(arrow.to)));
    const style = arrow.isMacro
      ? { fillStyle: inks.accent, globalAlpha: 1 }
      : { fillStyle: inks.text, globalAlpha: 0.7 };
    Object.assign(context, { ...style, strokeStyle: inks.core, lineWidth: 3, lineJoin: 'round' });
    if (arrow.isMacro) context.stroke(outline);
    context.fill(outline);
  }
  context.restore();
}
