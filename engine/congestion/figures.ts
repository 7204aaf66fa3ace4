import { sumOf } from '../model/arrays.ts';
import type { EdgeMap, RoutingGrid } from './grid.ts';

/** The shares of all edges, in per cent, that the ICCAD 2012 contest averages over. */
export const ACE_SHARES = [0.5, 1, 2, 5];
/** Loads are ranked to this fineness, and up to this height. */
const LEVELS_PER_LOAD = 1000;
const HIGHEST_LEVEL = 4 * LEVELS_PER_LOAD;

/** Loads are demand in per cent of supply. */
export interface LoadFigures {
  /** The mean load of the worst edges, for each of `ACE_SHARES`. */
  readonly ace: readonly number[];
  /** The mean of those. The contest's RC is this or 100, whichever is more. */
  readonly rc: number;
  readonly peak: number;
}

export function overflowOf({ supply }: RoutingGrid, demand: EdgeMap): number {
  let overflow = 0;
  for (let edge = 0; edge < supply.length; edge++) overflow += Math.max(0, demand[edge] - supply[edge]);
  return overflow;
}

/** In design units. */
export function lengthOf({ binCount, stepLength }: RoutingGrid, demand: EdgeMap): number {
  return (
    sumOf(demand.subarray(0, binCount)) * stepLength[0] + sumOf(demand.subarray(binCount)) * stepLength[1]
  );
}

export function loadFigures(grid: RoutingGrid, demand: EdgeMap): LoadFigures {
  const counts = new Int32Array(HIGHEST_LEVEL + 1);
  const sums = new Float64Array(HIGHEST_LEVEL + 1);
  let peak = 0;
  for (let edge = 0; edge < demand.length; edge++) {
    const load = grid.load(demand, edge);
    const level = Math.min(HIGHEST_LEVEL, Math.floor(load * LEVELS_PER_LOAD));
    counts[level]++;
    sums[level] += load;
    peak = Math.max(peak, load);
  }
  const edgeCount = demand.length - grid.columns - grid.rows;
  const ace = ACE_SHARES.map((share) => {
    const wanted = Math.max(1, Math.round((edgeCount * share) / 100));
    let total = 0;
    for (let level = HIGHEST_LEVEL, left = wanted; left > 0; left -= counts[level--]) {
      total += counts[level] > left ? (sums[level] * left) / counts[level] : sums[level];
    }
    return (100 * total) / wanted;
  });
  return { ace, rc: sumOf(ace) / ace.length, peak: 100 * peak };
}
