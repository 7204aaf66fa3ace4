import { sumOf } from '../model/arrays.ts';
import type { Descent } from './descent.ts';
import type { Machine } from './machine.ts';

/** In the order of the codes in assembly/wirelength.ts. */
export const WIRELENGTH_MODELS = ['weighted-average', 'log-sum-exp'] as const;
export type WirelengthModel = (typeof WIRELENGTH_MODELS)[number];

const CHUNK_PINS = 2048;
const SCRATCH_BYTES_PER_PIN = 32;

/** Nets between bodies, laid out for the wirelength kernel. */
export class NetSet {
  netCount = 0;
  /** For each net, the weight that pulls and the weight that is counted in the length. */
  readonly weights: Float32Array;
  readonly netPinStart: Int32Array;
  readonly #machine: Machine;
  readonly #descent: Descent;
  readonly #pinBodies: Uint32Array;
  readonly #pinOffsets: Float32Array;
  readonly #chunkStart: Int32Array;
  readonly #chunkLength: Float32Array;
  readonly #scratch: Uint8Array;
  #chunkCount = 0;

  constructor(machine: Machine, descent: Descent, most: { nets: number; pins: number; degree: number }) {
    this.#machine = machine;
    this.#descent = descent;
    this.weights = machine.allocate(Float32Array, 2 * most.nets);
    this.netPinStart = machine.allocate(Int32Array, most.nets + 1);
    this.#pinBodies = machine.allocate(Uint32Array, 3 * most.pins);
    this.#pinOffsets = new Float32Array(this.#pinBodies.buffer, this.#pinBodies.byteOffset, 3 * most.pins);
    this.#chunkStart = machine.allocate(Int32Array, Math.ceil(most.pins / CHUNK_PINS) + 2);
    this.#chunkLength = machine.allocate(Float32Array, this.#chunkStart.length);
    this.#scratch = machine.allocate(Uint8Array, machine.threads * (most.degree + 2) * SCRATCH_BYTES_PER_PIN);
  }

  setPin(pin: number, body: number, offsetX: number, offsetY: number): void {
    this.#pinBodies[3 * pin] = 8 * body;
    this.#pinOffsets[3 * pin + 1] = offsetX;
    this.#pinOffsets[3 * pin + 2] = offsetY;
  }

  bodyOf(pin: number): number {
    return this.#pinBodies[3 * pin] / 8;
  }

  offsetOf(pin: number, axis: number): number {
    return this.#pinOffsets[3 * pin + 1 + axis];
  }

  /** Call it when `netPinStart` is filled in. Every net needs two pins or more. */
  setNetCount(netCount: number): void {
    this.netCount = netCount;
    let chunks = 0;
    for (let net = 0; net < netCount; net++) {
      if (this.netPinStart[net] >= chunks * CHUNK_PINS) this.#chunkStart[chunks++] = net;
    }
    this.#chunkStart[chunks] = netCount;
    this.#chunkCount = chunks;
    this.#chunkLength.fill(0);
  }

  /** Adds the gradient to the descent's sums, and gives the exact half-perimeter length. */
  addGradient(model: WirelengthModel, smoothing: number): number {
    const { positions, sums, sumBytes, unitsPerWeight } = this.#descent;
    this.#machine.run(
      'wirelengthGradient',
      {
        chunkCount: this.#chunkCount,
        chunkStart: this.#chunkStart,
        netPinStart: this.netPinStart,
        netWeight: this.weights,
        pins: this.#pinBodies,
        positions,
        sums,
        sumBytes,
        scratch: this.#scratch,
        scratchBytes: this.#scratch.length / this.#machine.threads,
        chunkLength: this.#chunkLength,
        model: WIRELENGTH_MODELS.indexOf(model),
      },
      { smoothing, unitsPerWeight },
    );
    return sumOf(this.#chunkLength);
  }
}
