import { groupByKey, type Grouping } from '../../model/arrays.ts';
import { clamp } from '../../model/geometry.ts';
import type { Layout } from '../global/layout.ts';

/** One body hardly ever changes the box of a net larger than this. */
const LARGEST_NET = 40;

/** A layout's nets as plain arrays. Positions hold x and y in turn, and body `bodyCount` stays at the origin. */
export class Graph {
  readonly bodyCount: number;
  readonly netCount: number;
  readonly start: Int32Array;
  readonly body: Int32Array;
  readonly offset: Float32Array;
  readonly weight: Float32Array;
  /** The nets of each body that are small enough to price a move by, each once. */
  readonly nets: Grouping;

  constructor({ wires: { nets }, descent }: Layout) {
    this.bodyCount = descent.bodyCount;
    this.netCount = nets.netCount;
    this.start = nets.netPinStart;
    this.body = Int32Array.from({ length: this.start[this.netCount] }, (_, pin) => nets.bodyOf(pin));
    this.offset = Float32Array.from({ length: 2 * this.body.length }, (_, at) =>
      nets.offsetOf(at >> 1, at & 1),
    );
    this.weight = Float32Array.from({ length: this.netCount }, (_, net) => nets.weights[2 * net]);

    const keys = new Int32Array(this.body.length).fill(-1);
    const netOf = new Int32Array(this.body.length);
    const lastNet = new Int32Array(this.bodyCount + 1).fill(-1);
    for (let net = 0; net < this.netCount; net++) {
      if (this.start[net + 1] - this.start[net] > LARGEST_NET) continue;
      for (let pin = this.start[net]; pin < this.start[net + 1]; pin++) {
        if (lastNet[this.body[pin]] !== net) keys[pin] = this.body[pin];
        lastNet[this.body[pin]] = netOf[pin] = net;
      }
    }
    const { start, members } = groupByKey(keys, this.bodyCount + 1);
    this.nets = { start, members: members.map((pin) => netOf[pin]) };
  }

  pinAt(positions: Float32Array, pin: number, axis: number): number {
    return positions[2 * this.body[pin] + axis] + this.offset[2 * pin + axis];
  }

  /** Weighted. */
  netLength(positions: Float32Array, net: number): number {
    const { body, offset } = this;
    let x0 = Infinity;
    let y0 = Infinity;
    let x1 = -Infinity;
    let y1 = -Infinity;
    for (let pin = this.start[net], end = this.start[net + 1]; pin < end; pin++) {
      const x = positions[2 * body[pin]] + offset[2 * pin];
      const y = positions[2 * body[pin] + 1] + offset[2 * pin + 1];
      if (x < x0) x0 = x;
      if (x > x1) x1 = x;
      if (y < y0) y0 = y;
      if (y > y1) y1 = y;
    }
    return this.weight[net] * (x1 - x0 + y1 - y0);
  }

  length(positions: Float32Array): number {
    let total = 0;
    for (let net = 0; net < this.netCount; net++) total += this.netLength(positions, net);
    return total;
  }

  lengthAround(positions: Float32Array, body: number): number {
    const { start, members } = this.nets;
    let total = 0;
    for (let at = start[body]; at < start[body + 1]; at++) total += this.netLength(positions, members[at]);
    return total;
  }

  /** The weighted log-sum-exp length, whose gradient the wirelength kernel gives. */
  smoothLength(positions: Float32Array, smoothing: number): number {
    let total = 0;
    for (let net = 0; net < this.netCount; net++) {
      const [first, end] = [this.start[net], this.start[net + 1]];
      let product = 1;
      for (let axis = 0; axis < 2; axis++) {
        const [low, high] = this.#extent(positions, net, axis, -1);
        let above = 0;
        let below = 0;
        for (let pin = first; pin < end; pin++) {
          const at = this.pinAt(positions, pin, axis);
          above += at === high ? 1 : Math.exp((at - high) / smoothing);
          below += at === low ? 1 : Math.exp((low - at) / smoothing);
        }
        product *= above * below;
        total += this.weight[net] * (high - low);
      }
      total += this.weight[net] * smoothing * Math.log(product);
    }
    return total;
  }

  /** The nearest coordinate at which the body's nets are shortest: a median of their edges. */
  optimum(positions: Float32Array, body: number, axis: number): number {
    const { start, members } = this.nets;
    const edges: number[] = [];
    for (let at = start[body]; at < start[body + 1]; at++)
      edges.push(...this.#extent(positions, members[at], axis, body));
    edges.sort((a, b) => a - b);
    const own = positions[2 * body + axis];
    return edges.length > 0 ? clamp(own, edges[edges.length / 2 - 1], edges[edges.length / 2]) : own;
  }

  #extent(positions: Float32Array, net: number, axis: number, without: number): [number, number] {
    let low = Infinity;
    let high = -Infinity;
    for (let pin = this.start[net]; pin < this.start[net + 1]; pin++) {
      if (this.body[pin] === without) continue;
      const at = this.pinAt(positions, pin, axis);
      if (at < low) low = at;
      if (at > high) high = at;
    }
    return [low, high];
  }
}
