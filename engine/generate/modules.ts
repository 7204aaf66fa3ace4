import type { Random } from '../model/random.ts';

/** A module and its size relative to its siblings. */
export interface ModulePlan {
  readonly name: string;
  readonly weight: number;
  readonly children?: readonly ModulePlan[];
}

/** A module that holds the cells from `first` up to `end - 1`. Only leaves hold cells directly. */
export interface Module {
  /** What the names of its cells begin with: `cpu/alu/`. Empty for the top. */
  readonly prefix: string;
  readonly first: number;
  readonly end: number;
  readonly children: readonly Module[];
}

const NAMES_BY_DEPTH = [
  ['cpu', 'gpu', 'noc', 'dsp', 'video', 'ddr', 'modem', 'crypto', 'pcie', 'periph'],
  ['fetch', 'decode', 'exec', 'lsu', 'cache', 'sched', 'dma', 'filter', 'bridge', 'ctrl'],
  ['alu', 'mul', 'fifo', 'regs', 'arb', 'shift', 'crc', 'fsm', 'queue', 'lane'],
];
const LARGEST_LEAF_CELLS = 600;
const FEWEST_CHILDREN = 3;
const MOST_CHILDREN = 7;
/** The largest sibling is up to this many times the smallest. */
const SIZE_RANGE = 4;

/** A random tree that is about as deep as the design is large. The top always has children. */
export function planModules(cellCount: number, random: Random, depth = 0): ModulePlan[] {
  if (depth > 0 && cellCount <= LARGEST_LEAF_CELLS) return [];
  const names = [...NAMES_BY_DEPTH[Math.min(depth, NAMES_BY_DEPTH.length - 1)]];
  random.shuffle(names);
  const count = FEWEST_CHILDREN + random.below(MOST_CHILDREN - FEWEST_CHILDREN + 1);
  const weights = Array.from({ length: count }, () => 1 + (SIZE_RANGE - 1) * random.fraction() ** 2);
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  return weights.map((weight, index) => ({
    name: names[index],
    weight,
    children: planModules((cellCount * weight) / total, random, depth + 1),
  }));
}

/** Shares the cells out among the modules by weight. A module that would get none is left out. */
export function allotCells(plans: readonly ModulePlan[], end: number, first = 0, prefix = ''): Module {
  const total = plans.reduce((sum, plan) => sum + plan.weight, 0);
  const children: Module[] = [];
  let weightBefore = 0;
  let start = first;
  for (const plan of plans) {
    weightBefore += plan.weight;
    const stop = first + Math.round(((end - first) * weightBefore) / total);
    if (stop > start) children.push(allotCells(plan.children ?? [], stop, start, `${prefix}${plan.name}/`));
    start = stop;
  }
  return { prefix, first, end, children };
}

/** In the order of their cells. */
export function leavesOf(module: Module): Module[] {
  return module.children.length === 0 ? [module] : module.children.flatMap(leavesOf);
}
