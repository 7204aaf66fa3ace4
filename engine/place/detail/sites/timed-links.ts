import type { RoutedWires } from '../../../model/delays.ts';
import type { Netlist } from '../../../model/netlist.ts';
import type { Move } from '../../site-board.ts';
import type { PathWeights } from './path-weights.ts';
import { T } from './tune.ts';

/** Prices moves by the weighted delays of the connections that matter to timing. */
export class TimedLinks {
  /** The links of cell `c` are `links[start[c]]` up to `links[start[c + 1] - 1]`. */
  readonly start: Int32Array;
  readonly links: Int32Array;
  count = 0;
  /** By link. The weight is in units of wirelength for a ns. */
  readonly fromCell: Int32Array;
  readonly toCell: Int32Array;
  readonly weight: Float32Array;
  readonly #driver: Int32Array;
  readonly #sink: Int32Array;
  readonly #delay: Float64Array;
  readonly #pricedIn: Int32Array;
  #moveNumber = 0;
  /** The links that the move being priced touches, with their new delays. */
  readonly #touched: Int32Array;
  readonly #newDelay: Float64Array;
  #touchedCount = 0;
  readonly #netlist: Netlist;
  readonly #wires: RoutedWires;
  readonly #movable: Uint8Array;
  readonly #at: Int16Array;

  constructor(netlist: Netlist, wires: RoutedWires, movable: Uint8Array, at: Int16Array) {
    const { cellCount, pinCount } = netlist;
    this.start = new Int32Array(cellCount + 2);
    this.links = new Int32Array(2 * pinCount);
    this.fromCell = new Int32Array(pinCount);
    this.toCell = new Int32Array(pinCount);
    this.weight = new Float32Array(pinCount);
    this.#driver = new Int32Array(pinCount);
    this.#sink = new Int32Array(pinCount);
    this.#delay = new Float64Array(pinCount);
    this.#pricedIn = new Int32Array(pinCount);
    this.#touched = new Int32Array(pinCount);
    this.#newDelay = new Float64Array(pinCount);
    this.#netlist = netlist;
    this.#wires = wires;
    this.#movable = movable;
    this.#at = at;
  }

  /** Keeps the connections whose weight, times `scale`, is at least `least`. */
  choose({ weight, netDriver }: PathWeights, scale: number, least: number): void {
    const { pinCell, pinNet, netDedicated } = this.#netlist;
    const { start, links, fromCell, toCell } = this;
    start.fill(0);
    let count = 0;
    const cap = T('cap', 1e9);
    for (let sink = 0; sink < weight.length; sink++) {
      if (weight[sink] * scale < least || netDedicated[pinNet[sink]]) continue;
      const driver = netDriver[pinNet[sink]];
      const [from, to] = [pinCell[driver], pinCell[sink]];
      if (from === to || !(this.#movable[from] | this.#movable[to])) continue;
      fromCell[count] = from;
      toCell[count] = to;
      this.weight[count] = Math.min(cap, weight[sink] * scale);
      this.#driver[count] = driver;
      this.#sink[count] = sink;
      this.#delay[count] = this.#delayOf(count);
      start[from + 2]++;
      start[to + 2]++;
      count++;
    }
    this.count = count;
    for (let cell = 2; cell < start.length; cell++) start[cell] += start[cell - 1];
    for (let link = 0; link < count; link++) {
      links[start[fromCell[link] + 1]++] = link;
      links[start[toCell[link] + 1]++] = link;
    }
  }

  price(move: Move): number {
    const { start, links, weight } = this;
    const number = ++this.#moveNumber;
    let count = 0;
    let change = 0;
    for (let at = 0; at < move.count; at++) {
      const cell = move.cells[at];
      for (let index = start[cell], end = start[cell + 1]; index < end; index++) {
        const link = links[index];
        if (this.#pricedIn[link] === number) continue;
        this.#pricedIn[link] = number;
        const delay = this.#delayOf(link);
        this.#touched[count] = link;
        this.#newDelay[count++] = delay;
        change += weight[link] * (delay - this.#delay[link]);
      }
    }
    this.#touchedCount = count;
    return change;
  }

  /** Takes on the move that was priced last. */
  accept(): void {
    for (let at = 0; at < this.#touchedCount; at++) this.#delay[this.#touched[at]] = this.#newDelay[at];
  }

  #delayOf(link: number): number {
    const at = this.#at;
    const from = 2 * this.fromCell[link];
    const to = 2 * this.toCell[link];
    return this.#wires.delay(
      this.#driver[link],
      this.#sink[link],
      at[from],
      at[from + 1],
      at[to],
      at[to + 1],
    );
  }
}
