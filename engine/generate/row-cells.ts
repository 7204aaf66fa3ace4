import { CellKind } from '../model/netlist.ts';
import type { Random } from '../model/random.ts';
import { leavesOf, type Module } from './modules.ts';
import { ROW_HEIGHT } from './row-chip.ts';

export interface CellType {
  readonly name: string;
  readonly kind: CellKind;
  readonly width: number;
  readonly height: number;
  readonly inputs: number;
  readonly outputs: number;
}

/** Memories of one size in one leaf module, numbered from 0. */
export interface MacroBank {
  /** The module's path and the stem of the names: `cpu/icache/data`. */
  readonly name: string;
  readonly count: number;
  readonly width: number;
  readonly rows: number;
  readonly bits: number;
}

const PAD_SIDE = 6;
const ADDRESS_BITS = 8;
const LARGEST_BANK = 4;
/** The largest random macro has up to this many times the area of the smallest. */
const MACRO_AREA_RANGE = 6;

function gate(name: string, width: number, inputs: number, share: number): CellType[] {
  return Array<CellType>(share).fill({
    name,
    kind: CellKind.logic,
    width,
    height: ROW_HEIGHT,
    inputs,
    outputs: 1,
  });
}

/** Each type is repeated by its share of a typical netlist. */
export const GATES: readonly CellType[] = [
  ...gate('inv', 3, 1, 3),
  ...gate('buf', 4, 1, 2),
  ...gate('nand', 4, 2, 5),
  ...gate('nor', 5, 3, 2),
  ...gate('aoi', 7, 4, 2),
  ...gate('xor', 8, 2, 1),
  ...gate('mux', 9, 3, 2),
  ...gate('dff', 17, 2, 3),
];
export const MEAN_GATE_AREA = GATES.reduce((sum, type) => sum + type.width * type.height, 0) / GATES.length;

const PAD = { kind: CellKind.port, width: PAD_SIDE, height: PAD_SIDE };
export const INPUT_PAD: CellType = { ...PAD, name: 'in', inputs: 0, outputs: 1 };
export const OUTPUT_PAD: CellType = { ...PAD, name: 'out', inputs: 1, outputs: 0 };

export function macroType({ width, rows, bits }: MacroBank): CellType {
  const height = rows * ROW_HEIGHT;
  return {
    name: `ram_${width}x${height}`,
    kind: CellKind.macro,
    width,
    height,
    inputs: bits + ADDRESS_BITS,
    outputs: bits,
  };
}

/** Banks of `count` macros in all, which together cover about `area`. */
export function planMacros(top: Module, count: number, area: number, random: Random): MacroBank[] {
  const leaves = leavesOf(top);
  const drafts = [];
  for (let left = count; left > 0;) {
    const size = Math.min(left, 1 + random.below(LARGEST_BANK));
    drafts.push({
      size,
      weight: MACRO_AREA_RANGE ** random.fraction(),
      leaf: leaves[random.below(leaves.length)],
    });
    left -= size;
  }
  const totalWeight = drafts.reduce((sum, { size, weight }) => sum + size * weight, 0);
  return drafts.map(({ size, weight, leaf }, bank) => {
    const each = (area * weight) / totalWeight;
    const rows = Math.max(2, Math.round((Math.sqrt(each) * (0.7 + 0.6 * random.fraction())) / ROW_HEIGHT));
    const width = Math.max(ROW_HEIGHT, Math.round(each / (rows * ROW_HEIGHT)));
    return { name: `${leaf.prefix}ram${bank}_`, count: size, width, rows, bits: Math.min(64, 2 * rows) };
  });
}
