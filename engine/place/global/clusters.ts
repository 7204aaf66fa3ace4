// Coarsens a netlist for the multilevel placers. Each cluster in turn joins the neighbour that it has most
// affinity with: shared nets, by the inverse of their pin counts, over the area together (APlace2: Kahng,
// Reda and Wang, ICCAD 2005). We visit clusters in random order, as FirstChoice does, and keep no heap.

import { groupByKey, indicesWhere } from '../../model/arrays.ts';
import { NONE, type CellId } from '../../model/ids.ts';
import { CellKind, netDegree } from '../../model/netlist.ts';
import { groupOf } from '../../model/site-grid.ts';
import type { PlaceState } from '../state.ts';

const LARGEST_NET = 16;
/** No cluster grows beyond this many times the mean of its level. */
const MOST_OVERSIZE = 2;

/** For each cell, the cell that stands for its cluster. NONE for one that joins no cluster. */
export type Clusters = Int32Array;

class Coarsener {
  readonly leader: Clusters;
  count: number;
  readonly #state: PlaceState;
  readonly #area: Float64Array;
  readonly #totalArea: number;
  readonly #affinity: Float32Array;

  constructor(state: PlaceState) {
    const { netlist, fabric } = state.design;
    const joins = (cell: CellId): boolean =>
      state.movable[cell] === 1 && netlist.cellKind[cell] === CellKind.logic && !groupOf(fabric, cell);
    this.#state = state;
    this.leader = Int32Array.from(state.movable, (_, cell) => (joins(cell) ? cell : NONE));
    this.count = this.leader.reduce((count, leader) => count + Number(leader !== NONE), 0);
    this.#area = Float64Array.from(this.leader, (leader, cell) =>
      leader === NONE ? 0 : fabric.needs.demand[fabric.needs.resource[cell]][cell],
    );
    this.#totalArea = this.#area.reduce((sum, area) => sum + area, 0);
    this.#affinity = new Float32Array(netlist.cellCount);
  }

  /** Pairs clusters off once. False if hardly any found a partner. */
  round(target: number): boolean {
    const { leader } = this;
    const before = this.count;
    const { start, members } = groupByKey(leader, leader.length);
    const joined = leader.slice();
    const busy = new Uint8Array(leader.length);
    const order = indicesWhere(leader.length, (cell) => leader[cell] === cell);
    this.#state.random.shuffle(order);
    for (const cluster of order) {
      if (this.count <= target) break;
      if (busy[cluster]) continue;
      const cells = members.subarray(start[cluster], start[cluster + 1]);
      const partner = this.#bestPartner(cluster, cells, joined, (MOST_OVERSIZE * this.#totalArea) / target);
      if (partner === NONE) continue;
      joined[cluster] = partner;
      busy[partner] = 1;
      this.#area[partner] += this.#area[cluster];
      this.count--;
    }
    for (let cell = 0; cell < leader.length; cell++)
      if (leader[cell] !== NONE) leader[cell] = joined[leader[cell]];
    return this.count < 0.97 * before;
  }

  #bestPartner(cluster: CellId, cells: Int32Array, joined: Clusters, mostArea: number): CellId {
    const { design, floorplan, netWeight } = this.#state;
    const { netlist } = design;
    const affinity = this.#affinity;
    const neighbours: CellId[] = [];
    for (const cell of cells) {
      for (let own = netlist.cellPinStart[cell]; own < netlist.cellPinStart[cell + 1]; own++) {
        const net = netlist.pinNet[netlist.cellPins[own]];
        if (netDegree(netlist, net) > LARGEST_NET || netWeight[net] === 0) continue;
        for (let pin = netlist.netPinStart[net]; pin < netlist.netPinStart[net + 1]; pin++) {
          const leader = this.leader[netlist.pinCell[pin]];
          if (leader === NONE || leader === cluster) continue;
          if (affinity[joined[leader]] === 0) neighbours.push(joined[leader]);
          affinity[joined[leader]] += netWeight[net] / (netDegree(netlist, net) - 1);
        }
      }
    }
    let [best, most] = [NONE, 0];
    for (const other of neighbours) {
      const area = this.#area[cluster] + this.#area[other];
      const suits = area <= mostArea && floorplan.cellZone[other] === floorplan.cellZone[cluster];
      if (suits && affinity[other] / area > most) [best, most] = [other, affinity[other] / area];
      affinity[other] = 0;
    }
    return best;
  }
}

/** Levels that shrink by `factor` until at most `fewest` clusters are left, the coarsest first. */
export function clusterLevels(state: PlaceState, factor: number, fewest: number): Clusters[] {
  const coarsener = new Coarsener(state);
  const levels: Clusters[] = [];
  for (let shrinks = true; shrinks && coarsener.count > fewest;) {
    const target = Math.floor(coarsener.count / factor);
    while (shrinks && coarsener.count > target)
      shrinks = coarsener.round(target) || coarsener.count <= target;
    levels.unshift(coarsener.leader.slice());
  }
  return levels;
}
