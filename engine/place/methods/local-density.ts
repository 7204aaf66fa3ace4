// Density as the square of each bin's excess, with cells blurred by a profile along each axis: the bell of
// APlace2, the error function of APlace3 (Kahng and Wang, ISPD 2006), or their exact overlap. Departure: a
// bin with room to spare costs nothing, so that white space need not be spread evenly.

import type { Field } from '../global/field.ts';

/** Lengths are in bins: from a bin's centre to the body's, and the body's size. */
export interface Profile {
  /** How far beyond the body's edge a bin's centre is still reached. */
  readonly reach: number;
  weight(distance: number, size: number): number;
}

/** The integral of the error function's complement over 2, from x on. A parabola stands in for its bend. */
function softRamp(x: number): number {
  return x <= -1 ? -x : x >= 1 ? 0 : (1 - x) ** 2 / 4;
}

export const PROFILES = {
  bell: {
    reach: 2,
    weight: (distance, size) =>
      distance <= size / 2 + 1
        ? 1 - (4 * distance * distance) / ((size + 2) * (size + 4))
        : (2 * Math.min(0, distance - size / 2 - 2) ** 2) / (size + 4),
  },
  erfc: {
    reach: 1.5,
    weight: (distance, size) =>
      softRamp(distance - (size + 1) / 2) - softRamp(distance - Math.abs(size - 1) / 2),
  },
  // Cells smaller than a bin count as one, or their overlap would be mere noise.
  exact: {
    reach: 1,
    weight: (distance, size) => Math.max(0, Math.min(1, (Math.max(1, size) + 1) / 2 - distance)),
  },
} satisfies Record<string, Profile>;

const NUDGE = 1e-3;

/** A body's weights on the bins along one axis. They sum to 1. */
class Footprint {
  first = 0;
  count = 0;
  readonly weights: Float64Array;
  readonly #bins: number;

  constructor(bins: number) {
    this.#bins = bins;
    this.weights = new Float64Array(bins);
  }

  /** With `like`, on the same bins as that one. */
  lay(profile: Profile, centre: number, size: number, like?: Footprint): void {
    this.first =
      like?.first ??
      Math.max(0, Math.min(this.#bins - 1, Math.ceil(centre - size / 2 - profile.reach - 0.5)));
    this.count =
      like?.count ??
      Math.max(1, Math.min(this.#bins, Math.floor(centre + size / 2 + profile.reach + 0.5)) - this.first);
    let total = 1e-12;
    for (let at = 0; at < this.count; at++)
      total += this.weights[at] = profile.weight(Math.abs(this.first + at + 0.5 - centre), size);
    for (let at = 0; at < this.count; at++) this.weights[at] /= total;
  }
}

export class LocalDensity {
  /** The share of the bodies' area above capacity, as of the last `penalty`. */
  overflow = 1;
  readonly capacity: Float32Array;
  readonly #field: Field;
  readonly #excess: Float32Array;
  readonly #along: Footprint[];
  readonly #nudged: Footprint[];

  constructor(field: Field) {
    const { columns, rows } = field.plan.shape;
    this.#field = field;
    this.capacity = field.grid.capacity.slice();
    this.#excess = new Float32Array(this.capacity.length);
    this.#along = [new Footprint(columns), new Footprint(rows)];
    this.#nudged = [new Footprint(columns), new Footprint(rows)];
  }

  penalty(positions: Float32Array, profile: Profile): number {
    const { members, charges, grid, charge } = this.#field;
    const excess = this.#excess.fill(0);
    const [x, y] = this.#along;
    for (let member = 0; member < members.length; member++) {
      this.#lay(this.#along, positions, member, profile, 0);
      for (let row = 0; row < y.count; row++) {
        const start = (y.first + row) * grid.stride + x.first;
        const share = charges[member] * y.weights[row];
        for (let column = 0; column < x.count; column++) excess[start + column] += share * x.weights[column];
      }
    }
    let [total, squares] = [0, 0];
    for (let bin = 0; bin < excess.length; bin++) {
      excess[bin] = Math.max(0, excess[bin] - this.capacity[bin]);
      total += excess[bin];
      squares += excess[bin] * excess[bin];
    }
    this.overflow = total / charge;
    return squares;
  }

  addGradient(positions: Float32Array, profile: Profile, gradient: Float32Array): void {
    const { members, charges, grid } = this.#field;
    const [x, y] = this.#along;
    const [nudgedX, nudgedY] = this.#nudged;
    this.penalty(positions, profile);
    for (let member = 0; member < members.length; member++) {
      this.#lay(this.#along, positions, member, profile, 0);
      this.#lay(this.#nudged, positions, member, profile, NUDGE);
      let alongX = 0;
      let alongY = 0;
      for (let row = 0; row < y.count; row++) {
        const start = (y.first + row) * grid.stride + x.first;
        for (let column = 0; column < x.count; column++) {
          const excess = this.#excess[start + column];
          alongX += excess * (nudgedX.weights[column] - x.weights[column]) * y.weights[row];
          alongY += excess * (nudgedY.weights[row] - y.weights[row]) * x.weights[column];
        }
      }
      gradient[2 * members[member]] += (2 * charges[member] * alongX) / NUDGE / grid.binWidth;
      gradient[2 * members[member] + 1] += (2 * charges[member] * alongY) / NUDGE / grid.binHeight;
    }
  }

  /** Blurs the capacity, so that bodies can cross the ridges that fixed blocks make (NTUplace3). 0 restores it. */
  smoothCapacity(rounds: number): void {
    const { grid, plan } = this.#field;
    const { capacity } = this;
    capacity.set(grid.capacity);
    for (let round = 0; round < rounds; round++) {
      const before = capacity.slice();
      const level = (a: number, b: number): void => {
        capacity[a] += (before[b] - before[a]) / 5;
        capacity[b] -= (before[b] - before[a]) / 5;
      };
      for (let row = 0; row < plan.shape.rows; row++) {
        for (let column = 0, bin = row * grid.stride; column < plan.shape.columns; column++, bin++) {
          if (column > 0) level(bin, bin - 1);
          if (row > 0) level(bin, bin - grid.stride);
        }
      }
    }
  }

  #lay(
    footprints: Footprint[],
    positions: Float32Array,
    member: number,
    profile: Profile,
    nudge: number,
  ): void {
    const { members, sizes, grid, plan } = this.#field;
    for (let axis = 0; axis < 2; axis++) {
      const bin = axis === 0 ? grid.binWidth : grid.binHeight;
      const centre = (positions[2 * members[member] + axis] - plan.shape.box[axis]) / bin + nudge;
      footprints[axis].lay(
        profile,
        centre,
        sizes[2 * member + axis] / bin,
        nudge ? this.#along[axis] : undefined,
      );
    }
  }
}
