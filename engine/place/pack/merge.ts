// Packing guided by position and congestion (Li, Dhar and Pan, "UTPlaceF", TCAD 2017): clusters that lie close
// merge, first those that share nets and then any, and stay smaller where routing is short.
//
// Departures: pairs merge in rounds, best first, and are all scored again between rounds, where the paper keeps a
// queue; and LUTs meet their flip-flops in the first of those rounds, not in a matching of their own.
import { groupByKey } from '../../model/arrays.ts';
import type { Occupancy } from '../../model/fabric.ts';
import { NONE, type CellId, type NetId } from '../../model/ids.ts';
import { netDegree, pinsOfCell } from '../../model/netlist.ts';
import { emptyPlacement } from '../../model/placement.ts';
import type { PlaceState } from '../state.ts';

/** How fast attraction falls with distance, for each site. */
const FALLOFF = 0.2;
const RELATED_REACH = 6;
const LARGEST_NET = 16;
/** The partners that a cluster proposes in one round. */
const PROPOSALS = 4;
const BUCKET_SITES = 4;

export interface Cluster {
  /** No other cluster has had it. */
  readonly id: number;
  readonly cells: readonly CellId[];
  readonly slots: readonly number[];
  readonly nets: readonly NetId[];
  readonly x: number;
  readonly y: number;
  /** By resource: the share of a site that it takes, with its cells inflated. */
  readonly fill: readonly number[];
}

/** What is loosened when there are more clusters than sites. */
export interface Tightness {
  readonly leastAttraction: number;
  /** How far unrelated clusters reach, in sites. */
  readonly reach: number;
  readonly mostFill: number;
}

/** A site of the kind that clusters are made for. */
export interface SampleSite {
  readonly x: number;
  readonly y: number;
  readonly capacity: readonly number[];
}

type Offer = (partner: number, score: number) => void;
/** Given all clusters, finds the partners of one. */
type Scorer = (clusters: readonly Cluster[]) => (index: number, offer: Offer) => void;

const nearness = (distance: number, reach: number): number => 1 - Math.exp(FALLOFF * (distance - reach));

export const attraction = (distance: number, affinity: number): number =>
  nearness(distance, RELATED_REACH) * affinity;

/** What a net with pins on so many clusters adds to the affinity of two of them. */
export const affinityOf = (clusters: number): number => (clusters === 2 ? 2 : 1 / (clusters - 1));

export class Merger {
  readonly #state: PlaceState;
  readonly #site: SampleSite;
  /** Holds nothing but the cells that are being tried together. */
  readonly #bench: Occupancy;
  readonly #refused = new Set<number>();
  #nextId = 0;

  constructor(state: PlaceState, site: SampleSite) {
    const bench = state.design.fabric.occupancy?.(emptyPlacement(state.movable.length));
    if (!bench) throw new Error('Packing needs a fabric of sites.');
    [this.#state, this.#site, this.#bench] = [state, site, bench];
  }

  /** Undefined if the cell needs another kind of site. */
  single(cell: CellId, inflation: number): Cluster | undefined {
    const { design, centreX, centreY } = this.#state;
    const { netlist, fabric } = design;
    const slot = this.#bench.findSlot(cell, this.#site.x, this.#site.y);
    if (slot === NONE) return undefined;
    const nets = new Set(pinsOfCell(netlist, cell).map((pin) => netlist.pinNet[pin]));
    return {
      id: this.#nextId++,
      cells: [cell],
      slots: [slot],
      nets: [...nets].filter((net) => !netlist.netDedicated[net] && netDegree(netlist, net) <= LARGEST_NET),
      x: centreX[cell],
      y: centreY[cell],
      fill: this.#site.capacity.flatMap((slots, resource) =>
        slots > 0 ? (inflation * fabric.needs.demand[resource][cell]) / slots : [],
      ),
    };
  }

  pack(singles: readonly Cluster[], { leastAttraction, reach, mostFill }: Tightness): readonly Cluster[] {
    let clusters = singles;
    for (const scorer of [this.#related(leastAttraction), this.#unrelated(reach)]) {
      for (
        let before = Infinity;
        clusters.length < before;
        clusters = this.#round(clusters, scorer, mostFill)
      ) {
        before = clusters.length;
        this.#state.report({ fraction: 1 - before / singles.length });
      }
    }
    return clusters;
  }

  #distance(a: Cluster, b: Cluster): number {
    const weight = this.#state.design.fabric.device.lengthWeight;
    return weight.x * Math.abs(a.x - b.x) + weight.y * Math.abs(a.y - b.y);
  }

