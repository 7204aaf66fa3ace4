import type { PinId } from '../model/ids.ts';
import type { PinGraph } from './pin-graph.ts';

/**
 * Where each delay lies in the one array that delay calculators fill and propagation reads. Metal wires
 * have two phases, 0 for a rising signal and 1 for a falling one; programmable routing has one.
 */
export class DelaySlots {
  readonly phases: number;
  readonly zero: number;
  /** The slots after `zero` hold these. */
  readonly #constants: number[] = [];
  readonly #pinCount: number;

  constructor({ netlist, arcs }: PinGraph, phases: number) {
    this.phases = phases;
    this.#pinCount = netlist.pinCount;
    this.zero = this.arc(arcs.length, 0, 0);
  }

  wire(sink: PinId, phase: number): number {
    return phase * this.#pinCount + sink;
  }

  /** `fromPhase` is 0 for an arc that starts at a clock pin. */
  arc(arc: number, fromPhase: number, toPhase: number): number {
    return this.phases * (this.#pinCount + arc * this.phases + fromPhase) + toPhase;
  }

  /** The arc that a slot belongs to. Slots of wires and constants give an index that no arc has. */
  arcAt(slot: number): number {
    return Math.floor((slot - this.arc(0, 0, 0)) / this.phases ** 2);
  }

  constant(delay: number): number {
    return this.zero + this.#constants.push(delay);
  }

  allocate(): Float64Array {
    const delays = new Float64Array(this.zero + 1 + this.#constants.length);
    delays.set(this.#constants, this.zero + 1);
    return delays;
  }
}
