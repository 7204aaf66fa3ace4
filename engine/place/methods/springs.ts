// The quadratic core: nets become springs by the bound-to-bound model (Spindler, Schlichtmann and Johannes,
// TCAD 2008), and conjugate gradients find where they balance. The preconditioner is the diagonal.

import type { Graph } from './graph.ts';

const MOST_STEPS = 40;
const TOLERANCE = 1e-2;

function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let at = 0; at < a.length; at++) sum += a[at] * b[at];
  return sum;
}

export class Springs {
  readonly #graph: Graph;
  /** No spring is stiffer than one of this length. */
  readonly #shortest: number;
  readonly #ends: Int32Array;
  readonly #stiffness: Float32Array;
  readonly #diagonal: Float64Array;
  readonly #force: Float64Array;
  #count = 0;

  constructor(graph: Graph, shortest: number) {
    this.#graph = graph;
    this.#shortest = shortest;
    this.#ends = new Int32Array(4 * graph.body.length);
    this.#stiffness = new Float32Array(2 * graph.body.length);
    this.#diagonal = new Float64Array(graph.bodyCount + 1);
    this.#force = new Float64Array(graph.bodyCount + 1);
  }

  /** Moves `positions` along one axis. Each body is also tied to its target as by a net of weight `tie`. */
  relax(positions: Float32Array, axis: number, targets: Float32Array, tie: number): void {
    const { bodyCount } = this.#graph;
    for (let body = 0; body < bodyCount; body++) {
      const gap = targets[2 * body + axis] - positions[2 * body + axis];
      this.#diagonal[body] = tie / Math.max(Math.abs(gap), this.#shortest);
      this.#force[body] = this.#diagonal[body] * gap;
    }
    this.#connect(positions, axis);
    const move = this.#solve();
    for (let body = 0; body < bodyCount; body++) positions[2 * body + axis] += move[body];
  }

  #connect(positions: Float32Array, axis: number): void {
    const graph = this.#graph;
    this.#count = 0;
    for (let net = 0; net < graph.netCount; net++) {
      const [first, end] = [graph.start[net], graph.start[net + 1]];
      let [low, high] = [first, first + 1];
      for (let pin = first; pin < end; pin++) {
        const at = graph.pinAt(positions, pin, axis);
        if (at < graph.pinAt(positions, low, axis)) low = pin;
        if (at > graph.pinAt(positions, high, axis)) high = pin;
      }
      const weight = graph.weight[net] / (end - first - 1);
      for (let pin = first; pin < end; pin++) {
        if (pin !== low) this.#add(positions, axis, low, pin, weight);
        if (pin !== low && pin !== high) this.#add(positions, axis, high, pin, weight);
      }
    }
  }

  #add(positions: Float32Array, axis: number, from: number, to: number, weight: number): void {
    const graph = this.#graph;
    const a = graph.body[from];
    const b = graph.body[to];
    if (a === b) return;
    const gap = graph.pinAt(positions, to, axis) - graph.pinAt(positions, from, axis);
    const stiffness = weight / Math.max(Math.abs(gap), this.#shortest);
    this.#ends[2 * this.#count] = a;
    this.#ends[2 * this.#count + 1] = b;
    this.#stiffness[this.#count++] = stiffness;
    this.#diagonal[a] += stiffness;
    this.#diagonal[b] += stiffness;
    this.#force[a] += stiffness * gap;
    this.#force[b] -= stiffness * gap;
  }

  #solve(): Float64Array {
    const [diagonal, residual, ends, stiffness] = [this.#diagonal, this.#force, this.#ends, this.#stiffness];
    const fixed = this.#graph.bodyCount;
    [diagonal[fixed], residual[fixed]] = [1, 0];
    const move = new Float64Array(fixed + 1);
    const pushed = new Float64Array(fixed + 1);
    const direction = residual.map((force, body) => force / diagonal[body]);
    let left = dot(residual, direction);
    for (let step = 0, enough = left * TOLERANCE ** 2; step < MOST_STEPS && left > enough; step++) {
      for (let body = 0; body < fixed; body++) pushed[body] = diagonal[body] * direction[body];
      for (let spring = 0, count = this.#count; spring < count; spring++) {
        pushed[ends[2 * spring]] -= stiffness[spring] * direction[ends[2 * spring + 1]];
        pushed[ends[2 * spring + 1]] -= stiffness[spring] * direction[ends[2 * spring]];
      }
      const length = left / dot(direction, pushed);
      const before = left;
      left = 0;
      for (let body = 0; body < fixed; body++) {
        move[body] += length * direction[body];
        residual[body] -= length * pushed[body];
        left += (residual[body] * residual[body]) / diagonal[body];
      }
      for (let body = 0; body < fixed; body++)
        direction[body] = residual[body] / diagonal[body] + (left / before) * direction[body];
    }
    return move;
  }
}
