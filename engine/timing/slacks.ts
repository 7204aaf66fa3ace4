// From arrival times to what users and placers read: the periods that clocks reach, slacks and criticalities.
import { NONE } from '../model/ids.ts';
import type { Checks } from './checks.ts';
import type { Clock } from './clocks.ts';
import type { SignalGraph, TimingSetup } from './signal-graph.ts';
import type { Sweeps } from './sweeps.ts';
import type { ClockSummary, TimingSummary } from './timer.ts';

/** In ns: what rounding may leave of a slack that is really 0. */
const NOISE = 1e-9;

/** Arrays by clock have one more entry, the last, for paths that no clock launches or captures. */
export class Slacks {
  readonly slack: Float64Array;
  readonly criticality: Float32Array;
  /** By check. */
  readonly checkSlack: Float64Array;
  readonly #clocks: readonly Clock[];
  readonly #graph: SignalGraph;
  readonly #checks: Checks;
  readonly #sweeps: Sweeps;
  readonly #delay: Float64Array;
  readonly #nodeLauncher: Int32Array;
  readonly #checkCapturer: Int32Array;
  /** By clock: the least period that its own paths allow, and the one that its checks use. */
  readonly #reached: Float64Array;
  readonly #period: Float64Array;
  /** By launching clock: the worst slack and the time that path is allowed. */
  readonly #worst: Float64Array;
  readonly #allowed: Float64Array;
  /** By launching clock: the slack at which criticality is 1, and how fast it falls from there. */
  readonly #floor: Float64Array;
  readonly #slope: Float64Array;
  /** Of all paths but those within a free clock. */
  #worstBound = Infinity;

