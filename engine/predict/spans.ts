// The spans of nets from the structure of a LUT netlist alone (Balachandran and Bhatia, SLIP 2003): the tightest box
// for a net's sinks, stretched by the reconvergent paths around it, or spread with the circuit's fullest levels.
//
// Departures: a LUT and the flip-flop packed with it are one node; and on a large design the search for
// reconvergences follows each node's fanout only so far.
import { Column, groupByKey, indicesWhere, type Grouping } from '../model/arrays.ts';
import type { Design } from '../model/design.ts';
import { NONE, type CellId } from '../model/ids.ts';
import { cellsOfKind } from '../model/kinds.ts';
import { MinHeap } from '../model/min-heap.ts';
import { CellKind, driverOf } from '../model/netlist.ts';

const PEAKS = 3;
const LUT_INPUTS = 4;
const PAD_DILATION = 3 / Math.SQRT2;
/** Pads along the die's edge, for each cell along it. */
const PADS_PER_PITCH = 2;
/** Nodes that the search may visit in all, and at least from each one. */
const MOST_VISITS = 4e6;
const LEAST_REACH = 32;

/** Cells, and the connections from drivers to sinks. Paths start and end at registers. */
export class SignalFlow {
  readonly isRegister: Uint8Array;
  /** 0 for a register or an input, and else one more than the deepest of its fanins. */
  readonly depth: Int32Array;
  readonly #fanouts: Grouping;
  readonly #fanins: Grouping;

