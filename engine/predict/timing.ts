import type { Constraints } from '../constraints/schema.ts';
import type { DelayModel } from '../model/delays.ts';
import type { Design } from '../model/design.ts';
import { netDegree, type Netlist } from '../model/netlist.ts';
import type { TimingSummary } from '../timing/timer.ts';

const GOLDEN_STEP = (Math.sqrt(5) - 1) / 2;

/** The mean distance between two pins of a net, as a share of its length: 1 for two pins, and 1/3 for very many. */
const reachOf = (pins: number): number => (pins + 1) / (3 * Math.max(1, pins - 1));

/** Moves the pins of each net, from cells that all lie at one point, evenly over a square of its length. */
function withPinsSpread(netlist: Netlist, lengths: Float32Array): Netlist {
  const { pinNet, netPinStart } = netlist;
  const spread = (stepOf: (rank: number, last: number) => number): Float32Array =>
    netlist.pinOffsetX.map((_, pin) => {
      const last = netDegree(netlist, pinNet[pin]) - 1;
      return last === 0 ? 0 : (lengths[pinNet[pin]] / 2) * stepOf(pin - netPinStart[pinNet[pin]], last);
    });
  return {
    ...netlist,
    pinOffsetX: spread((rank, last) => rank / last),
    pinOffsetY: spread((rank, last) => (rank === last ? 1 : (rank * GOLDEN_STEP) % 1)),
  };
}

function withLengths(design: Design, delays: DelayModel, lengths: Float32Array): Design {
  const { netlist, fabric } = design;
  const { wires } = delays;
  if (wires.type === 'metal') return { ...design, netlist: withPinsSpread(netlist, lengths) };
  const weight = fabric.device.lengthWeight;
  const delay = (driver: number, sink: number): number => {
    const net = netlist.pinNet[sink];
    const side = (lengths[net] * reachOf(netDegree(netlist, net))) / 2;
    return wires.delay(driver, sink, 0, 0, side / weight.x, side / weight.y);
  };
  return { ...design, fabric: { ...fabric, delays: { ...delays, wires: { type: 'routed', delay } } } };
}

/** Times a design whose nets have these lengths, in design units. Undefined if it has no delays. */
export async function timingFor(
  design: Design,
  constraints: Constraints,
  lengths: Float32Array,
): Promise<TimingSummary | undefined> {
  const { delays } = design.fabric;
  if (!delays) return undefined;
  const { createTimer } = await import('../timing/create-timer.ts');
  const timer = createTimer(withLengths(design, delays, lengths), constraints);
  const origin = new Float32Array(design.netlist.cellCount);
  timer.analyseCentres(origin, origin);
  return timer.summary();
}
