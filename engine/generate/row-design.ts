import { indicesWhere } from '../model/arrays.ts';
import type { Design } from '../model/design.ts';
import { clamp } from '../model/geometry.ts';
import { NONE } from '../model/ids.ts';
import { NetlistBuilder } from '../model/netlist-builder.ts';
import { CellKind, Direction, type Netlist } from '../model/netlist.ts';
import { Random } from '../model/random.ts';
import { allotCells, leavesOf, planModules, type Module, type ModulePlan } from './modules.ts';
import {
  GATES,
  INPUT_PAD,
  macroType,
  MEAN_GATE_AREA,
  OUTPUT_PAD,
  planMacros,
  type CellType,
  type MacroBank,
} from './row-cells.ts';
import { ANY_MIRRORING, designOnRows, ROW_HEIGHT, type CoreSize } from './row-chip.ts';
import { wireModules, type Wiring } from './wiring.ts';

export interface RowDesignOptions {
  /** Gates, macros and pads together. */
  readonly cells: number;
  readonly seed?: number;
  readonly name?: string;
  /** The share of the core that gates and macros fill. */
  readonly utilisation?: number;
  /** How many movable macros, or exactly which. The default grows with the design. */
  readonly macros?: number | readonly MacroBank[];
  /** The macros' share of the area of all cells, where they are given by number. */
  readonly macroShare?: number;
  /** Fixed, around the core. The default grows with the design. */
  readonly pads?: number;
  /** False for a design without nets. */
  readonly connected?: boolean;
  /** Below 1. The higher, the longer the wires. */
  readonly rentExponent?: number;
  readonly modules?: readonly ModulePlan[];
}

const DEFAULT_UTILISATION = 0.7;
const DEFAULT_MACRO_SHARE = 0.3;
/** No macro of a design with few takes more than about this share of the cells' area. */
const LARGEST_SHARE_PER_MACRO = 0.05;
const PAD_RING_WIDTH = ROW_HEIGHT;

/** Types and names, by cell. */
interface Cells {
  readonly types: CellType[];
  readonly names: string[];
}

function drawGates(top: Module, random: Random): Cells {
  const cells: Cells = { types: [], names: [] };
  for (const { prefix, first, end } of leavesOf(top)) {
    for (let cell = first; cell < end; cell++) {
      const type = GATES[random.below(GATES.length)];
      cells.types.push(type);
      cells.names.push(`${prefix}${type.name}${cell - first}`);
    }
  }
  return cells;
}

/** Turns the first gate from `near` onwards into another cell, if a gate is left. */
function replaceGate({ types, names }: Cells, near: number, type: CellType, name: string): void {
  for (let step = 0; step < types.length; step++) {
    const cell = (Math.floor(near) + step) % types.length;
    if (types[cell].kind !== CellKind.logic) continue;
    types[cell] = type;
    names[cell] = name;
    return;
  }
}

function addMacros(cells: Cells, top: Module, options: RowDesignOptions, random: Random): void {
  const { macros = Math.round(Math.sqrt(top.end) / 6) } = options;
  const plan = (count: number): MacroBank[] => {
    const share = options.macroShare ?? Math.min(DEFAULT_MACRO_SHARE, count * LARGEST_SHARE_PER_MACRO);
    return planMacros(top, count, (top.end * MEAN_GATE_AREA * share) / (1 - share), random);
  };
  const leaves = new Map(leavesOf(top).map((leaf) => [leaf.prefix, leaf]));
  for (const bank of typeof macros === 'number' ? plan(macros) : macros) {
    const { first, end } = leaves.get(bank.name.slice(0, bank.name.lastIndexOf('/') + 1)) ?? top;
    const type = macroType(bank);
    for (let index = 0; index < bank.count; index++) {
      replaceGate(cells, first + ((end - first) * (index + 0.5)) / bank.count, type, `${bank.name}${index}`);
    }
  }
}

function addPads(cells: Cells, count: number, random: Random): void {
  for (let pad = 0; pad < count; pad++) {
    const type = random.below(2) ? INPUT_PAD : OUTPUT_PAD;
    replaceGate(cells, (cells.types.length * (pad + 0.5)) / count, type, `${type.name}${pad}`);
  }
}

