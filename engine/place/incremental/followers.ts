import type { CellId } from '../../model/ids.ts';
import { netDegree, pinsOfCell, type Netlist } from '../../model/netlist.ts';

/** A cell does not follow another over a larger net. */
const MAX_FOLLOWED_DEGREE = 12;

/** The cells that `mayFollow` within so many nets of the leaders, the nearest first, and at most `limit`. */
export function followersOf(
  netlist: Netlist,
  leaders: Iterable<CellId>,
  hops: number,
  limit: number,
  mayFollow: (cell: CellId) => boolean,
): Set<CellId> {
  const followers = new Set<CellId>();
  let front = [...leaders];
  for (let hop = 0; hop < hops && front.length > 0; hop++) {
    const nets = new Set(
      front.flatMap((cell) => Array.from(pinsOfCell(netlist, cell), (pin) => netlist.pinNet[pin])),
    );
    front = [];
    for (const net of [...nets].sort((a, b) => netDegree(netlist, a) - netDegree(netlist, b))) {
      if (netlist.netDedicated[net] || netDegree(netlist, net) > MAX_FOLLOWED_DEGREE) continue;
      for (const cell of netlist.pinCell.subarray(netlist.netPinStart[net], netlist.netPinStart[net + 1])) {
        if (followers.size >= limit) return followers;
        if (followers.has(cell) || !mayFollow(cell)) continue;
        followers.add(cell);
        front.push(cell);
      }
    }
  }
  return followers;
}

/** The share of a cell's wiring, small nets counting most, that leads to cells which pass the test. */
export function shareWiredTo(netlist: Netlist, cell: CellId, test: (other: CellId) => boolean): number {
  let [passing, total] = [0, 0];
  for (const own of pinsOfCell(netlist, cell)) {
    const net = netlist.pinNet[own];
    const degree = netDegree(netlist, net);
    if (netlist.netDedicated[net] || degree < 2 || degree > MAX_FOLLOWED_DEGREE) continue;
    for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
      if (pin === own) continue;
      total += 1 / (degree - 1) ** 2;
      if (test(netlist.pinCell[pin])) passing += 1 / (degree - 1) ** 2;
    }
  }
  return total > 0 ? passing / total : 0;
}
