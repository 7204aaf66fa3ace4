import { Column, groupByKey } from '../../../model/arrays.ts';
import { isPlaced } from '../../../model/placement.ts';
import type { Move, SiteBoard } from '../../site-board.ts';
import type { PlaceState } from '../../state.ts';
import { T } from './tune.ts';

/** Up to this many cells, measuring a net anew is quicker than asking whether its box has changed. */
const SMALL_NET = 5;
/** A net this large spans the design wherever one cell of it goes. */
const LARGEST_NET = 1000;

/** How much longer than its box's half-perimeter a net's tree is: a fit to Cheng's table (ICCAD 1994). */
const treeFactor = (cells: number): number => Math.max(1, 0.56 * cells ** 0.4) ** T('q', 1);

/** Prices moves by the weighted half-perimeters of the nets that have a movable cell. */
export class NetBoxes {
  /** The cells of net `n`, each once, are `cells[start[n]]` up to `cells[start[n + 1] - 1]`. */
  readonly start: Int32Array;
  readonly cells: Int32Array;
  /** Likewise the nets of each cell. */
  readonly netStart: Int32Array;
  readonly nets: Int32Array;
  readonly #weight: Float32Array;
  readonly #weightX: number;
  readonly #weightY: number;
  /** Four to a net: left, right, bottom, top. */
  readonly #boxes: Int16Array;
  /** The nets that the move being priced touches, with their new boxes. */
  readonly #touched: Int32Array;
  readonly #newBoxes: Int16Array;
  #touchedCount = 0;
  /** By net: the last move that measured it anew. */
  readonly #measuredIn: Int32Array;
  #moveNumber = 0;
  /** Two to a cell. While a move is priced, they are as after it. */
  readonly #at: Int16Array;

  constructor({ design, netWeight, placement }: PlaceState, board: SiteBoard, at: Int16Array) {
    const { netCount, netPinStart, pinCell, cellCount } = design.netlist;
    const [start, cells, owners] = [new Column(Int32Array), new Column(Int32Array), new Column(Int32Array)];
    const weight = new Column(Float32Array);
    const lastNet = new Int32Array(cellCount).fill(-1);
    start.push(0);
    for (let net = 0; net < netCount; net++) {
      const first = cells.length;
      let moves = 0;
      for (let pin = netPinStart[net]; pin < netPinStart[net + 1]; pin++) {
        const cell = pinCell[pin];
        if (lastNet[cell] === net || !isPlaced(placement, cell)) continue;
        lastNet[cell] = net;
        moves |= board.movable[cell];
        cells.push(cell);
        owners.push(weight.length);
      }
      const size = cells.length - first;
      if (moves && netWeight[net] > 0 && size > 1 && size <= LARGEST_NET) {
        weight.push(netWeight[net] * treeFactor(size));
        start.push(cells.length);
      } else cells.length = owners.length = first;
    }
    this.start = start.toArray();
    this.cells = cells.toArray();
    const byCell = groupByKey(this.cells, cellCount);
    this.netStart = byCell.start;
    this.nets = byCell.members.map((member) => owners.values[member]);
    this.#weight = weight.toArray();
    this.#weightX = board.device.lengthWeight.x;
    this.#weightY = board.device.lengthWeight.y;
    this.#boxes = new Int16Array(4 * weight.length);
    this.#touched = new Int32Array(weight.length);
    this.#newBoxes = new Int16Array(4 * weight.length);
    this.#measuredIn = new Int32Array(weight.length);
    this.#at = at;
    this.measureAll();
  }

  get netCount(): number {
    return this.#weight.length;
  }

  measureAll(): void {
    for (let net = 0; net < this.netCount; net++) this.#measure(net, this.#boxes, 4 * net);
  }

  total(): number {
    const boxes = this.#boxes;
    let sum = 0;
    for (let net = 0, box = 0; net < this.netCount; net++, box += 4) {
      sum +=
        this.#weight[net] *
        (this.#weightX * (boxes[box + 1] - boxes[box]) + this.#weightY * (boxes[box + 3] - boxes[box + 2]));
    }
    return sum;
  }

  /** The change in cost. `from` holds where the move's cells were. */
  price(move: Move, from: Int16Array): number {
    const { start, netStart, nets } = this;
    const [boxes, newBoxes, measuredIn] = [this.#boxes, this.#newBoxes, this.#measuredIn];
    const number = ++this.#moveNumber;
    let count = 0;
    let change = 0;
    for (let at = 0; at < move.count; at++) {
      const cell = move.cells[at];
      for (let link = netStart[cell], end = netStart[cell + 1]; link < end; link++) {
        const net = nets[link];
        const box = 4 * net;
        if (measuredIn[net] === number) continue;
        if (
          start[net + 1] - start[net] > SMALL_NET &&
          this.#keepsBox(box, from[2 * at], from[2 * at + 1], move.x[at], move.y[at])
        )
          continue;
        measuredIn[net] = number;
        const fresh = 4 * count;
        this.#touched[count++] = net;
        this.#measure(net, newBoxes, fresh);
        const wider = newBoxes[fresh + 1] - newBoxes[fresh] - boxes[box + 1] + boxes[box];
        const taller = newBoxes[fresh + 3] - newBoxes[fresh + 2] - boxes[box + 3] + boxes[box + 2];
        change += this.#weight[net] * (this.#weightX * wider + this.#weightY * taller);
      }
    }
    this.#touchedCount = count;
    return change;
  }

  /** Takes on the move that was priced last. */
  accept(): void {
    for (let at = 0; at < this.#touchedCount; at++) {
      const box = 4 * this.#touched[at];
      for (let side = 0; side < 4; side++) this.#boxes[box + side] = this.#newBoxes[4 * at + side];
    }
  }

  /** Whether a cell stays inside the box, and leaves no side of it. */
  #keepsBox(box: number, fromX: number, fromY: number, toX: number, toY: number): boolean {
    const boxes = this.#boxes;
    const left = boxes[box];
    const right = boxes[box + 1];
    const bottom = boxes[box + 2];
    const top = boxes[box + 3];
    const acrossX =
      fromX === toX ? 0 : (fromX - left - 1) | (right - fromX - 1) | (toX - left) | (right - toX);
    const acrossY =
      fromY === toY ? 0 : (fromY - bottom - 1) | (top - fromY - 1) | (toY - bottom) | (top - toY);
    return (acrossX | acrossY) >= 0;
  }

  /** Without branches, which the processor could not predict here. */
  #measure(net: number, into: Int16Array, box: number): void {
    const { start, cells } = this;
    const at = this.#at;
    const first = 2 * cells[start[net]];
    let left = at[first];
    let right = left;
    let bottom = at[first + 1];
    let top = bottom;
    for (let member = start[net] + 1, end = start[net + 1]; member < end; member++) {
      const x = at[2 * cells[member]];
      const y = at[2 * cells[member] + 1];
      left += (x - left) & ((x - left) >> 31);
      right -= (right - x) & ((right - x) >> 31);
      bottom += (y - bottom) & ((y - bottom) >> 31);
      top -= (top - y) & ((top - y) >> 31);
    }
    into[box] = left;
    into[box + 1] = right;
    into[box + 2] = bottom;
    into[box + 3] = top;
  }
}
