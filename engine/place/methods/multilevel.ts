// Multilevel nonlinear placement: at each level of clustering, log-sum-exp wirelength plus a doubling weight
// of local density, minimised by Polak-Ribière conjugate gradients.
//
// APlace2 (Kahng, Reda and Wang, ICCAD 2005) searches along each direction on the smooth objective. APlace3
// (Kahng and Wang, ISPD 2006) searches on exact wirelength and overlap. NTUplace3 (Chen et al., TCAD 2008)
// takes steps of a set length, smooths the fixed blocks, and legalizes ahead. Departures: the search fits a
// parabola, and APlace3's cluster levels keep log-sum-exp in place of GORDIAN-L's weights.

import { sumOf } from '../../model/arrays.ts';
import { clonePlacement } from '../../model/placement.ts';
import { totalLength } from '../../model/wirelength.ts';
import { clusterLevels } from '../global/clusters.ts';
import { Layout } from '../global/layout.ts';
import type { PlaceState } from '../state.ts';
import { Graph } from './graph.ts';
import { LocalDensity, PROFILES } from './local-density.ts';

export type MultilevelMethod = 'aplace2' | 'aplace3' | 'ntuplace3';

const LEVEL_FACTOR = 5;
const FEWEST_CLUSTERS = 1000;
/** Bins in sides of a typical body, and smoothing in bins. */
const BIN_SCALE = 1.6;
const SMOOTHING = 0.5;
const MOST_DOUBLINGS = 24;
const MOST_STEPS = 25;
/** Steps are the root mean square of the bodies' moves, in bins. */
const SHORTEST_STEP = 0.01;
const LONGEST_STEP = 2;
const SET_STEP = 0.2;
const CLUSTER_OVERFLOW = 0.15;
/** The error function blurs less than the bell, and so shows more overflow for the same placement. */
const LAST_OVERFLOW = { aplace2: 0.05, aplace3: 0.11, ntuplace3: 0.04 };
const FIRST_WEIGHT = 0.5;
const MOST_FAILED_SEARCHES = 3;
const STALLED = 0.95;
const LOOK_AHEAD_OVERFLOW = 0.1;

const norm = (vector: Float32Array): number =>
  Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));

class Level {
  weight = 0;
  readonly layout: Layout;
  readonly densities: LocalDensity[];
  readonly #method: MultilevelMethod;
  readonly #graph: Graph;
  readonly #bin: number;
  readonly #trial: Float32Array;

  constructor(layout: Layout, method: MultilevelMethod) {
    this.layout = layout;
    this.#method = method;
    this.#graph = new Graph(layout);
    this.#bin = layout.fields[0]?.binSide ?? 1;
    this.densities = layout.fields.map((field) => new LocalDensity(field));
    this.#trial = layout.descent.positions.slice();
    this.#gradient();
  }

  get overflow(): number {
    return Math.max(0, ...this.densities.map((density) => density.overflow));
  }

