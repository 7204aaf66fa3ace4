// Arrival and required times as longest paths, from nothing or from the nodes whose edges changed. A node's
// time is computed by the same function either way, so both give the same bits.
import { groupByKey } from '../model/arrays.ts';
import type { PinId } from '../model/ids.ts';
import { ORIGIN, type SignalGraph } from './signal-graph.ts';

/** A set of small numbers, a bit each, that is emptied in rising or falling order. */
export class Agenda {
  readonly #words: Int32Array;
  #low: number;
  #high = -1;

  constructor(size: number) {
    this.#words = new Int32Array((size + 31) >> 5);
    this.#low = this.#words.length;
  }

  add(item: number): void {
    const word = item >> 5;
    this.#words[word] |= 1 << item;
    if (word < this.#low) this.#low = word;
    if (word > this.#high) this.#high = word;
  }

  has(item: number): boolean {
    return (this.#words[item >> 5] & (1 << item)) !== 0;
  }

  /** -1 when it is empty. */
  takeLowest(): number {
    const words = this.#words;
    while (this.#low <= this.#high && words[this.#low] === 0) this.#low++;
    if (this.#low > this.#high) return this.#emptied();
    return this.#take(this.#low, words[this.#low] & -words[this.#low]);
  }

  takeHighest(): number {
    const words = this.#words;
    while (this.#low <= this.#high && words[this.#high] === 0) this.#high--;
    if (this.#low > this.#high) return this.#emptied();
    return this.#take(this.#high, words[this.#high]);
  }

  items(): number[] {
    const items = [];
    for (let word = this.#low; word <= this.#high; word++) {
      for (let bits = this.#words[word]; bits !== 0; bits &= bits - 1)
        items.push((word << 5) + 31 - Math.clz32(bits & -bits));
    }
    return items;
  }

  clear(): void {
    this.#words.fill(0);
    this.#emptied();
  }

  /** Removes the word's item at the highest of `bits`. */
  #take(word: number, bits: number): number {
    const bit = 31 - Math.clz32(bits);
    this.#words[word] ^= 1 << bit;
    return (word << 5) + bit;
  }

  #emptied(): number {
    this.#low = this.#words.length;
    this.#high = -1;
    return -1;
  }
}

export class Sweeps {
  readonly arrival: Float64Array;
  readonly required: Float64Array;
  /** The nodes that were touched, or whose times changed in the incremental sweeps. Its reader empties it. */
  readonly changed: Agenda;
  /** What a node's own checks require. */
  readonly limit: Float64Array;
  readonly #graph: SignalGraph;
  readonly #delay: Float64Array;
  readonly #outStart: Int32Array;
  readonly #outTo: Int32Array;
  readonly #outSlot: Int32Array;
  readonly #forwards: Agenda;
  readonly #backwards: Agenda;

  constructor(graph: SignalGraph, delay: Float64Array) {
    const { nodePin, edgeStart, edgeFrom, edgeSlot } = graph;
    const count = nodePin.length;
    this.#graph = graph;
    this.#delay = delay;
    this.arrival = new Float64Array(count);
    this.required = new Float64Array(count);
    this.limit = new Float64Array(count).fill(Infinity);
    const edgeTo = new Int32Array(edgeFrom.length);
    for (let node = 0; node < count; node++) {
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) edgeTo[edge] = node;
    }
    const { start, members } = groupByKey(edgeFrom, count);
    this.#outStart = start;
    this.#outTo = members.map((edge) => edgeTo[edge]);
    this.#outSlot = members.map((edge) => edgeSlot[edge]);
    this.#forwards = new Agenda(count);
    this.#backwards = new Agenda(count);
    this.changed = new Agenda(count);
  }

  /** Notes that delays into the pin, or its setup times, have changed. */
  touch(pin: PinId): void {
    const { firstNode, endNode, edgeStart, edgeFrom } = this.#graph;
    for (let node = firstNode[pin]; node < endNode[pin]; node++) {
      this.#forwards.add(node);
      this.changed.add(node);
    }
    for (let edge = edgeStart[firstNode[pin]]; edge < edgeStart[endNode[pin]]; edge++)
      this.#backwards.add(edgeFrom[edge]);
  }

  changeLimit(node: number, limit: number): void {
    if (this.limit[node] === limit) return;
    this.limit[node] = limit;
    this.#backwards.add(node);
  }

  allArrivals(): void {
    const { arrival } = this;
    for (let node = ORIGIN + 1; node < arrival.length; node++) arrival[node] = this.#arrivalAt(node);
  }

  allRequired(): void {
    const { required } = this;
    for (let node = required.length - 1; node > ORIGIN; node--) required[node] = this.#requiredAt(node);
    this.#backwards.clear();
  }

  changedArrivals(): void {
    const { arrival } = this;
    const agenda = this.#forwards;
    for (let node = agenda.takeLowest(); node > ORIGIN; node = agenda.takeLowest()) {
      const time = this.#arrivalAt(node);
      if (time === arrival[node]) continue;
      arrival[node] = time;
      this.changed.add(node);
      for (let out = this.#outStart[node]; out < this.#outStart[node + 1]; out++)
        agenda.add(this.#outTo[out]);
    }
  }

  changedRequired(): void {
    const { required } = this;
    const { edgeStart, edgeFrom } = this.#graph;
    const agenda = this.#backwards;
    for (let node = agenda.takeHighest(); node > ORIGIN; node = agenda.takeHighest()) {
      const time = this.#requiredAt(node);
      if (time === required[node]) continue;
      required[node] = time;
      this.changed.add(node);
      for (let edge = edgeStart[node]; edge < edgeStart[node + 1]; edge++) agenda.add(edgeFrom[edge]);
    }
  }

  /** The edge by which the latest signal comes to a node. */
  latestEdge(node: number): number {
    const { edgeStart, edgeFrom, edgeSlot } = this.#graph;
    let edge = edgeStart[node];
    while (
      edge < edgeStart[node + 1] - 1 &&
      this.arrival[edgeFrom[edge]] + this.#delay[edgeSlot[edge]] < this.arrival[node]
    )
      edge++;
    return edge;
  }

  #arrivalAt(node: number): number {
    const { edgeStart, edgeFrom, edgeSlot } = this.#graph;
    const { arrival } = this;
    const delay = this.#delay;
    let latest = -Infinity;
    for (let edge = edgeStart[node], end = edgeStart[node + 1]; edge < end; edge++) {
      const time = arrival[edgeFrom[edge]] + delay[edgeSlot[edge]];
      if (time > latest) latest = time;
    }
    return latest;
  }

  #requiredAt(node: number): number {
    const { required } = this;
    const to = this.#outTo;
    const slot = this.#outSlot;
    const delay = this.#delay;
    let earliest = this.limit[node];
    for (let out = this.#outStart[node], end = this.#outStart[node + 1]; out < end; out++) {
      const time = required[to[out]] - delay[slot[out]];
      if (time < earliest) earliest = time;
    }
    return earliest;
  }
}
