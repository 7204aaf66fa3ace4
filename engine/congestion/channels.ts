// The least channel width at which a placement on an island device routes.
//
// Nets are routed over channel segments, each one tile long, by negotiation (PathFinder: McMurchie and Ebeling,
// FPGA 1995), as VPR's global router does. A net may change track at every switch box, so a detailed router needs
// at least this width. Departures: only the branches that cross a full segment are ripped up; and the width is
// lowered one track at a time from the last routing, so that only one attempt fails.
import type { IslandDesign } from '../fabrics/island/fabric.ts';
import { sumOf } from '../model/arrays.ts';
import { NONE } from '../model/ids.ts';
import { CellKind, driverOf, portNameOf } from '../model/netlist.ts';
import type { Placement } from '../model/placement.ts';
import { MinHeap } from '../model/min-heap.ts';
import type { EdgeMap } from './grid.ts';

const MOST_ROUNDS = 100;
/** An attempt ends after so many rounds without a new low in overflow. */
const PATIENCE = 15;
const FIRST_PRESSURE = 0.5;
const PRESSURE_GROWTH = 1.15;
const HISTORY_COST = 0.3;
/** What is kept of the history when the width is lowered. */
const HISTORY_KEPT = 0.7;
/** The search takes each step still to go to cost this much. */
const GREED = 1.3;
/** In half tiles: how much further from a sink than the net's nearest wire a branch may stray. */
const DETOUR = 12;
/** In half tiles from a tile's centre: above, right, below, left. */
const SIDES = [
  [0, 1],
  [1, 0],
  [0, -1],
  [-1, 0],
];

export interface ChannelRouting {
  readonly width: number;
  /** In tiles. */
  readonly length: number;
  /** The tracks used above each tile, and then those to its right. */
  readonly tracks: EdgeMap;
}

interface Wiring {
  /** The segments that its driver reaches, and the points of the tiles that it must enter. */
  readonly starts: readonly number[];
  readonly sinks: readonly number[];
  /** Each node comes after its parent. */
  nodes: number[];
  parents: number[];
}

/**
 * Points lie on a grid of half tiles, with a border. A tile is at odd coordinates, and a segment has one odd and one
 * even. A node is a segment's point, or a side of a tile's input pins: `(1 + side) * pointCount + point`.
 */
class ChannelRouter {
  readonly used: Int32Array;
  readonly #stride: number;
  readonly #pointCount: number;
  readonly #capacity: Int32Array;
  readonly #history: Float32Array;
  readonly #segments: number[] = [];
  readonly #sideSteps: number[];
  readonly #wirings: Wiring[] = [];
  readonly #heap = new MinHeap();
  readonly #distance: Float32Array;
  readonly #cameFrom: Int32Array;
  /** By node: the search that last reached it, plus 1 once it is settled. */
  readonly #reachedIn: Int32Array;
  readonly #marks: Int32Array;
  #search = 0;
  #mark = 0;
  #pressure = 0;

