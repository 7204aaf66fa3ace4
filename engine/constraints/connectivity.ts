import { NONE } from '../model/ids.ts';
import { driverOf, type Netlist } from '../model/netlist.ts';

/** The nets that run between two groups of cells, in either direction. `from` is the lower group. */
export interface Bundle {
  readonly from: number;
  readonly to: number;
  nets: number;
  /** In ns; Infinity if none of the nets is timed. */
  worstSlack: number;
}

/**
 * Counts the nets between groups, such as modules or regions, the largest bundle first. A net joins its driver's
 * group to each other group that it reaches. Cells of group NONE and dedicated nets are left out.
 */
export function bundlesBetween(
  netlist: Netlist,
  groupOfCell: Int32Array,
  netSlack?: ArrayLike<number>,
): Bundle[] {
  const groupCount = groupOfCell.reduce((most, group) => Math.max(most, group + 1), 0);
  const lastNet = new Int32Array(groupCount).fill(NONE);
  const bundles = new Map<number, Bundle>();
  for (let net = 0; net < netlist.netCount; net++) {
    const [first, end] = [netlist.netPinStart[net], netlist.netPinStart[net + 1]];
    if (netlist.netDedicated[net] || first === end) continue;
    const source = groupOfCell[netlist.pinCell[Math.max(first, driverOf(netlist, net))]];
    if (source === NONE) continue;
    for (let pin = first; pin < end; pin++) {
      const group = groupOfCell[netlist.pinCell[pin]];
      if (group === NONE || group === source || lastNet[group] === net) continue;
      lastNet[group] = net;
      const [from, to] = [Math.min(source, group), Math.max(source, group)];
      const bundle = bundles.get(from * groupCount + to) ?? { from, to, nets: 0, worstSlack: Infinity };
      bundles.set(from * groupCount + to, bundle);
      bundle.nets++;
      bundle.worstSlack = Math.min(bundle.worstSlack, netSlack?.[net] ?? Infinity);
    }
  }
  return [...bundles.values()].sort((a, b) => b.nets - a.nets);
}
