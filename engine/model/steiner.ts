// Rectilinear Steiner trees. Prim's algorithm, except that a pin may join anywhere in the box of an edge and
// not only at its ends. A share of the path back to the root counts in each pin's cost, as in Alpert, Hu,
// Huang and Kahng, "Prim-Dijkstra tradeoffs for improved performance-driven routing tree design" (1995).
// Large nets are cut at medians into parts that are joined one after another.
import { clamp } from './geometry.ts';
import { NONE } from './ids.ts';

/** The most pins grown as one part, at a cost that is quadratic. */
const PART_SIZE = 64;

/**
 * A tree that is built anew for net after net. Nodes below the pin count are the pins, node 0 is the root,
 * and the rest are Steiner points. The edge from a node to its parent may take any shortest route.
 */
export class SteinerTree {
  /** Write the pins here before `build`. */
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly parent: Int32Array;
  /** The nodes, each after its parent. */
  readonly order: Int32Array;
  nodeCount = 0;
  readonly #directness: number;
  /** The length of the path from the root. */
  readonly #depth: Float64Array;
  /** Pins, of which a part is a run. */
  readonly #pins: Int32Array;
  /** The nodes of the part being grown. Each stands for the edge to its parent; the first only for itself. */
  readonly #edges: Int32Array;
  #edgeCount = 0;
  /** By pin that is still outside: its cheapest edge. */
  readonly #bestEdge: Int32Array;
  readonly #bestCost: Float64Array;
  readonly #children: Int32Array;

  /** `directness` is 0 for the shortest tree, and 1 for the shortest paths from the root. */
  constructor(maxPins: number, directness = 0) {
    const size = 2 * Math.max(1, maxPins);
    this.x = new Float64Array(size);
    this.y = new Float64Array(size);
    this.parent = new Int32Array(size);
    this.order = new Int32Array(size);
    this.#directness = directness;
    this.#depth = new Float64Array(size);
    this.#pins = new Int32Array(size);
    this.#edges = new Int32Array(2 * PART_SIZE + 1);
    this.#bestEdge = new Int32Array(size);
    this.#bestCost = new Float64Array(size);
    this.#children = new Int32Array(size);
  }

  build(pinCount: number): void {
    this.nodeCount = pinCount;
    this.parent[0] = NONE;
    for (let pin = 0; pin < pinCount; pin++) this.#pins[pin] = pin;
    this.#join(0, 1, pinCount);
    this.#sort();
  }

  length(): number {
    let length = 0;
    for (let node = 1; node < this.nodeCount; node++) length += this.edgeLength(node);
    return length;
  }

  /** Of the edge from a node other than the root to its parent. */
  edgeLength(node: number): number {
    return this.#distance(node, this.parent[node]);
  }

  #distance(a: number, b: number): number {
    return Math.abs(this.x[a] - this.x[b]) + Math.abs(this.y[a] - this.y[b]);
  }

  /** Connects a run of `#pins` to a node of the tree. */
  #join(root: number, first: number, end: number): void {
    if (end - first <= PART_SIZE) return this.#grow(root, first, end);
    const run = this.#pins.subarray(first, end);
    const extent = (axis: Float64Array): number =>
      run.reduce((most, pin) => Math.max(most, axis[pin]), -Infinity) -
      run.reduce((least, pin) => Math.min(least, axis[pin]), Infinity);
    const axis = extent(this.x) > extent(this.y) ? this.x : this.y;
    const half = run.length >> 1;
    run.sort((a, b) => axis[a] - axis[b] || a - b);
    if (axis[root] > axis[run[half]]) run.reverse();
    this.#join(root, first, first + half);
    const cost = (pin: number): number =>
      this.#distance(pin, run[half]) + this.#directness * this.#depth[pin];
    const bridge = run.subarray(0, half).reduce((best, pin) => (cost(pin) < cost(best) ? pin : best), root);
    this.#join(bridge, first + half, end);
  }

  #grow(root: number, first: number, end: number): void {
    const pins = this.#pins;
    const bestCost = this.#bestCost;
    const bestEdge = this.#bestEdge;
    this.#edges[0] = root;
    this.#edgeCount = 1;
    for (let at = first; at < end; at++) this.#price(pins[at], 0);
    for (let next = first; next < end; next++) {
      let cheapest = next;
      for (let at = next + 1; at < end; at++)
        if (bestCost[pins[at]] < bestCost[pins[cheapest]]) cheapest = at;
      const pin = pins[cheapest];
      pins[cheapest] = pins[next];
      pins[next] = pin;
      const firstNew = this.#edgeCount;
      const shortened = this.#attach(pin, bestEdge[pin]);
      for (let at = next + 1; at < end; at++)
        this.#price(pins[at], bestEdge[pins[at]] === shortened ? 0 : firstNew);
    }
  }

  /** Looks for a cheaper edge among those from `from` on. From 0, it forgets the best so far. */
  #price(pin: number, from: number): void {
    const { x, y, parent } = this;
    let best = from === 0 ? Infinity : this.#bestCost[pin];
    for (let index = from; index < this.#edgeCount; index++) {
      const node = this.#edges[index];
      const above = index === 0 ? node : parent[node];
      const atX = median(x[pin], x[node], x[above]);
      const atY = median(y[pin], y[node], y[above]);
      const reach = Math.abs(x[pin] - atX) + Math.abs(y[pin] - atY);
      const cost =
        reach + this.#directness * (this.#depth[above] + Math.abs(atX - x[above]) + Math.abs(atY - y[above]));
      if (cost >= best) continue;
      best = cost;
      this.#bestEdge[pin] = node;
    }
    this.#bestCost[pin] = best;
  }

  /** Joins a pin to the nearest point of a node's edge. Gives that node if its edge was split, else NONE. */
  #attach(pin: number, node: number): number {
    const { x, y, parent } = this;
    const above = node === this.#edges[0] ? node : parent[node];
    const point = this.nodeCount;
    x[point] = median(x[pin], x[node], x[above]);
    y[point] = median(y[pin], y[node], y[above]);
    const joint =
      this.#distance(point, node) === 0 ? node : this.#distance(point, above) === 0 ? above : point;
    if (joint === point) {
      this.nodeCount++;
      parent[node] = point;
      this.#hang(point, above);
    }
    this.#hang(pin, joint);
    return joint === point ? node : NONE;
  }

  #hang(node: number, above: number): void {
    this.parent[node] = above;
    this.#depth[node] = this.#depth[above] + this.#distance(node, above);
    this.#edges[this.#edgeCount++] = node;
  }

  /** Fills `order` from its end, taking each node once all its children are taken. */
  #sort(): void {
    const { parent, order, nodeCount } = this;
    const children = this.#children;
    for (let node = 0; node < nodeCount; node++) children[node] = 0;
    for (let node = 1; node < nodeCount; node++) children[parent[node]]++;
    let free = nodeCount;
    for (let start = 1; start < nodeCount; start++) {
      for (let node = start; node !== 0 && children[node] === 0; node = parent[node]) {
        order[--free] = node;
        children[node] = NONE;
        children[parent[node]]--;
      }
    }
    order[0] = 0;
  }
}

function median(value: number, a: number, b: number): number {
  return a < b ? clamp(value, a, b) : clamp(value, b, a);
}
