// Which modules have a colour of their own, and which: the same in the window and in pictures.

import { cellsOfModule, childrenOf, type Hierarchy } from '../../model/hierarchy.ts';
import { NONE, type ModuleId } from '../../model/ids.ts';

/** After Okabe and Ito's and Paul Tol's sets, which stay apart under the common colour blindnesses. */
export const SERIES = {
  light: [
    '#4a8bd6',
    '#eba23a',
    '#35a886',
    '#cf76a8',
    '#72c5e8',
    '#d9683a',
    '#8a78cf',
    '#b3b546',
    '#a07a5c',
    '#e9a3a0',
  ],
  dark: [
    '#5591dc',
    '#dfa04a',
    '#3cad8c',
    '#cb7aa8',
    '#74c0e0',
    '#d8704a',
    '#9486db',
    '#b5b857',
    '#a8846a',
    '#e0a5a3',
  ],
};
/** A module with more than this share of the cells is shown by its parts, since one colour would tell nothing. */
const DOMINANT_SHARE = 0.55;

/** The top, and below it each module that holds most of the design. */
export function dominantModules(hierarchy: Hierarchy): ModuleId[] {
  const dominates = (module: ModuleId): boolean =>
    hierarchy.subtreeEnd[module] > module + 1 &&
    cellsOfModule(hierarchy, module).length > DOMINANT_SHARE * hierarchy.cells.length;
  const open = [];
  for (let at: ModuleId | undefined = 0; at !== undefined; at = childrenOf(hierarchy, at).find(dominates))
    open.push(at);
  return open;
}

/** The children of each open module in turn, largest first. So a module comes before its parts. */
export function partsOf(
  hierarchy: Hierarchy,
  open: readonly ModuleId[] = dominantModules(hierarchy),
): ModuleId[] {
  const size = (module: ModuleId): number => cellsOfModule(hierarchy, module).length;
  return open.flatMap((module) => childrenOf(hierarchy, module).sort((a, b) => size(b) - size(a)));
}

/** For each cell, the index in `modules` of the innermost one that holds it, or NONE. */
export function partOfCells(
  { moduleCount, subtreeEnd, cellModule }: Hierarchy,
  modules: readonly ModuleId[],
): Int32Array {
  const part = new Int32Array(moduleCount).fill(NONE);
  modules.forEach((module, index) => part.fill(index, module, subtreeEnd[module]));
  return cellModule.map((module) => part[module]);
}
