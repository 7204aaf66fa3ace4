// Net weights that trade wire for time at a set rate. Each net's weight is what a unit of its length adds to
// the mean delay of the late paths: the share of those paths that it carries, times its delay per length.
// Weights are averaged over rounds, so that a path that was mended does not spring back.
import { indicesWhere } from '../../model/arrays.ts';
import { clamp } from '../../model/geometry.ts';
import type { PinId } from '../../model/ids.ts';
import { driverOf, netDegree } from '../../model/netlist.ts';
import type { Timer } from '../../timing/timer.ts';
import { pinBounds } from '../pin-bounds.ts';
import type { Links } from '../global/steering.ts';
import type { PlaceState } from '../state.ts';

const TT = JSON.parse(process.env.TT ?? '{}') as Record<string, number>;
export const T = (name: string, value: number): number => TT[name] ?? value;

/** The share of all wire that is worth as much as the same share of the late paths' delay. */
const EXCHANGE_RATE = T('rate', 1);
/** As shares of the longest path: how much later than the others a path must be to count alone. */
const SOFTNESS = T('soft', 0.02);
/** An endpoint with less slack than this starts to count, since estimates are off by about as much. */
const MARGIN = T('margin', 0.03);
/** Under a clock without a period, the endpoints this close to the worst count as late. */
const FREE_BAND = T('band', 0.15);
/** The worst endpoint counts this many times more than one that only just fails. */
const WORST_EMPHASIS = T('worst', 3);
const EMPHASIS_BAND = T('eband', 0.05);
/** A net or link never weighs more than this many ordinary nets, whatever its fan-out. */
const MOST_WEIGHT = T('cap', 12);
/** How much of the weights each round replaces. */
const RENEWAL = T('renew', 0.3);
const LEAST_LINK_WEIGHT = 0.02;

export class TimingWeights {
  /** By net, and by sink for the connection from its driver: what timing adds. */
  readonly #netWeight: Float32Array;
  readonly #sinkWeight: Float32Array;
  /** By net: how much of the state's weight is ours. */
  readonly #applied: Float32Array;
  readonly #drivers: Int32Array;
  readonly #timer: Timer;

  constructor({ design: { netlist } }: PlaceState, timer: Timer) {
    this.#netWeight = new Float32Array(netlist.netCount);
    this.#sinkWeight = new Float32Array(netlist.pinCount);
    this.#applied = new Float32Array(netlist.netCount);
    this.#drivers = new Int32Array(netlist.netCount).map((_, net) => driverOf(netlist, net));
    this.#timer = timer;
  }

