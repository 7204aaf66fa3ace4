import { groupByKey } from './arrays.ts';
import { NONE, type ModuleId } from './ids.ts';
import type { Netlist } from './netlist.ts';
import { oncePer } from './once.ts';

/** The module tree. Module 0 is the top; modules are numbered depth first, with siblings in name order. */
export interface Hierarchy {
  readonly moduleCount: number;
  /** The last part of each module's path. */
  readonly names: readonly string[];
  readonly parent: Int32Array;
  /** Module `m` and all below it are the ids from `m` up to `subtreeEnd[m] - 1`. */
  readonly subtreeEnd: Int32Array;
  readonly cellModule: Int32Array;
  /** The cells sorted by module, those of module `m` starting at `cellStart[m]`. */
  readonly cellStart: Int32Array;
  readonly cells: Int32Array;
}

/** Parts of a path beyond this many stay in the name of the last. */
const MAX_DEPTH = 64;
/** Dots divide names only where slashes divide fewer than this share as many. */
const SLASH_SHARE = 0.1;

/** Where the module path of a name ends, or -1. From a `$` on, a name is a synthesis tool's own. */
function scopeEnd(name: string, separator: string): number {
  const generated = name.indexOf('$');
  let end = name.lastIndexOf(separator, generated < 0 ? name.length - 2 : generated);
  while (end > 0 && name[end - 1] === '\\') end = name.lastIndexOf(separator, end - 1);
  return end;
}

function separatorOf(names: readonly string[]): string {
  const step = Math.ceil(names.length / 4096);
  let slashes = 0;
  let dots = 0;
  for (let cell = 0; cell < names.length; cell += step) {
    if (scopeEnd(names[cell], '/') > 0) slashes++;
    if (scopeEnd(names[cell], '.') > 0) dots++;
  }
  return slashes >= dots * SLASH_SHARE ? '/' : '.';
}

interface Branch {
  readonly name: string;
  children?: Map<string, Branch>;
  id: ModuleId;
}

function branchAt(top: Branch, scope: string, separator: string): Branch {
  const parts = scope.split(separator).filter((part) => part !== '');
  if (parts.length > MAX_DEPTH) parts.push(parts.splice(MAX_DEPTH - 1).join('.'));
  let branch = top;
  for (const name of parts) {
    const children = (branch.children ??= new Map<string, Branch>());
    branch = children.get(name) ?? { name, id: NONE };
    children.set(name, branch);
  }
  return branch;
}

function branchesOfCells({ cellNames, cellScopes }: Netlist, top: Branch): Branch[] {
  const separator = cellScopes ? '/' : separatorOf(cellNames);
  const known = new Map<string, Branch>();
  let lastScope = '';
  let last = top;
  return cellNames.map((name, cell) => {
    const scope = cellScopes ? cellScopes[cell] : name.slice(0, Math.max(0, scopeEnd(name, separator)));
    if (scope === lastScope) return last;
    lastScope = scope;
    last = known.get(scope) ?? branchAt(top, scope, separator);
    known.set(scope, last);
    return last;
  });
}

/** Puts `bank2` before `bank10`, the same way in every locale. */
function inNameOrder(branches: Iterable<Branch>): Branch[] {
  return Array.from(branches, (branch) => ({
    branch,
    key: branch.name.replace(/\d+/g, (n) => n.padStart(10, '0')),
  }))
    .sort((a, b) => (a.key < b.key ? -1 : a.key > b.key ? 1 : 0))
    .map(({ branch }) => branch);
}

function buildHierarchy(netlist: Netlist): Hierarchy {
  const top: Branch = { name: '', id: NONE };
  const branches = branchesOfCells(netlist, top);
  const names: string[] = [];
  const parent: number[] = [];
  const subtreeEnd: number[] = [];
  const visit = (branch: Branch, above: ModuleId): void => {
    branch.id = names.push(branch.name) - 1;
    parent.push(above);
    subtreeEnd.push(NONE);
    if (branch.children) for (const child of inNameOrder(branch.children.values())) visit(child, branch.id);
    subtreeEnd[branch.id] = names.length;
  };
  visit(top, NONE);
  const cellModule = new Int32Array(netlist.cellCount).map((_, cell) => branches[cell].id);
  const { start, members } = groupByKey(cellModule, names.length);
  return {
    moduleCount: names.length,
    names,
    parent: Int32Array.from(parent),
    subtreeEnd: Int32Array.from(subtreeEnd),
    cellModule,
    cellStart: start,
    cells: members,
  };
}

/** From the netlist's scopes, or else from its cell names. It is built on first use. */
export const hierarchyOf = oncePer(buildHierarchy);

/** Parts joined by `/`. The top's path is empty. */
export function modulePath({ names, parent }: Hierarchy, module: ModuleId): string {
  const parts = [];
  for (let at = module; at > 0; at = parent[at]) parts.push(names[at]);
  return parts.reverse().join('/');
}

export function childrenOf({ subtreeEnd }: Hierarchy, module: ModuleId): ModuleId[] {
  const children = [];
  for (let child = module + 1; child < subtreeEnd[module]; child = subtreeEnd[child]) children.push(child);
  return children;
}

/** The module of this path, its parts joined by `/` or `.`, or NONE. */
export function findModule(hierarchy: Hierarchy, path: string, below: ModuleId = 0): ModuleId {
  if (path === '') return below;
  for (const child of childrenOf(hierarchy, below)) {
    const name = hierarchy.names[child];
    if (!path.startsWith(name) || !'/.'.includes(path.charAt(name.length))) continue;
    const found = findModule(hierarchy, path.slice(name.length + 1), child);
    if (found !== NONE) return found;
  }
  return NONE;
}

/** The cells of a module and of all modules below it. */
export function cellsOfModule({ cells, cellStart, subtreeEnd }: Hierarchy, module: ModuleId): Int32Array {
  return cells.subarray(cellStart[module], cellStart[subtreeEnd[module]]);
}

export function ownCellsOf({ cells, cellStart }: Hierarchy, module: ModuleId): Int32Array {
  return cells.subarray(cellStart[module], cellStart[module + 1]);
}
