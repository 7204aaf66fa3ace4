import { NetSet, type WirelengthModel } from '../../kernels/net-set.ts';
import { groupByKey } from '../../model/arrays.ts';
import { NONE, type NetId, type PinId } from '../../model/ids.ts';
import { netDegree } from '../../model/netlist.ts';
import { orientedX, orientedY } from '../../model/orientation.ts';
import { netLength } from '../../model/wirelength.ts';
import type { Scene } from './field.ts';
import type { Links } from './steering.ts';

/** Nets are ordered by degree within blocks of this many bodies: loops predict well, and stay in cache. */
const BLOCK_BODIES = 2048;
const DEGREE_CLASSES = 16;
/** Limits of the kernels' fixed point: for one pin, and for all the pins of a body. */
const MOST_UNITS_PER_PIN = 2 ** 20;
const MOST_UNITS_PER_BODY = 2 ** 29;

/** The nets that can pull a body, in the order that the kernel is fastest with, and the length of those that stay. */
function activeNets({ state, bodies }: Scene): { order: Int32Array; fixedLength: number } {
  const { netlist } = state.design;
  const keys = new Int32Array(netlist.netCount).fill(NONE);
  let fixedLength = 0;
  for (let net = 0; net < netlist.netCount; net++) {
    if (netlist.netDedicated[net]) continue;
    let [least, most] = [bodies.count, NONE];
    let anchored = false;
    for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
      const body = bodies.ofCell[netlist.pinCell[pin]];
      if (body === NONE) anchored = true;
      else least = Math.min(least, body);
      most = Math.max(most, body);
    }
    if (most === NONE) fixedLength += netLength(state.design, state.placement, net);
    if (most === NONE || (least === most && !anchored)) continue;
    keys[net] =
      Math.floor(least / BLOCK_BODIES) * DEGREE_CLASSES +
      Math.min(netDegree(netlist, net), DEGREE_CLASSES - 1);
  }
  return {
    order: groupByKey(keys, Math.ceil(bodies.count / BLOCK_BODIES) * DEGREE_CLASSES).members,
    fixedLength,
  };
}

/** The netlist as the wirelength kernel sees it. */
export class Wires {
  readonly nets: NetSet;
  readonly fixedLength: number;
  readonly #scene: Scene;
  readonly #order: Int32Array;

  #links: NetSet | undefined;

  constructor(scene: Scene) {
    const { netlist } = scene.state.design;
    const { order, fixedLength } = activeNets(scene);
    this.fixedLength = fixedLength;
    const degrees = order.map((net) => netDegree(netlist, net));
    this.#scene = scene;
    this.#order = order;
    this.nets = new NetSet(scene.state.machine, scene.descent, {
      nets: order.length,
      pins: degrees.reduce((sum, degree) => sum + degree, 0),
      degree: degrees.reduce((most, degree) => Math.max(most, degree), 2),
    });
    degrees.forEach(
      (degree, index) => (this.nets.netPinStart[index + 1] = this.nets.netPinStart[index] + degree),
    );
    this.nets.setNetCount(order.length);
    this.repin();
    this.reweight();
  }

  /** Takes the cells' orientations anew. */
  repin(): void {
    const { netPinStart } = this.#scene.state.design.netlist;
    let slot = 0;
    for (const net of this.#order) {
      for (let pin = netPinStart[net]; pin < netPinStart[net + 1]; pin++)
        this.#setPin(this.nets, slot++, pin);
    }
  }

  reweight(links?: Links): void {
    const { netWeight } = this.#scene.state;
    this.#order.forEach((net: NetId, index) => {
      this.nets.weights[2 * index] = netWeight[net];
      this.nets.weights[2 * index + 1] = 1;
    });
    if (links) this.#setLinks(links);
    else this.#links?.setNetCount(0);
    this.#measureStiffness();
  }

  /** Adds the gradient to the descent, and gives the nets' unweighted length. */
  addGradient(model: WirelengthModel, smoothing: number): number {
    if (this.#links?.netCount) this.#links.addGradient(model, smoothing);
    return this.nets.addGradient(model, smoothing);
  }

  #setLinks({ fromPin, toPin, weight }: Links): void {
    const { state, descent } = this.#scene;
    const count = weight.length;
    if (!this.#links || this.#links.weights.length < 2 * count) {
      this.#links = new NetSet(state.machine, descent, { nets: 2 * count, pins: 4 * count, degree: 2 });
    }
    for (let link = 0; link < count; link++) {
      this.#setPin(this.#links, 2 * link, fromPin[link]);
      this.#setPin(this.#links, 2 * link + 1, toPin[link]);
      this.#links.netPinStart[link + 1] = 2 * link + 2;
      this.#links.weights[2 * link] = weight[link];
    }
    this.#links.setNetCount(count);
  }

  #setPin(nets: NetSet, slot: number, pin: PinId): void {
    const { state, plane, bodies, descent } = this.#scene;
    const { pinCell, pinOffsetX, pinOffsetY } = state.design.netlist;
    const cell = pinCell[pin];
    const orientation = state.placement.orientation[cell];
    const dx = orientedX(orientation, pinOffsetX[pin], pinOffsetY[pin]) * plane.scaleX;
    const dy = orientedY(orientation, pinOffsetX[pin], pinOffsetY[pin]) * plane.scaleY;
    if (bodies.ofCell[cell] !== NONE) nets.setPin(slot, bodies.ofCell[cell], dx, dy + bodies.rise[cell]);
    else
      nets.setPin(
        slot,
        descent.bodyCount,
        plane.x(state.centreX[cell]) + dx,
        plane.y(state.centreY[cell]) + dy,
      );
  }

  #measureStiffness(): void {
    const { descent } = this.#scene;
    const { stiffness } = descent;
    const strongest = new Float32Array(descent.bodyCount + 1);
    let heaviest = 1;
    stiffness.fill(0);
    for (const nets of this.#links ? [this.nets, this.#links] : [this.nets]) {
      for (let net = 0; net < nets.netCount; net++) {
        const weight = nets.weights[2 * net];
        const [first, end] = [nets.netPinStart[net], nets.netPinStart[net + 1]];
        const share = weight / Math.sqrt(end - first - 1);
        heaviest = Math.max(heaviest, weight);
        for (let pin = first; pin < end; pin++) {
          const body = nets.bodyOf(pin);
          strongest[body] += weight;
          stiffness[2 * body + 1] = stiffness[2 * body] += share;
        }
      }
    }
    const most = strongest.subarray(0, -1).reduce((a, b) => Math.max(a, b), 1);
    descent.unitsPerWeight = Math.min(MOST_UNITS_PER_PIN / heaviest, MOST_UNITS_PER_BODY / most);
  }
}
