// How much each connection matters to the clock period.
//
// One unit of flow enters at the endpoints and runs back along the paths, each path taking a share that
// falls off exponentially with its slack (Kong's path counting, ICCAD 2002). A connection's weight is the
// flow through it, so a trunk that many critical paths share outweighs each of its branches. Departures:
// shares come from the timer's criticalities, and so respect clocks and exceptions; and the flow is
// averaged over analyses, like a Lagrange multiplier, so that a path which has been shortened stays short.
import type { DelayModel } from '../../../model/delays.ts';
import type { Netlist } from '../../../model/netlist.ts';
import { buildPinGraph } from '../../../timing/pin-graph.ts';
import { Column } from '../../../model/arrays.ts';
import type { Timer } from '../../../timing/timer.ts';
import { T } from './tune.ts';

/** Shares below e to the minus this are dropped. */
const NEGLIGIBLE = 12;

export class PathWeights {
  /** By sink pin. The weights across any cut of the paths add up to about 1. */
  readonly weight: Float32Array;
  readonly netDriver: Int32Array;
  readonly #timer: Timer;
  readonly #pinNet: Int32Array;
  /** The driven nets in the order of signal flow; the pins that feed the n-th start at `feedStart[n]`. */
  readonly #order: Int32Array;
  readonly #feedStart: Int32Array;
  readonly #feeds: Int32Array;
  /** By feed: its share of the flow through the net that it feeds. */
  readonly #share: Float32Array;
  /** By net. */
  readonly #paths: Float32Array;
  readonly #flow: Float32Array;
  readonly #smooth: Float32Array;

  constructor(netlist: Netlist, model: DelayModel, timer: Timer) {
    const { netOrder, netDriver, arcsInto, arcs, arcFrom } = buildPinGraph(netlist, model);
    const feeds = new Column(Int32Array);
    this.#feedStart = new Int32Array(netOrder.length + 1);
    netOrder.forEach((net, index) => {
      for (let at = arcsInto.start[netDriver[net]]; at < arcsInto.start[netDriver[net] + 1]; at++) {
        if (arcs[arcsInto.members[at]].kind === 'through') feeds.push(arcFrom[arcsInto.members[at]]);
      }
      this.#feedStart[index + 1] = feeds.length;
    });
    this.weight = new Float32Array(netlist.pinCount);
    this.netDriver = netDriver;
    this.#timer = timer;
    this.#pinNet = netlist.pinNet;
    this.#order = netOrder;
    this.#feeds = feeds.toArray();
    this.#share = new Float32Array(feeds.length);
    this.#paths = new Float32Array(netlist.netCount);
    this.#flow = new Float32Array(netlist.netCount);
    this.#smooth = new Float32Array(netlist.pinCount);
  }

  /**
   * Blends in the timer's last analysis at this `rate`. A path whose criticality is lower by `softness`
   * gets 1/e of the share. Each set of endpoints takes an equal part of the flow.
   */
  update(rate: number, softness: number, endpointSets: readonly Int32Array[]): void {
    const { weight } = this;
    const now = this.#timer.criticality;
    const sr = rate === 1 ? 1 : T('sr', 1);
    for (let pin = 0; pin < weight.length; pin++) {
      weight[pin] *= 1 - rate;
      this.#smooth[pin] += sr * (now[pin] - this.#smooth[pin]);
    }
    this.#countPaths(1 / softness);
    this.#flow.fill(0);
    for (const endpoints of endpointSets) this.#pour(endpoints, rate / endpointSets.length, 1 / softness);
    for (let index = this.#order.length - 1; index >= 0; index--) {
      const flow = this.#flow[this.#order[index]];
      if (flow === 0) continue;
      for (let feed = this.#feedStart[index]; feed < this.#feedStart[index + 1]; feed++) {
        weight[this.#feeds[feed]] += flow * this.#share[feed];
        this.#flow[this.#pinNet[this.#feeds[feed]]] += flow * this.#share[feed];
      }
    }
  }

  #countPaths(sharpness: number): void {
    const criticality = this.#smooth;
    const [feeds, share, paths] = [this.#feeds, this.#share, this.#paths];
    const gamma = T('gamma', 0.5);
    for (let index = 0; index < this.#order.length; index++) {
      const net = this.#order[index];
      const [first, end] = [this.#feedStart[index], this.#feedStart[index + 1]];
      const own = criticality[this.netDriver[net]];
      let sum = 0;
      for (let feed = first; feed < end; feed++) {
        const lag = sharpness * (own - criticality[feeds[feed]]);
        share[feed] =
          own === 0 || lag > NEGLIGIBLE
            ? 0
            : paths[this.#pinNet[feeds[feed]]] * (lag > 0 ? Math.exp(-lag) : 1);
        sum += share[feed];
      }
      if (sum > 0) for (let feed = first; feed < end; feed++) share[feed] /= sum;
      paths[net] = sum > 1 ? (gamma === 0.5 ? Math.sqrt(sum) : sum ** gamma) : 1;
    }
  }

  #pour(endpoints: Int32Array, amount: number, sharpness: number): void {
    const criticality = this.#smooth;
    const worst = endpoints.reduce((most, pin) => Math.max(most, criticality[pin]), 0);
    const shareOf = (pin: number): number => {
      const lag = sharpness * (worst - criticality[pin]);
      return lag > NEGLIGIBLE || criticality[pin] === 0 ? 0 : this.#paths[this.#pinNet[pin]] * Math.exp(-lag);
    };
    const sum = endpoints.reduce((total, pin) => total + shareOf(pin), 0);
    if (sum === 0) return;
    for (const pin of endpoints) {
      const flow = (amount * shareOf(pin)) / sum;
      this.weight[pin] += flow;
      this.#flow[this.#pinNet[pin]] += flow;
    }
  }
}
