import type { DesignFacts } from './design.ts';
import type { NetId } from './ids.ts';
import { isPlaced, pinX, pinY, type Placement } from './placement.ts';

/** The half-perimeter of a net's placed pins, in design units with the device's axis weights. */
export function netLength({ netlist, fabric }: DesignFacts, placement: Placement, net: NetId): number {
  if (netlist.netDedicated[net]) return 0;
  let left = Infinity;
  let right = -Infinity;
  let bottom = Infinity;
  let top = -Infinity;
  for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
    if (!isPlaced(placement, netlist.pinCell[pin])) continue;
    const x = pinX(netlist, placement, pin);
    const y = pinY(netlist, placement, pin);
    if (x < left) left = x;
    if (x > right) right = x;
    if (y < bottom) bottom = y;
    if (y > top) top = y;
  }
  const weight = fabric.device.lengthWeight;
  return left <= right ? weight.x * (right - left) + weight.y * (top - bottom) : 0;
}

export function totalLength(design: DesignFacts, placement: Placement): number {
  let total = 0;
  for (let net = 0; net < design.netlist.netCount; net++) total += netLength(design, placement, net);
  return total;
}