function addNets(builder: NetlistBuilder, { types, names }: Cells, { inputs, outputs, sinks }: Wiring): void {
  // A gate's pins run along its middle; a macro's along its lower edge. Offsets are whole or half units.
  const addPin = (cell: number, index: number, direction: Direction): void => {
    const type = types[cell];
    const offsetX =
      Math.round((2 * type.width * (index + 0.5)) / (type.inputs + type.outputs) - type.width) / 2;
    builder.addPin(cell, NONE, direction, offsetX, type.kind === CellKind.macro ? 1 - type.height / 2 : 0);
  };
  for (let output = 0; output < outputs.cell.length; output++) {
    if (sinks.start[output] === sinks.start[output + 1]) continue;
    const driver = outputs.cell[output];
    const bit = output - outputs.start[driver];
    builder.addNet(`${names[driver]}_q${types[driver].outputs > 1 ? bit : ''}`);
    addPin(driver, types[driver].inputs + bit, Direction.output);
    for (let sink = sinks.start[output]; sink < sinks.start[output + 1]; sink++) {
      const input = sinks.members[sink];
      addPin(inputs.cell[input], input - inputs.start[inputs.cell[input]], Direction.input);
    }
  }
}

function buildNetlist({ types, names }: Cells, wiring: Wiring | undefined): Netlist {
  const builder = new NetlistBuilder();
  const masters = new Map<string, number>();
  types.forEach((type, cell) => {
    const master =
      masters.get(type.name) ??
      builder.addMaster({ name: type.name, portNames: [], orientations: ANY_MIRRORING });
    masters.set(type.name, master);
    builder.addCell(names[cell], master, type.kind, type.width, type.height);
  });
  if (wiring) addNets(builder, { types, names }, wiring);
  return builder.build();
}

/** Nearly square, no fuller than asked, and large enough for every cell. */
function sizeCore(types: readonly CellType[], utilisation: number): CoreSize {
  let [area, widest, tallest] = [0, 1, ROW_HEIGHT];
  for (const { kind, width, height } of types) {
    if (kind === CellKind.port) continue;
    area += width * height;
    widest = Math.max(widest, width);
    tallest = Math.max(tallest, height);
  }
  const rowCount = Math.round(Math.max(tallest, Math.sqrt(area / utilisation)) / ROW_HEIGHT);
  return { rowCount, siteCount: Math.max(widest, Math.ceil(area / utilisation / (rowCount * ROW_HEIGHT))) };
}

/** Evenly around the die, in the order of their modules. */
function fixPads({ netlist, fabric, given, fixed }: Design): void {
  const pads = indicesWhere(netlist.cellCount, (cell) => netlist.cellKind[cell] === CellKind.port);
  const right = fabric.device.die[2] - INPUT_PAD.width;
  const top = fabric.device.die[3] - INPUT_PAD.height;
  pads.forEach((pad, index) => {
    const along = Math.round((2 * (right + top) * (index + 0.5)) / pads.length);
    given.x[pad] = clamp(along, 0, right) - clamp(along - right - top, 0, right);
    given.y[pad] = clamp(along - right, 0, top) - clamp(along - 2 * right - top, 0, top);
    fixed[pad] = 1;
  });
}

/** A hierarchical design of gates, movable macros and fixed pads. The same options give the same design. */
export function generateRowDesign(options: RowDesignOptions): Design {
  const {
    cells: cellCount,
    seed = 1,
    name = 'generated',
    utilisation = DEFAULT_UTILISATION,
    connected = true,
  } = options;
  const random = new Random(seed);
  const top = allotCells(options.modules ?? planModules(cellCount, random), cellCount);
  const cells = drawGates(top, random);
  addMacros(cells, top, options, random);
  addPads(cells, options.pads ?? Math.floor(Math.min(cellCount / 4, 1.5 * Math.sqrt(cellCount))), random);

  const terminals = {
    inputs: Uint16Array.from(cells.types, (type) => type.inputs),
    outputs: Uint16Array.from(cells.types, (type) => type.outputs),
  };
  const netlist = buildNetlist(
    cells,
    connected ? wireModules(top, terminals, random, options.rentExponent) : undefined,
  );
  const design = designOnRows(name, netlist, sizeCore(cells.types, utilisation), PAD_RING_WIDTH);
  fixPads(design);
  return design;
}
