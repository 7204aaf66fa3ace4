// Finds the part of the chip that must take part in absorbing a surplus of cells. From each patch of overfull
// bins a front grows until it has met enough spare room. The neighbourhood is the paths from there back to the
// patch, each as wide as the square root of the area that must pass along it: a corridor to distant room
// disturbs far fewer cells than a disc that reaches it.

import { T } from '../global/tune.ts';
import type { Bins } from './bins.ts';

/** Room is sought for this many times the surplus, since cells do not pack exactly. */
const SLACK = T('slack', 1.3);
/** A bin with less than this share to spare is not worth disturbing for it. */
const WORTHWHILE_SPARE = T('worth', 0.08);
/** Once fronts have covered the grid this many times over, surplus is everywhere, and so is the neighbourhood. */
const MAX_SWEEPS = 24;

/** All by bin, in units of demand. */
export interface Crowding {
  /** What a bin holds when full. */
  readonly supply: Float64Array;
  /** What it can still take, or, if negative, must give up. */
  readonly spare: Float64Array;
  /** A surplus no larger than this is left to the legalizer. */
  readonly negligible: number;
  /** The area, in lengths as wirelength counts them, that one unit of demand takes. */
  readonly areaPerUnit: number;
}

export interface Reach {
  /** Cells go straight to room that is no further than this. Beyond it, those on the way shift along. */
  readonly jump: number;
  /** Half a corridor's width, over the square root of the area that passes along it. */
  readonly breadth: number;
  /** Added to every half width. */
  readonly margin: number;
}

export const Part = { outside: 0, passed: 1, endpoint: 2, shifted: 3 } as const;

export interface Neighbourhood {
  /** A `Part` for each bin: cells only cross it, or leave or arrive there, or its own cells shift too. */
  readonly part: Uint8Array;
  /** The spare room that was claimed in each bin. */
  readonly claimed: Float64Array;
}

/** The sets of touching bins that pass a test. */
export function* patchesOf(bins: Bins, test: (bin: number) => boolean): Generator<number[]> {
  const seen = new Uint8Array(bins.count);
  for (let first = 0; first < bins.count; first++) {
    if (seen[first] || !test(first)) continue;
    const patch = [first];
    seen[first] = 1;
    for (const bin of patch) {
      for (let side = 0; side < 4; side++) {
        const next = bins.beside(bin, side);
        if (next < 0 || seen[next] || !test(next)) continue;
        seen[next] = 1;
        patch.push(next);
      }
    }
    yield patch;
  }
}

class Search implements Neighbourhood {
  readonly part: Uint8Array;
  readonly claimed: Float64Array;
  visits = 0;
  readonly #bins: Bins;
  readonly #crowding: Crowding;
  readonly #reach: Reach;
  /** For each bin, the last front that reached it, and from which bin of that front's patch. */
  readonly #front: Int32Array;
  readonly #origin: Int32Array;
  readonly #flow: Float64Array;
  #fronts = 0;

  constructor(bins: Bins, crowding: Crowding, reach: Reach) {
    this.#bins = bins;
    this.#crowding = crowding;
    this.#reach = reach;
    this.part = new Uint8Array(bins.count);
    this.claimed = new Float64Array(bins.count);
    this.#front = new Int32Array(bins.count);
    this.#origin = new Int32Array(bins.count);
    this.#flow = new Float64Array(bins.count);
  }

  drain(patch: readonly number[]): void {
    const surplus = patch.reduce((sum, bin) => sum - this.#crowding.spare[bin], 0);
    if (surplus <= this.#crowding.negligible) return;
    const sinks = new Map<number, number>();
    const left = this.#claimNearest(patch, surplus * SLACK, WORTHWHILE_SPARE, sinks);
    if (left > 0) this.#claimNearest(patch, left, 0, sinks);

    const passed = new Set(patch);
    let furthest = 0;
    for (const [sink, amount] of sinks) {
      furthest = Math.max(furthest, this.#distance(sink, this.#origin[sink]));
      for (const bin of this.#line(sink, this.#origin[sink])) {
        this.#flow[bin] += amount;
        passed.add(bin);
      }
    }
    const { jump, breadth, margin } = this.#reach;
    for (const bin of passed) {
      const isEnd = sinks.has(bin) || this.#crowding.spare[bin] < 0;
      this.part[bin] = Math.max(this.part[bin], isEnd ? Part.endpoint : Part.passed);
      if (furthest > jump || margin > 0) {
        const halfWidth = margin + breadth * Math.sqrt(this.#flow[bin] * this.#crowding.areaPerUnit);
        this.#bins.forEachWithin(bin, halfWidth, (near) => (this.part[near] = Part.shifted));
      }
      this.#flow[bin] = 0;
    }
  }

  /** Claims spare room in order of distance from the patch. Returns what it could not find. */
  #claimNearest(
    patch: readonly number[],
    wanted: number,
    leastShare: number,
    sinks: Map<number, number>,
  ): number {
    const { spare, supply } = this.#crowding;
    const front = ++this.#fronts;
    const ringWidth = Math.min(this.#bins.stepX, this.#bins.stepY);
    const rings: (number[] | undefined)[] = [[...patch]];
    for (const bin of patch) [this.#front[bin], this.#origin[bin]] = [front, bin];
    let left = wanted;
    for (let ring = 0; ring < rings.length; ring++) {
      for (const bin of rings[ring] ?? []) {
        this.visits++;
        const amount = Math.min(left, spare[bin] - this.claimed[bin]);
        if (amount > 0 && spare[bin] > leastShare * supply[bin]) {
          this.claimed[bin] += amount;
          sinks.set(bin, (sinks.get(bin) ?? 0) + amount);
          left -= amount;
          if (left <= 0) return 0;
        }
        for (let side = 0; side < 4; side++) {
          const next = this.#bins.beside(bin, side);
          if (next < 0 || this.#front[next] === front) continue;
          [this.#front[next], this.#origin[next]] = [front, this.#origin[bin]];
          (rings[Math.max(ring, Math.round(this.#distance(next, this.#origin[bin]) / ringWidth))] ??=
            []).push(next);
        }
      }
    }
    return left;
  }

  #offset(from: number, to: number): [columns: number, rows: number] {
    const { columns } = this.#bins;
    return [(to % columns) - (from % columns), Math.floor(to / columns) - Math.floor(from / columns)];
  }

  #distance(from: number, to: number): number {
    const [across, up] = this.#offset(from, to);
    return Math.sqrt((across * this.#bins.stepX) ** 2 + (up * this.#bins.stepY) ** 2);
  }

  /** Touching bins along the straight line between two. */
  #line(from: number, to: number): number[] {
    const [across, up] = this.#offset(from, to);
    const line = [from];
    for (let [x, y] = [0, 0]; x !== across || y !== up;) {
      if ((Math.abs(x) + 0.5) * Math.abs(up) < (Math.abs(y) + 0.5) * Math.abs(across)) x += Math.sign(across);
      else y += Math.sign(up);
      line.push(from + y * this.#bins.columns + x);
    }
    return line;
  }
}

export function findNeighbourhood(bins: Bins, crowding: Crowding, reach: Reach): Neighbourhood {
  const search = new Search(bins, crowding, reach);
  for (const patch of patchesOf(bins, (bin) => crowding.spare[bin] < 0)) {
    if (search.visits > MAX_SWEEPS * bins.count) {
      return {
        part: search.part.fill(Part.shifted),
        claimed: crowding.spare.map((spare) => Math.max(0, spare)),
      };
    }
    search.drain(patch);
  }
  return search;
}