  constructor({ netlist, fabric }: Design) {
    const { cellCount, netPinStart, pinCell } = netlist;
    const [from, to] = [new Column(Int32Array), new Column(Int32Array)];
    for (let net = 0; net < netlist.netCount; net++) {
      const driver = netlist.netDedicated[net] ? NONE : driverOf(netlist, net);
      for (let pin = netPinStart[net]; driver !== NONE && pin < netPinStart[net + 1]; pin++) {
        if (pinCell[pin] === pinCell[driver]) continue;
        from.push(pinCell[driver]);
        to.push(pinCell[pin]);
      }
    }
    const linked = (keys: Column<Int32Array>, ends: Column<Int32Array>): Grouping => {
      const { start, members } = groupByKey(keys.toArray(), cellCount);
      return { start, members: members.map((edge) => ends.values[edge]) };
    };
    [this.#fanouts, this.#fanins] = [linked(from, to), linked(to, from)];
    this.isRegister = new Uint8Array(cellCount).map(
      (_, cell) => +(fabric.delays?.arcsOf(cell).some(({ kind }) => kind === 'launch') ?? false),
    );
    this.depth = new Int32Array(cellCount);
    const waiting = this.depth.map((_, cell) => (this.isRegister[cell] ? 0 : this.fanins(cell).length));
    const ready = [...indicesWhere(cellCount, (cell) => waiting[cell] === 0)];
    for (const cell of ready) {
      for (const next of this.fanouts(cell)) {
        if (this.isRegister[next]) continue;
        this.depth[next] = Math.max(this.depth[next], this.depth[cell] + 1);
        if (--waiting[next] === 0) ready.push(next);
      }
    }
  }

  fanouts(cell: CellId): Int32Array {
    return this.#fanouts.members.subarray(this.#fanouts.start[cell], this.#fanouts.start[cell + 1]);
  }

  fanins(cell: CellId): Int32Array {
    return this.#fanins.members.subarray(this.#fanins.start[cell], this.#fanins.start[cell + 1]);
  }

  /** The cells by their level: the fewest registers on a way from an input, and then their depth. */
  levels(): CellId[][] {
    const stage = this.depth.map((_, cell) => (this.fanins(cell).length === 0 ? 0 : NONE));
    let front = [...indicesWhere(stage.length, (cell) => stage[cell] === 0)];
    for (let count = 0, next: CellId[] = []; front.length > 0; count++, front = next, next = []) {
      for (const cell of front) {
        for (const sink of this.fanouts(cell)) {
          if (stage[sink] !== NONE) continue;
          stage[sink] = count + this.isRegister[sink];
          (this.isRegister[sink] ? next : front).push(sink);
        }
      }
    }
    return [...Map.groupBy(stage.keys(), (cell) => stage[cell] * stage.length + this.depth[cell]).values()];
  }
}

/**
 * By cell, for the reconvergences that start there and then for those that end there: their mean lengths, summed,
 * over the count of their paths. The other reading of the paper, the mean length of all paths, overshoots fourfold.
 */
export function reconvergence(flow: SignalFlow): Float64Array {
  const { depth, isRegister } = flow;
  const count = depth.length;
  const [paths, lengths, startPaths, startLengths, endPaths, endLengths] = Array.from(
    { length: 6 },
    () => new Float64Array(count),
  );
  /** The first cell after the source that all paths to this one pass. It is the cell itself where branches meet. */
  const gate = new Int32Array(count);
  const reachedFrom = new Int32Array(count).fill(NONE);
  const meets = new Uint8Array(count);
  const heap = new MinHeap();
  const reach = Math.max(LEAST_REACH, MOST_VISITS / count);
  for (let source = 0; source < count; source++) {
    if (flow.fanouts(source).length < 2) continue;
    heap.clear();
    [paths[source], lengths[source]] = [1, 0];
    for (let cell = source, waiting = 0, visits = 0; ; cell = heap.pop(), waiting--) {
      if (cell !== source && meets[cell]) {
        const length = lengths[cell] / paths[cell];
        startPaths[source] += paths[cell];
        startLengths[source] += length;
        endPaths[cell] += paths[cell];
        endLengths[cell] += length;
      }
      for (const next of cell === source || !isRegister[cell] ? flow.fanouts(cell) : []) {
        // Only a loop of logic leads to a cell that is no deeper.
        if (next === source || (!isRegister[next] && depth[next] <= depth[cell])) continue;
        const through = cell === source ? next : gate[cell];
        if (reachedFrom[next] !== source) {
          if (visits++ > reach) continue;
          reachedFrom[next] = source;
          gate[next] = through;
          meets[next] = paths[next] = lengths[next] = 0;
          heap.push(next, isRegister[next] ? count : depth[next]);
          waiting++;
        } else if (gate[next] !== through) [gate[next], meets[next]] = [next, 1];
        paths[next] += paths[cell];
        lengths[next] += lengths[cell] + paths[cell];
      }
      if (waiting === 0) break;
    }
  }
  return paths.map((_, cell) => {
    const weight = (startLengths[cell] / startPaths[cell] || 0) + (endLengths[cell] / endPaths[cell] || 0);
    return isRegister[cell] ? Math.log(Math.max(1, weight)) / Math.log(LUT_INPUTS) : weight;
  });
}

/** The side of the least box that holds so many sinks round a cell, or round a pad in a corner. */
export const tightestSide = (sinks: number, isPad: boolean): number =>
  isPad ? Math.sqrt(2 * sinks + 9 / 4) - 1 / 2 : (Math.sqrt(1 + 2 * sinks) + 1) / 2;

/** By net, in pitches: the columns plus the rows that its box touches, which is 2 more than its length. */
export function netSpans(design: Design): Float32Array {
  const { netlist } = design;
  const { netPinStart, pinCell, cellKind } = netlist;
  const flow = new SignalFlow(design);
  const weight = reconvergence(flow);
  const pads = cellsOfKind(netlist, CellKind.port).length;
  const side = Math.ceil(Math.max(Math.sqrt(netlist.cellCount - pads), pads / (4 * PADS_PER_PITCH)));
  const spread = new Set(
    flow
      .levels()
      .sort((a, b) => b.length - a.length)
      .slice(0, PEAKS)
      .flat(),
  );
  const gap = side / Math.sqrt(spread.size);
  const weightOf = (cells: Iterable<CellId>): number =>
    [...cells].reduce((sum, cell) => sum + weight[cell], 0);
  return new Float32Array(netlist.netCount).map((_, net) => {
    const sinks = new Set(pinCell.subarray(netPinStart[net], netPinStart[net + 1]));
    if (netlist.netDedicated[net] || sinks.size < 2) return 0;
    const driver = pinCell[Math.max(netPinStart[net], driverOf(netlist, net))];
    sinks.delete(driver);
    const isPad = cellKind[driver] === CellKind.port;
    const dilation = isPad
      ? PAD_DILATION
      : (weightOf(flow.fanins(driver)) + weight[driver] + weightOf(sinks)) / sinks.size;
    const even = gap * Math.sqrt([...sinks].filter((cell) => spread.has(cell)).length);
    return 2 * Math.min(side, Math.max(tightestSide(sinks.size, isPad) * Math.max(1, dilation), even));
  });
}