  constructor(setup: TimingSetup, graph: SignalGraph, checks: Checks, sweeps: Sweeps, delay: Float64Array) {
    const { clocks } = setup.clocking;
    const indexOf = (clock: number): number => (clock === NONE ? clocks.length : clock);
    const byClock = (): Float64Array => new Float64Array(clocks.length + 1);
    const { tags } = setup.exceptions;
    this.#clocks = clocks;
    this.#graph = graph;
    this.#checks = checks;
    this.#sweeps = sweeps;
    this.#delay = delay;
    this.slack = new Float64Array(graph.firstNode.length).fill(Infinity);
    this.criticality = new Float32Array(graph.firstNode.length);
    this.checkSlack = new Float64Array(checks.node.length);
    this.#nodeLauncher = graph.nodeSignal.map((signal) =>
      signal === NONE ? 0 : indexOf(tags[Math.floor(signal / setup.slots.phases)].clock),
    );
    this.#checkCapturer = checks.clock.map(indexOf);
    this.#reached = byClock();
    this.#period = byClock().map((_, clock) => clocks.at(clock)?.period ?? 0);
    this.#worst = byClock();
    this.#allowed = byClock();
    this.#floor = byClock();
    this.#slope = byClock();
  }

  /** Finishes an analysis whose arrival times are known. With `incremental`, only what changed is redone. */
  settle(incremental: boolean): void {
    const periodsChanged = this.#findPeriods();
    this.#applyChecks();
    const scalesChanged = this.#findScales();
    const sweeps = this.#sweeps;
    if (incremental && !periodsChanged) sweeps.changedRequired();
    else sweeps.allRequired();
    const { nodePin, endNode } = this.#graph;
    const { changed } = sweeps;
    if (incremental && !periodsChanged && !scalesChanged) {
      for (let node = changed.takeLowest(); node >= 0; node = changed.takeLowest())
        this.#ratePin(nodePin[node]);
      return;
    }
    changed.clear();
    for (let node = 1; node < nodePin.length; node = endNode[nodePin[node]]) this.#ratePin(nodePin[node]);
  }

  shortfall(): number {
    let total = Number.isFinite(this.#worstBound) ? -this.#worstBound : 0;
    this.#clocks.forEach(({ period }, clock) => (total += period ? 0 : this.#reached[clock]));
    return total;
  }

  summary(): TimingSummary {
    const totals = Array.from(this.#period, () => ({ wns: Infinity, tns: 0, endpoints: 0, failing: 0 }));
    const { node } = this.#checks;
    const { nodePin } = this.#graph;
    for (let check = 0; check < node.length; check++) {
      // An endpoint counts once, under the clock of its worst check.
      let worst = check;
      while (check + 1 < node.length && nodePin[node[check + 1]] === nodePin[node[worst]]) {
        if (this.checkSlack[++check] < this.checkSlack[worst]) worst = check;
      }
      const slack = this.checkSlack[worst];
      const total = totals[this.#checkCapturer[worst]];
      total.wns = Math.min(total.wns, slack);
      total.tns += Math.min(0, slack);
      total.endpoints++;
      if (slack < 0) total.failing++;
    }
    const finite = (slack: number): number => (Number.isFinite(slack) ? slack : 0);
    const clocks = this.#clocks.map(({ name, period }, clock): ClockSummary => {
      const fmaxMhz = this.#reached[clock] > 0 ? 1000 / this.#reached[clock] : undefined;
      return { name, periodNs: period, fmaxMhz, ...totals[clock], wns: finite(totals[clock].wns) };
    });
    return { wns: finite(this.#worstBound), tns: totals.reduce((sum, { tns }) => sum + tns, 0), clocks };
  }

  /** True if the period of a free clock changed. */
  #findPeriods(): boolean {
    const { node, clock, cycles, fixed, slot } = this.#checks;
    const { arrival } = this.#sweeps;
    const reached = this.#reached.fill(0);
    for (let check = 0; check < node.length; check++) {
      if (cycles[check] === 0) continue;
      const period = (arrival[node[check]] + this.#delay[slot[check]] - fixed[check]) / cycles[check];
      if (period > reached[clock[check]]) reached[clock[check]] = period;
    }
    let changed = false;
    this.#clocks.forEach(({ period }, index) => {
      if (period || this.#period[index] === reached[index]) return;
      this.#period[index] = reached[index];
      changed = true;
    });
    return changed;
  }

  #applyChecks(): void {
    const { node, cycles, fixed, slot } = this.#checks;
    const { arrival } = this.#sweeps;
    const worst = this.#worst.fill(Infinity);
    let worstBound = Infinity;
    let limit = Infinity;
    for (let check = 0; check < node.length; check++) {
      const capturer = this.#checkCapturer[check];
      const allowed = cycles[check] * this.#period[capturer] + fixed[check];
      const required = allowed - this.#delay[slot[check]];
      const slack = withoutNoise(required - arrival[node[check]]);
      this.checkSlack[check] = slack;
      const launcher = this.#nodeLauncher[node[check]];
      if (slack < worst[launcher]) {
        worst[launcher] = slack;
        this.#allowed[launcher] = allowed;
      }
      if (slack < worstBound && (cycles[check] === 0 || this.#clocks[capturer].period)) worstBound = slack;
      if (required < limit) limit = required;
      if (check + 1 < node.length && node[check + 1] === node[check]) continue;
      this.#sweeps.setLimit(node[check], limit);
      limit = Infinity;
    }
    this.#worstBound = worstBound;
  }

  /** A clock that fails, or is free, has its worst path at 1. One that is met gives way to the worst of all. */
  #findScales(): boolean {
    let changed = false;
    this.#worst.forEach((worst, clock) => {
      const floor = Number.isFinite(worst) ? Math.min(worst, Math.max(0, this.#worstBound)) : 0;
      const slope = 1 / Math.max(NOISE, Math.max(this.#period[clock], this.#allowed[clock]) - floor);
      changed ||= floor !== this.#floor[clock] || slope !== this.#slope[clock];
      this.#floor[clock] = floor;
      this.#slope[clock] = slope;
    });
    return changed;
  }

  #ratePin(pin: number): void {
    const { arrival, required } = this.#sweeps;
    let worst = Infinity;
    let criticality = 0;
    for (let node = this.#graph.firstNode[pin], end = this.#graph.endNode[pin]; node < end; node++) {
      const slack = required[node] - arrival[node];
      const launcher = this.#nodeLauncher[node];
      const rating = 1 - (slack - this.#floor[launcher]) * this.#slope[launcher];
      if (slack < worst) worst = slack;
      if (rating > criticality) criticality = rating;
    }
    this.slack[pin] = withoutNoise(worst);
    this.criticality[pin] = criticality;
  }
}

function withoutNoise(slack: number): number {
  return Math.abs(slack) < NOISE ? 0 : slack;
}