  minimise(report: (hpwl: number) => void): void {
    const { positions, solution, bodyCount } = this.layout.descent;
    const direction = new Float32Array(positions.length);
    let last: Float32Array = direction.slice();
    let [step, failures] = [SET_STEP, 0];
    for (let done = 0; done < MOST_STEPS && step >= SHORTEST_STEP; done++) {
      const { gradient, hpwl } = this.#gradient();
      const turn = gradient.reduce((sum, value, at) => sum + value * (value - last[at]), 0) / norm(last) ** 2;
      const kept = done > 0 && turn > 0 ? turn : 0;
      gradient.forEach((value, at) => (direction[at] = kept * direction[at] - value));
      last = gradient;
      const unit = (this.#bin * Math.sqrt(bodyCount)) / norm(direction);
      if (!Number.isFinite(unit)) break;
      if (this.#method !== 'ntuplace3')
        step = this.#search((length) => this.#value(this.#along(direction, length * unit)), step);
      // Exact lengths have kinks at which the search would stop for good.
      if (step === 0 && this.#method === 'aplace3' && ++failures <= MOST_FAILED_SEARCHES)
        step = SET_STEP / failures;
      positions.set(this.#along(direction, step * unit));
      solution.set(positions);
      report(hpwl);
    }
    this.layout.tethers.refresh(true);
  }

  #along(direction: Float32Array, length: number): Float32Array {
    const { positions } = this.layout.descent;
    for (let at = 0; at < positions.length; at++) this.#trial[at] = positions[at] + length * direction[at];
    this.layout.keepInBounds(this.#trial);
    return this.#trial;
  }

  #search(valueAt: (step: number) => number, guess: number): number {
    const here = valueAt(0);
    let [step, far] = [guess, valueAt(2 * guess)];
    let near = valueAt(step);
    while (near >= here) {
      if (step < SHORTEST_STEP || this.#method === 'aplace3') return 0;
      far = near;
      near = valueAt((step /= 2));
    }
    const bend = here - 2 * near + far;
    return Math.min(LONGEST_STEP, step * (bend > 0 ? Math.min(3, 1 + (here - far) / (2 * bend)) : 2));
  }

  #value(positions: Float32Array): number {
    const exact = this.#method === 'aplace3';
    const wires = exact
      ? this.#graph.length(positions)
      : this.#graph.smoothLength(positions, SMOOTHING * this.#bin);
    return (
      wires +
      this.weight *
        sumOf(
          this.densities.map((density) => density.penalty(positions, exact ? PROFILES.exact : PROFILES.bell)),
        )
    );
  }

  /** The first call sets the weight, so that density pulls as hard as the wires. */
  #gradient(): { gradient: Float32Array; hpwl: number } {
    const { descent, wires } = this.layout;
    const hpwl = wires.addGradient('log-sum-exp', SMOOTHING * this.#bin);
    const pull = descent.combine(0, 1).wires;
    const push = new Float32Array(descent.positions.length);
    const profile = this.#method === 'aplace3' ? PROFILES.erfc : PROFILES.bell;
    for (const density of this.densities) density.addGradient(descent.positions, profile, push);
    this.weight ||= (FIRST_WEIGHT * (pull || 1)) / (sumOf(push.map(Math.abs)) || 1);
    return { gradient: push.map((value, at) => descent.direction[at] + this.weight * value), hpwl };
  }
}

/** Legalizes copies, and remembers the centres that gave the shortest wires. */
function lookAhead(
  state: PlaceState,
  legalize: (copy: PlaceState) => void,
): { try(): void; restore(): void } {
  let best: { length: number; x: Float32Array; y: Float32Array } | undefined;
  return {
    try() {
      const [x, y] = [state.centreX.slice(), state.centreY.slice()];
      const copy = {
        ...state,
        centreX: x.slice(),
        centreY: y.slice(),
        placement: clonePlacement(state.placement),
        report: () => undefined,
      };
      legalize(copy);
      const length = totalLength(state.design, copy.placement);
      if (!best || length < best.length) best = { length, x, y };
    },
    restore() {
      state.centreX.set(best?.x ?? []);
      state.centreY.set(best?.y ?? []);
    },
  };
}

export function placeByLevels(
  state: PlaceState,
  method: MultilevelMethod,
  legalize: (copy: PlaceState) => void,
): void {
  const levels = [...clusterLevels(state, LEVEL_FACTOR, FEWEST_CLUSTERS), undefined];
  const ahead = lookAhead(state, legalize);
  levels.forEach((clusters, depth) => {
    const layout = new Layout(state, {
      clusters,
      binScale: BIN_SCALE,
      fillers: false,
      start: depth > 0 ? 'centres' : 'nothing',
    });
    const level = new Level(layout, method);
    for (let doublings = 0; doublings < MOST_DOUBLINGS; doublings++) {
      const before = level.overflow;
      const fraction = (depth + doublings / MOST_DOUBLINGS) / levels.length;
      if (method === 'ntuplace3')
        for (const density of level.densities)
          density.smoothCapacity(Math.floor(10 * Math.min(1, level.overflow) ** 2));
      level.minimise((hpwl) =>
        state.report({ fraction, hpwl, overflow: level.overflow, frame: () => layout.frame() }),
      );
      layout.publish();
      if (method === 'ntuplace3' && !clusters && level.overflow < LOOK_AHEAD_OVERFLOW) ahead.try();
      if (level.overflow < (clusters ? CLUSTER_OVERFLOW : LAST_OVERFLOW[method])) break;
      if (level.overflow < CLUSTER_OVERFLOW && level.overflow > STALLED * before) break;
      level.weight *= 2;
    }
  });
  ahead.restore();
}
