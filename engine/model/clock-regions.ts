import { Column, groupByKey, type Grouping } from './arrays.ts';
import type { DesignFacts } from './design.ts';
import type { ClockRules, SiteLayout } from './device.ts';
import type { Needs } from './fabric.ts';
import { overlaps, type Rect } from './geometry.ts';
import { NONE, type NetId } from './ids.ts';
import type { Netlist } from './netlist.ts';
import { isPlaced, type Placement } from './placement.ts';
import { SliceResource } from './slices.ts';

/** The nets that use clock tracks, numbered from 0, and the cells that they must reach. */
export interface ClockLoads {
  readonly nets: readonly NetId[];
  readonly cellsOfClock: readonly Int32Array[];
  readonly clocksOfCell: Grouping;
}

export function clockRulesOf({ fabric }: DesignFacts): ClockRules | undefined {
  const { layout } = fabric.device;
  return layout.type === 'sites' ? layout.clockRules : undefined;
}

/** Every dedicated net is a clock, whatever pins it drives. IO and clock buffers are not loads. */
export function clockLoadsOf(design: { netlist: Netlist; fabric: { needs: Needs } }): ClockLoads {
  const { netlist, fabric } = design;
  const nets: NetId[] = [];
  const cellsOfClock: Int32Array[] = [];
  const loadCell = new Column(Int32Array);
  const loadClock = new Column(Int32Array);
  const lastNet = new Int32Array(netlist.cellCount).fill(NONE);
  for (let net = 0; net < netlist.netCount; net++) {
    if (!netlist.netDedicated[net]) continue;
    const first = loadCell.length;
    for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
      const cell = netlist.pinCell[pin];
      if (lastNet[cell] === net || fabric.needs.resource[cell] >= SliceResource.io) continue;
      lastNet[cell] = net;
      loadCell.push(cell);
      loadClock.push(nets.length);
    }
    if (loadCell.length === first) continue;
    nets.push(net);
    cellsOfClock.push(loadCell.values.slice(first, loadCell.length));
  }
  const { start, members } = groupByKey(loadCell.toArray(), netlist.cellCount);
  return {
    nets,
    cellsOfClock,
    clocksOfCell: { start, members: members.map((load) => loadClock.values[load]) },
  };
}

/** For each clock, the bounds of its placed loads. */
export function clockBoxes(loads: ClockLoads, placement: Placement): (Rect | undefined)[] {
  return loads.cellsOfClock.map((cells) => {
    let [x0, y0, x1, y1] = [Infinity, Infinity, -Infinity, -Infinity];
    for (const cell of cells) {
      if (!isPlaced(placement, cell)) continue;
      x0 = Math.min(x0, placement.x[cell]);
      y0 = Math.min(y0, placement.y[cell]);
      x1 = Math.max(x1, placement.x[cell] + 1);
      y1 = Math.max(y1, placement.y[cell] + 1);
    }
    return x0 < x1 ? [x0, y0, x1, y1] : undefined;
  });
}

/** For each clock region, the clocks that count there: all whose box touches it, with a load in it or not. */
export function clocksByRegion({ regions }: ClockRules, boxes: readonly (Rect | undefined)[]): number[][] {
  return regions.map(({ rect }) =>
    boxes.flatMap((box, clock) => (box && overlaps(box, rect) ? [clock] : [])),
  );
}

/** The device's clock rules, unless the design has too few clocks to break any. */
export function bindingClockRules({ clockRules }: SiteLayout, loads: ClockLoads): ClockRules | undefined {
  const fewest = clockRules ? Math.min(clockRules.clocksPerRegion, clockRules.clocksPerHalfColumn) : Infinity;
  return loads.nets.length > fewest ? clockRules : undefined;
}

export interface HalfColumns {
  readonly rects: readonly Rect[];
  /** The half column of the grid point `y * columns + x`, or NONE. */
  readonly at: Int32Array;
}

export function halfColumnsOf({ columns, rows, clockRules }: SiteLayout): HalfColumns {
  const rects: Rect[] = [];
  for (const { rect, firstColumn, middleRow } of clockRules?.regions ?? []) {
    for (let x = firstColumn; x < rect[2]; x += 2) {
      const right = Math.min(x + 2, rect[2]);
      rects.push([x, rect[1], right, middleRow], [x, middleRow, right, rect[3]]);
    }
  }
  const at = new Int32Array(columns * rows).fill(NONE);
  rects.forEach(([x0, y0, x1, y1], index) => {
    for (let y = y0; y < y1; y++) at.fill(index, y * columns + x0, y * columns + x1);
  });
  return { rects, at };
}