  /** Takes in the timer's last analysis, which must be of the state's centres. */
  observe(state: PlaceState, renewal = RENEWAL): void {
    const { netlist, fabric } = state.design;
    const { centreX, centreY } = state;
    const timer = this.#timer;
    const { weights, span } = lateEndpoints(timer);
    const { through, delayPerLength } = timer.pressure(weights, SOFTNESS * span);
    const total = Math.max(
      1,
      [...weights.values()].reduce((sum, weight) => sum + weight, 0),
    );
    const length = spannedLength(state);
    const price = (EXCHANGE_RATE * length) / (total * span);
    const { x: weightX, y: weightY } = fabric.device.lengthWeight;
    // Part of a connection's delay is there at any length.
    const shortest = (T('short', 0.25) * length) / netlist.netCount;
    const blend = (old: number, fresh: number): number =>
      old + renewal * (Math.min(MOST_WEIGHT, fresh) - old);
    this.#drivers.forEach((driver, net) => {
      if (driver < 0 || netlist.netDedicated[net]) return;
      const slope = delayPerLength(net) * treeOverBox(netDegree(netlist, net));
      this.#netWeight[net] = blend(this.#netWeight[net], price * through[driver] * slope);
      const from = netlist.pinCell[driver];
      for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
        const to = netlist.pinCell[pin];
        if (to === from) continue;
        const distance =
          weightX * Math.abs(centreX[to] - centreX[from]) + weightY * Math.abs(centreY[to] - centreY[from]);
        this.#sinkWeight[pin] = blend(
          this.#sinkWeight[pin],
          (price * through[pin] * timer.wireDelay[pin]) / (distance + shortest || 1),
        );
      }
    });
  }

  /** Adds the weights to the state's. Connections of larger nets come back as links. */
  applyWithLinks(state: PlaceState): Links {
    const { netlist } = state.design;
    const isLinked = (pin: PinId): boolean =>
      this.#sinkWeight[pin] > LEAST_LINK_WEIGHT && netDegree(netlist, netlist.pinNet[pin]) > 2;
    this.#apply(state, (pin) => (isLinked(pin) ? 0 : this.#sinkWeight[pin]));
    const toPin = indicesWhere(netlist.pinCount, isLinked);
    return {
      toPin,
      fromPin: toPin.map((pin) => this.#drivers[netlist.pinNet[pin]]),
      weight: Float32Array.from(toPin, (pin) => this.#sinkWeight[pin]),
    };
  }

  /** For passes that know only whole nets. */
  applyToNets(state: PlaceState): void {
    this.#apply(state, (pin) => this.#sinkWeight[pin]);
  }

  #apply({ design: { netlist }, netWeight }: PlaceState, weightOf: (pin: PinId) => number): void {
    for (let net = 0; net < netlist.netCount; net++) {
      let sinks = 0;
      for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++)
        sinks += weightOf(pin);
      const weight = Math.min(
        MOST_WEIGHT,
        this.#netWeight[net] + sinks / Math.sqrt(Math.max(1, netDegree(netlist, net) - 1)),
      );
      netWeight[net] = Math.max(0, netWeight[net] - this.#applied[net]) + weight;
      this.#applied[net] = weight;
    }
  }
}

/** A Steiner tree's length over the half-perimeter of its pins' box, for pins scattered evenly. */
const treeOverBox = (degree: number): number => Math.max(1, T('tree', 0.41) * Math.sqrt(degree));

function spannedLength(state: PlaceState): number {
  const { netlist, fabric } = state.design;
  const { x, y } = fabric.device.lengthWeight;
  let length = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.netDedicated[net] || netDegree(netlist, net) < 2) continue;
    const [x0, y0, x1, y1] = pinBounds(state, net, () => false);
    length += x * (x1 - x0) + y * (y1 - y0);
  }
  return length;
}

/** How much each endpoint matters, and the time that the worst path takes. */
export function lateEndpoints(
  timer: Timer,
  filter?: Parameters<Timer['endpointSlacks']>[0],
): { weights: Map<PinId, number>; span: number } {
  const { clocks } = timer.summary();
  const free = new Set(
    clocks.flatMap(({ name, periodNs }) =>
      periodNs ? [] : [...timer.endpointSlacks({ clock: name }).keys()],
    ),
  );
  const span = Math.max(1e-3, timer.worstPaths(1, filter).at(0)?.hops.at(-1)?.arrival ?? 0);
  const weights = new Map<PinId, number>();
  for (const [pin, slack] of timer.endpointSlacks(filter)) {
    const behind = 1 - timer.criticality[pin];
    const late = free.has(pin)
      ? clamp(1 - behind / FREE_BAND, 0, 1)
      : clamp(1 - slack / (MARGIN * span), 0, 1);
    if (late > 0) weights.set(pin, late * (1 + WORST_EMPHASIS * Math.exp(-behind / EMPHASIS_BAND)));
  }
  return { weights, span };
}

const kept = new WeakMap<Timer, TimingWeights>();

/** The same for all passes of a run, which build on each other's weights. */
export function timingWeightsOf(state: PlaceState, timer: Timer): TimingWeights {
  const weights = kept.get(timer) ?? new TimingWeights(state, timer);
  kept.set(timer, weights);
  return weights;
}