  constructor(design: IslandDesign, placement: Placement) {
    const { columns, rows } = design.fabric.device.layout;
    const { clusterInputs, padsPerTile } = design.fabric.architecture;
    const stride = (this.#stride = 2 * columns + 1);
    const nodeCount = 5 * (this.#pointCount = stride * (2 * rows + 1));
    this.#sideSteps = SIDES.map(([across, up]) => up * stride + across);
    this.used = new Int32Array(nodeCount);
    this.#capacity = new Int32Array(nodeCount);
    this.#history = new Float32Array(nodeCount);
    this.#distance = new Float32Array(nodeCount);
    this.#cameFrom = new Int32Array(nodeCount);
    this.#reachedIn = new Int32Array(nodeCount);
    this.#marks = new Int32Array(nodeCount);
    for (let y = 1; y < 2 * rows; y++) {
      for (let x = 1; x < 2 * columns; x++) {
        const inside = x > 1 && y > 1 && x < 2 * columns - 1 && y < 2 * rows - 1;
        if (inside && (x + y) % 2 === 1) this.#segments.push(y * stride + x);
        for (let side = 0; side < 4; side++)
          this.#capacity[(1 + side) * this.#pointCount + y * stride + x] = inside
            ? Math.ceil(clusterInputs / 4)
            : padsPerTile;
      }
    }
    this.#setWidth(design.netlist.netCount + 1);
    this.#collect(design, placement);
  }

  pointOf(x: number, y: number): number {
    return (2 * y + 1) * this.#stride + 2 * x + 1;
  }

  get peak(): number {
    return this.#segments.reduce((most, segment) => Math.max(most, this.used[segment]), 0);
  }

  /** Whether it finds a routing, starting from the last. Without a width, only pins are in short supply. */
  route(width?: number): boolean {
    if (width !== undefined) this.#setWidth(width);
    const [used, capacity, history] = [this.used, this.#capacity, this.#history];
    for (let node = 0; node < history.length; node++) history[node] *= HISTORY_KEPT;
    this.#pressure = FIRST_PRESSURE;
    for (let round = 0, lowest = Infinity, stalled = 0; round < MOST_ROUNDS && stalled < PATIENCE; round++) {
      for (const wiring of this.#wirings) {
        if (wiring.nodes.length === 0 || wiring.nodes.some((node) => used[node] > capacity[node]))
          this.#mend(wiring);
      }
      let overflow = 0;
      for (let node = 0; node < used.length; node++) {
        if (used[node] <= capacity[node]) continue;
        overflow += used[node] - capacity[node];
        history[node] += HISTORY_COST * (used[node] - capacity[node]);
      }
      if (overflow === 0) return true;
      [lowest, stalled] = overflow < lowest ? [overflow, 0] : [lowest, stalled + 1];
      this.#pressure *= PRESSURE_GROWTH;
    }
    return false;
  }

  #setWidth(width: number): void {
    for (const segment of this.#segments) this.#capacity[segment] = width;
  }

  /** The output of a logic element reaches two sides of its cluster, and a pad the one channel beside it. */
  #collect({ netlist }: IslandDesign, { x, y, slot }: Placement): void {
    const { netPinStart, pinCell, netDedicated, cellKind } = netlist;
    for (let net = 0; net < netlist.netCount; net++) {
      const driver = driverOf(netlist, net);
      if (driver === NONE || netDedicated[net]) continue;
      const cell = pinCell[driver];
      const source = this.pointOf(x[cell], y[cell]);
      const isPad = cellKind[cell] === CellKind.port;
      const sinks = new Set<number>();
      for (let pin = netPinStart[net]; pin < netPinStart[net + 1]; pin++) {
        const isClock = portNameOf(netlist, pin) === 'clk';
        if (pin !== driver && !isClock) sinks.add(this.pointOf(x[pinCell[pin]], y[pinCell[pin]]));
      }
      if (!isPad) sinks.delete(source);
      if (sinks.size === 0) continue;
      const starts = (isPad ? [0, 1, 2, 3] : [slot[cell] % 4, (slot[cell] + 1) % 4])
        .map((side) => source + this.#sideSteps[side])
        .filter((point) => this.#capacity[point] > 0);
      const ordered = [...sinks].sort((a, b) => this.#apart(a, source) - this.#apart(b, source));
      this.#wirings.push({ starts, sinks: ordered, nodes: [], parents: [] });
    }
  }

  #apart(a: number, b: number): number {
    const stride = this.#stride;
    return Math.abs((a % stride) - (b % stride)) + Math.abs(((a / stride) | 0) - ((b / stride) | 0));
  }

  /** Keeps what leads to a sink over no overfull node, and routes to the other sinks again. */
  #mend(wiring: Wiring): void {
    const [used, marks, pointCount] = [this.used, this.#marks, this.#pointCount];
    const { nodes, parents } = wiring;
    const [clean, needed] = [++this.#mark, ++this.#mark];
    nodes.forEach((node, at) => {
      if (used[node]-- <= this.#capacity[node] && (parents[at] === NONE || marks[parents[at]] === clean))
        marks[node] = clean;
    });
    for (let at = nodes.length - 1; at >= 0; at--) {
      const node = nodes[at];
      if (node >= pointCount && marks[node] === clean) marks[node] = marks[node % pointCount] = needed;
      if (marks[node] === needed && parents[at] !== NONE) marks[parents[at]] = needed;
    }
    wiring.nodes = nodes.filter((node) => marks[node] === needed);
    wiring.parents = parents.filter((_, at) => marks[nodes[at]] === needed);
    for (const node of wiring.nodes) used[node]++;
    for (const sink of wiring.sinks) if (marks[sink] !== needed) this.#branchTo(wiring, sink, needed);
  }

  #costOf(node: number): number {
    const over = Math.max(0, this.used[node] + 1 - this.#capacity[node]);
    return (1 + this.#history[node]) * (1 + this.#pressure * over);
  }

  /** An A* search from the net's wires, which are the nodes marked `own`. */
  #branchTo(wiring: Wiring, sink: number, own: number): void {
    const [stride, pointCount, marks, heap] = [this.#stride, this.#pointCount, this.#marks, this.#heap];
    const search = (this.#search += 2);
    let nearest = this.#apart(wiring.starts[0], sink);
    for (const node of wiring.nodes)
      if (node < pointCount) nearest = Math.min(nearest, this.#apart(node, sink));
    // Without the price of entering, a crowded sink would send the search over the whole device.
    let entry = Infinity;
    this.#sideSteps.forEach((step, side) => {
      if (this.#capacity[sink + step] === 0) return;
      const segment = marks[sink + step] === own ? 1 : this.#costOf(sink + step);
      entry = Math.min(entry, segment - 1 + this.#costOf((1 + side) * pointCount + sink));
    });
    const reach = (node: number, from: number, before: number): void => {
      if (this.#capacity[node] === 0 || this.#reachedIn[node] > search) return;
      const steps = node < pointCount ? this.#apart(node, sink) : 0;
      const distance = marks[node] === own ? 0 : before + this.#costOf(node);
      if (steps > nearest + DETOUR || (this.#reachedIn[node] === search && this.#distance[node] <= distance))
        return;
      this.#reachedIn[node] = search;
      this.#distance[node] = distance;
      this.#cameFrom[node] = from;
      heap.push(node, distance + (steps > 1 ? (GREED * (steps - 1)) / 2 + entry : steps));
    };
    heap.clear();
    for (const node of wiring.nodes) if (node < pointCount) reach(node, NONE, 0);
    for (const start of wiring.starts) reach(start, NONE, 0);

    let node = heap.pop();
    for (; node < pointCount; node = heap.pop()) {
      if (this.#reachedIn[node] > search) continue;
      this.#reachedIn[node] = search + 1;
      const distance = this.#distance[node];
      const side = this.#sideSteps.indexOf(node - sink);
      if (side >= 0) reach((1 + side) * pointCount + sink, node, distance);
      const along = (node % stride) % 2 === 1 ? 2 : 2 * stride;
      reach(node - along, node, distance);
      reach(node + along, node, distance);
      reach(node - stride - 1, node, distance);
      reach(node - stride + 1, node, distance);
      reach(node + stride - 1, node, distance);
      reach(node + stride + 1, node, distance);
    }
    const branch: number[] = [];
    for (; node !== NONE && marks[node] !== own; node = this.#cameFrom[node]) branch.push(node);
    for (const added of branch.reverse()) {
      wiring.nodes.push(added);
      wiring.parents.push(this.#cameFrom[added]);
      marks[added] = own;
      this.used[added]++;
    }
  }
}

/** The placement must be legal. `announce` is told each width before it is tried. */
export function leastChannelWidth(
  design: IslandDesign,
  placement: Placement,
  announce?: (width: number) => void,
): ChannelRouting {
  const { columns, rows } = design.fabric.device.layout;
  const router = new ChannelRouter(design, placement);
  const snapshot = (): ChannelRouting => {
    const tracks = new Float32Array(2 * columns * rows).map((_, edge) => {
      const [tile, isRight] = [edge % (columns * rows), edge >= columns * rows];
      const [x, y] = [tile % columns, Math.floor(tile / columns)];
      return router.used[isRight ? router.pointOf(x + 0.5, y) : router.pointOf(x, y + 0.5)];
    });
    return { width: router.peak, length: sumOf(tracks), tracks };
  };
  router.route();
  let best = snapshot();
  for (; best.width > 1; best = snapshot()) {
    announce?.(best.width - 1);
    if (!router.route(best.width - 1)) break;
  }
  return best;
}