  #related(least: number): Scorer {
    return (clusters) => {
      const owners = Int32Array.from(clusters.flatMap(({ nets }, index) => nets.map(() => index)));
      const { start, members } = groupByKey(
        Int32Array.from(clusters.flatMap(({ nets }) => nets)),
        this.#state.design.netlist.netCount,
      );
      const affinity = new Float64Array(clusters.length);
      return (index, offer) => {
        const partners: number[] = [];
        for (const net of clusters[index].nets) {
          for (let at = start[net]; at < start[net + 1]; at++) {
            const other = owners[members[at]];
            if (other === index) continue;
            if (affinity[other] === 0) partners.push(other);
            affinity[other] += affinityOf(start[net + 1] - start[net]);
          }
        }
        for (const other of partners) {
          const score = attraction(this.#distance(clusters[index], clusters[other]), affinity[other]);
          if (score >= least) offer(other, score);
          affinity[other] = 0;
        }
      };
    };
  }

  /** The fullest results come first, which strands few half-empty clusters. */
  #unrelated(reach: number): Scorer {
    const { die, lengthWeight } = this.#state.design.fabric.device;
    const [columns, rows] = [die[2], die[3]].map((sites) => Math.floor(sites / BUCKET_SITES) + 1);
    const bucket = (at: number, count: number): number =>
      Math.max(0, Math.min(count - 1, Math.floor(at / BUCKET_SITES)));
    const [across, up] = [reach / lengthWeight.x, reach / lengthWeight.y];
    return (clusters) => {
      const keys = Int32Array.from(clusters, ({ x, y }) => bucket(y, rows) * columns + bucket(x, columns));
      const { start, members } = groupByKey(keys, columns * rows);
      return (index, offer) => {
        const { x, y, cells } = clusters[index];
        for (let row = bucket(y - up, rows); row <= bucket(y + up, rows); row++) {
          const end = start[row * columns + bucket(x + across, columns) + 1];
          for (let at = start[row * columns + bucket(x - across, columns)]; at < end; at++) {
            const other = clusters[members[at]];
            const distance = this.#distance(clusters[index], other);
            if (members[at] !== index && distance < reach)
              offer(members[at], cells.length + other.cells.length + nearness(distance, reach));
          }
        }
      };
    };
  }

  #round(clusters: readonly Cluster[], scorer: Scorer, mostFill: number): Cluster[] {
    const { cellZone } = this.#state.floorplan;
    const partnersOf = scorer(clusters);
    const keyOf = (a: Cluster, b: Cluster): number => Math.min(a.id, b.id) * 2 ** 26 + Math.max(a.id, b.id);
    const pairs = clusters.flatMap((one, first) => {
      const best: { first: number; second: number; score: number }[] = [];
      partnersOf(first, (second, score) => {
        if (best.length === PROPOSALS && score <= best[PROPOSALS - 1].score) return;
        const other = clusters[second];
        if (one.fill.some((share, resource) => share + other.fill[resource] > mostFill)) return;
        if (cellZone[one.cells[0]] !== cellZone[other.cells[0]] || this.#refused.has(keyOf(one, other)))
          return;
        best.splice(best.findLastIndex((pair) => pair.score >= score) + 1, 0, { first, second, score });
        if (best.length > PROPOSALS) best.pop();
      });
      return best;
    });
    const taken = new Uint8Array(clusters.length);
    const merged: Cluster[] = [];
    for (const { first, second } of pairs.sort((a, b) => b.score - a.score)) {
      const key = keyOf(clusters[first], clusters[second]);
      if (taken[first] || taken[second] || this.#refused.has(key)) continue;
      const both = this.#merge(clusters[first], clusters[second]);
      if (both) merged.push(both);
      else this.#refused.add(key);
      taken[first] = taken[second] = both ? 1 : 0;
    }
    return [...merged, ...clusters.filter((_, index) => !taken[index])];
  }

  /** Undefined if the fabric's rules forbid it. The larger keeps its slots. */
  #merge(one: Cluster, other: Cluster): Cluster | undefined {
    const [host, guest] = one.cells.length >= other.cells.length ? [one, other] : [other, one];
    const { x, y } = this.#site;
    const cells = [...host.cells, ...guest.cells];
    const slots: number[] = [];
    for (const cell of cells) {
      const slot = host.slots.at(slots.length) ?? this.#bench.findSlot(cell, x, y);
      if (slot === NONE) break;
      this.#bench.add(cell, x, y, slot);
      slots.push(slot);
    }
    for (let at = 0; at < slots.length; at++) this.#bench.remove(cells[at]);
    if (slots.length < cells.length) return undefined;
    const share = guest.cells.length / cells.length;
    return {
      id: this.#nextId++,
      cells,
      slots,
      nets: [...new Set([...host.nets, ...guest.nets])],
      x: host.x + share * (guest.x - host.x),
      y: host.y + share * (guest.y - host.y),
      fill: host.fill.map((own, resource) => own + guest.fill[resource]),
    };
  }
}
