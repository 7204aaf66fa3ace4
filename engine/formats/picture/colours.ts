import { cellsOfModule, childrenOf, hierarchyOf, modulePath, type Hierarchy } from '../../model/hierarchy.ts';
import { NONE, type ModuleId } from '../../model/ids.ts';
import type { Netlist } from '../../model/netlist.ts';

/** Mid tones that differ in lightness as well as hue, and read on light and dark alike. */
const MODULE_PALETTE = [
  '#4c86d9',
  '#ee9a3a',
  '#3aa882',
  '#d9636f',
  '#9775d6',
  '#5fc1dc',
  '#c9b63e',
  '#e08fc4',
  '#8cbb55',
  '#a9764f',
  '#31798c',
  '#a24c8f',
];
/** A module with more than this share of the cells is shown by its parts. */
const LARGEST_SHARE = 0.4;

export interface ColouredModule {
  readonly module: ModuleId;
  readonly path: string;
  readonly colour: string;
}

export interface ModuleColours {
  /** In the order of the hierarchy. */
  readonly modules: readonly ColouredModule[];
  /** An index into `modules`, or NONE. */
  readonly ofCell: Int32Array;
}

/** The largest modules near the top, none inside another, in the order of the hierarchy. */
export function mainModules(hierarchy: Hierarchy, limit: number): ModuleId[] {
  const sizeOf = (module: ModuleId): number => cellsOfModule(hierarchy, module).length;
  const partsOf = (module: ModuleId): ModuleId[] => {
    const children = childrenOf(hierarchy, module);
    const inChildren = children.reduce((sum, child) => sum + sizeOf(child), 0);
    const splits = sizeOf(module) > LARGEST_SHARE * sizeOf(0) && inChildren > sizeOf(module) / 2;
    return module === 0 || splits ? children.flatMap(partsOf) : [module];
  };
  const largest = partsOf(0).sort((a, b) => sizeOf(b) - sizeOf(a));
  return largest.slice(0, limit).sort((a, b) => a - b);
}

export function moduleColours(netlist: Netlist): ModuleColours {
  const hierarchy = hierarchyOf(netlist);
  const ofCell = new Int32Array(netlist.cellCount).fill(NONE);
  const modules = mainModules(hierarchy, MODULE_PALETTE.length).map((module, index) => {
    for (const cell of cellsOfModule(hierarchy, module)) ofCell[cell] = index;
    return { module, path: modulePath(hierarchy, module), colour: MODULE_PALETTE[index] };
  });
  return { modules, ofCell };
}
