import { chipOfColumns, type ColumnDevice } from '../fabrics/ultrascale/columns.ts';
import { ultrascaleFabric, type UltrascaleFabric } from '../fabrics/ultrascale/fabric.ts';
import { XCVU095 } from '../fabrics/ultrascale/parts.ts';
import { PrimitiveNetlistBuilder } from '../fabrics/ultrascale/netlist-builder.ts';
import { indicesWhere } from '../model/arrays.ts';
import type { Design } from '../model/design.ts';
import { NONE } from '../model/ids.ts';
import { Direction, type Netlist } from '../model/netlist.ts';
import { emptyPlacement } from '../model/placement.ts';
import { Random } from '../model/random.ts';
import { slotsAt } from '../model/site-grid.ts';
import { SliceResource } from '../model/slices.ts';
import { allotCells, leavesOf, planModules } from './modules.ts';
import { CellDrawer, type CellMix } from './ultrascale-cells.ts';
import { wireModules, type Wiring } from './wiring.ts';

export interface UltrascaleDesignOptions extends Partial<CellMix> {
  /** Not counting a pad and a buffer for each clock. */
  readonly cells: number;
  readonly seed?: number;
  readonly name?: string;
  /** Their nets are `clk0`, `clk1` and so on. */
  readonly clocks?: number;
  /** From 0, where each clock serves one stretch of the hierarchy, to 1, where each serves modules anywhere. */
  readonly clockMixing?: number;
  /** The xcvu095 by default. `smallDevice` makes one for tests. */
  readonly device?: ColumnDevice;
  readonly rentExponent?: number;
}

const DEFAULT_MIX: CellMix = {
  flipFlops: 0.48,
  carryChains: 0.04,
  shiftRegisters: 0.005,
  distributedRams: 0.0005,
  dsps: 0.0005,
  blockRams: 0.001,
};
const DEFAULT_CLOCK_MIXING = 0.3;
/** The share of register banks whose clock is not that of their stretch of the hierarchy. */
const STRAY_SHARE = 0.3;
const MAX_PADS = 300;
const SMALL_REGION_COLUMNS = 'ILMLMBLMLMDL';

/** A device of so many clock regions, each of 270 slices. */
export function smallDevice(across: number, up: number): ColumnDevice {
  const columns = Array.from({ length: across }, (_, region) => region * SMALL_REGION_COLUMNS.length);
  return {
    device: `small-${across}x${up}`,
    rows: 30 * up,
    columns: SMALL_REGION_COLUMNS.repeat(across),
    clockRegions: { columns, height: 30 },
  };
}

function buildNetlist({ shapes, names, nets }: CellDrawer, { inputs, outputs, sinks }: Wiring): Netlist {
  const builder = new PrimitiveNetlistBuilder();
  shapes.forEach((shape, cell) => builder.addCell(names[cell], shape.type));
  for (const [name, { dedicated, pins }] of nets) {
    if (pins.length < 2) continue;
    builder.addNet(name, dedicated);
    pins.forEach(([cell, port], at) =>
      builder.addPin(cell, port, at === 0 ? Direction.output : Direction.input),
    );
  }
  for (let output = 0; output < outputs.cell.length; output++) {
    if (sinks.start[output] === sinks.start[output + 1]) continue;
    const driver = outputs.cell[output];
    builder.addNet(`n${output}`, false);
    builder.addPin(driver, shapes[driver].outputs[output - outputs.start[driver]], Direction.output);
    for (let sink = sinks.start[output]; sink < sinks.start[output + 1]; sink++) {
      const input = sinks.members[sink];
      const cell = inputs.cell[input];
      builder.addPin(cell, shapes[cell].inputs[input - inputs.start[cell]], Direction.input);
    }
  }
  return builder.build();
}

/** Fixes pads and clock buffers in the IO sites nearest the middle of the device, as the contests do. */
function fixPads({ netlist, fabric, given, fixed }: Design<UltrascaleFabric>): void {
  const { layout } = fabric.device;
  const at = (site: number): [x: number, y: number] => [
    site % layout.columns,
    Math.floor(site / layout.columns),
  ];
  const remoteness = (site: number): number =>
    Math.hypot((at(site)[0] - layout.columns / 2) / 2, at(site)[1] - layout.rows / 2);
  for (const resource of [SliceResource.io, SliceResource.clockBuffer]) {
    const sites = indicesWhere(
      layout.siteAt.length,
      (site) => layout.siteAt[site] !== NONE && slotsAt(layout, resource, ...at(site)) > 0,
    );
    const slots = [...sites]
      .sort((a, b) => remoteness(a) - remoteness(b))
      .flatMap((site) =>
        Array.from({ length: slotsAt(layout, resource, ...at(site)) }, (_, slot) => [...at(site), slot]),
      );
    const cells = indicesWhere(netlist.cellCount, (cell) => fabric.needs.resource[cell] === resource);
    cells.slice(0, slots.length).forEach((cell, index) => {
      [given.x[cell], given.y[cell], given.slot[cell]] = slots[index];
      fixed[cell] = 1;
    });
  }
}

/**
 * A hierarchical UltraScale design with many control sets, carry chains, memories in LUTs and cascades. The
 * same options give the same design.
 */
export function generateUltrascaleDesign(options: UltrascaleDesignOptions): Design<UltrascaleFabric> {
  const {
    cells: cellCount,
    seed = 1,
    name = 'generated',
    clocks = 1,
    clockMixing = DEFAULT_CLOCK_MIXING,
  } = options;
  const random = new Random(seed);
  const top = allotCells(planModules(cellCount, random), cellCount);
  const drawer = new CellDrawer(random);
  const padsBefore = (cell: number): number =>
    Math.floor((Math.min(MAX_PADS, Math.sqrt(cellCount) / 2) * cell) / cellCount);
  for (const leaf of leavesOf(top)) {
    const drawClock = (): number => {
      const stray = random.fraction() < STRAY_SHARE ? clockMixing * (random.fraction() - 0.5) : 0;
      return Math.floor(clocks * ((drawer.shapes.length / cellCount + stray + 1) % 1));
    };
    drawer.fill(leaf, drawClock, padsBefore(leaf.end) - padsBefore(leaf.first), {
      ...DEFAULT_MIX,
      ...options,
    });
  }
  drawer.addClockSources(clocks);

  const terminals = {
    inputs: Uint16Array.from(drawer.shapes, (shape) => shape.inputs.length),
    outputs: Uint16Array.from(drawer.shapes, (shape) => shape.outputs.length),
    depth: Uint8Array.from(drawer.depths),
  };
  const netlist = buildNetlist(drawer, wireModules(top, terminals, random, options.rentExponent));
  const fabric = ultrascaleFabric(netlist, chipOfColumns(options.device ?? XCVU095));
  const design = {
    name,
    netlist,
    fabric,
    given: emptyPlacement(netlist.cellCount),
    fixed: new Uint8Array(netlist.cellCount),
  };
  fixPads(design);
  return design;
}
