import type { NetId } from '../model/ids.ts';
import { SteinerTree } from '../model/steiner.ts';
import type { PinMap, RoutingGrid } from './grid.ts';

/** Reduces one net after another to the bins that it must join. */
export class Terminals {
  /** The first `count` are those of the net that was loaded last, each once. */
  readonly bins: Int32Array;
  count = 0;
  readonly #columns: number;
  readonly #tree: SteinerTree;
  readonly #seen: Uint8Array;

  constructor({ binCount, columns }: RoutingGrid) {
    this.bins = new Int32Array(binCount);
    this.#columns = columns;
    this.#tree = new SteinerTree(binCount);
    this.#seen = new Uint8Array(binCount);
  }

  /** False if the net needs no wire between bins. */
  load({ netlist, x, y }: PinMap, net: NetId): boolean {
    this.count = 0;
    if (netlist.netDedicated[net]) return false;
    for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
      if (Number.isNaN(x[pin])) continue;
      const bin = Math.floor(y[pin]) * this.#columns + Math.floor(x[pin]);
      if (!this.#seen[bin]) this.bins[this.count++] = bin;
      this.#seen[bin] = 1;
    }
    for (let at = 0; at < this.count; at++) this.#seen[this.bins[at]] = 0;
    return this.count > 1;
  }

  /** Visits the edges of the net's Steiner tree, as pairs of bins. */
  forEachLink(visit: (from: number, to: number) => void): void {
    const tree = this.#tree;
    const columns = this.#columns;
    if (this.count === 2) return visit(this.bins[0], this.bins[1]);
    for (let at = 0; at < this.count; at++) {
      tree.x[at] = this.bins[at] % columns;
      tree.y[at] = Math.floor(this.bins[at] / columns);
    }
    tree.build(this.count);
    for (let at = 1; at < tree.nodeCount; at++) {
      const node = tree.order[at];
      const parent = tree.parent[node];
      if (tree.edgeLength(node) > 0)
        visit(tree.y[parent] * columns + tree.x[parent], tree.y[node] * columns + tree.x[node]);
    }
  }
}
