// Makes room for loose logic. Zone by zone, the smallest first, and resource by resource: find the
// neighbourhood that can take the surplus, free the cells in it, and let all of them diffuse. The cells of a
// larger zone give way to those of a smaller, and are then loose in their own turn.

import { sizeOfArea } from '../../model/area.ts';
import { clamp, intersection, type Rect } from '../../model/geometry.ts';
import type { CellId, ResourceId } from '../../model/ids.ts';
import { cellBox, isPlaced, UNPLACED } from '../../model/placement.ts';
import { paddedDemand, targetDensity } from '../density.ts';
import { supplyFinder, type Supply } from '../global/supply.ts';
import type { PlaceState } from '../state.ts';
import type { Bins } from './bins.ts';
import { diffuse } from './diffuse.ts';
import { findNeighbourhood, Part, patchesOf, type Neighbourhood, type Reach } from './neighbourhood.ts';
import { projectInto } from './seed.ts';

/** Where the target density leaves too little room, bins may be filled this much above the mean. */
const HEADROOM = 1.05;

export interface Absorption {
  readonly bins: Bins;
  /** All unlocked logic. What of it is unplaced is loose. */
  readonly logic: Int32Array;
  /** 1 for a cell that must not be freed. */
  readonly held: Uint8Array;
  readonly reach: Reach;
}

/** The absorption of one resource. */
class Absorber {
  readonly #state: PlaceState;
  readonly #task: Absorption;
  readonly #cells: Int32Array;
  readonly #demand: Float64Array;
  readonly #supplyOf: (zones: number[]) => Supply;
  /** By bin: what all zones together are offered, may fill, and have filled. */
  readonly #supply: Float64Array;
  readonly #limit: Float64Array;
  readonly #used: Float64Array;
  readonly #areaPerUnit: number;

  constructor(
    state: PlaceState,
    task: Absorption,
    resource: ResourceId,
    supplyOf: (zones: number[]) => Supply,
  ) {
    const { needs, device } = state.design.fabric;
    this.#state = state;
    this.#task = task;
    this.#cells = task.logic.filter((cell) => needs.resource[cell] === resource);
    this.#demand = paddedDemand(state, resource);
    this.#supplyOf = supplyOf;
    this.#used = new Float64Array(task.bins.count);
    for (const cell of this.#cells) if (isPlaced(state.placement, cell)) this.#count(this.#used, cell, 1);

    const whole = supplyOf([...state.floorplan.zones.keys()]);
    this.#areaPerUnit = whole.areaPerUnit * device.lengthWeight.x * device.lengthWeight.y;
    this.#supply = this.#binned(whole);
    this.#limit = this.#supply.slice();
    for (const { area, maxDensity } of state.floorplan.densityCaps) {
      const capped = this.#binned(whole, area);
      this.#limit = this.#limit.map((limit, bin) =>
        Math.min(limit, this.#supply[bin] - capped[bin] * (1 - maxDensity)),
      );
    }
  }

  run(): void {
    const { floorplan, placement } = this.#state;
    const order = [...floorplan.zones.keys()].sort(
      (a, b) => sizeOfArea(floorplan.zones[a].area) - sizeOfArea(floorplan.zones[b].area),
    );
    const done = new Uint8Array(order.length);
    for (const zone of order) {
      const loose = this.#cells.filter(
        (cell) => floorplan.cellZone[cell] === zone && !isPlaced(placement, cell),
      );
      if (loose.length > 0)
        this.#absorbZone(zone, loose, (cell) => !done[floorplan.cellZone[cell]] && !this.#task.held[cell]);
      done[zone] = 1;
      this.#state.report({ fraction: 0 });
    }
  }

  #binned({ rects, shares, areaPerUnit }: Supply, within?: readonly Rect[]): Float64Array {
    const amounts = new Float64Array(this.#task.bins.count);
    rects.forEach((whole, at) => {
      for (const rect of within ? within.map((part) => intersection(part, whole)) : [whole]) {
        if (rect)
          this.#task.bins.scatter(
            amounts,
            rect,
            ((rect[2] - rect[0]) * (rect[3] - rect[1]) * shares[at]) / areaPerUnit,
          );
      }
    });
    return amounts;
  }

  #count(into: Float64Array, cell: CellId, sign: number): void {
    const { design, placement } = this.#state;
    this.#task.bins.scatter(into, cellBox(design.netlist, placement, cell), sign * this.#demand[cell]);
  }

  /** By bin: what the zone's loose cells may fill once the `yielding` demand has left. */
  #roomFor(offered: Float64Array, fill: number, before: Float64Array, yielding?: Float64Array): Float64Array {
    return offered.map((own, bin) => {
      const ceiling = Math.max(
        Math.min(this.#limit[bin], fill * this.#supply[bin]),
        Math.min(before[bin], this.#limit[bin]),
      );
      return clamp(ceiling - this.#used[bin] + (yielding?.[bin] ?? 0), 0, own);
    });
  }

  #absorbZone(zone: number, loose: Int32Array, mayFree: (cell: CellId) => boolean): void {
    const state = this.#state;
    const { bins, reach } = this.#task;
    const { floorplan, placement } = state;
    const offered = floorplan.zones.length === 1 ? this.#supply : this.#binned(this.#supplyOf([zone]));
    const standing = this.#cells.filter((cell) => isPlaced(placement, cell) && mayFree(cell));
    const strangers = new Float64Array(bins.count);
    for (const cell of standing) if (floorplan.cellZone[cell] !== zone) this.#count(strangers, cell, 1);

    const load = new Float64Array(bins.count);
    for (const cell of loose) {
      projectInto(state, cell, floorplan.zones[zone].area);
      load[bins.of(cell)] += this.#demand[cell];
    }
    const before = this.#used.slice();
    const total = (amounts: Float64Array): number => amounts.reduce((sum, amount) => sum + amount, 0);
    const taken = total(offered) - total(this.#roomFor(offered, 1, before, strangers));
    const fill = Math.min(
      1,
      Math.max(targetDensity(state), (HEADROOM * (taken + total(load))) / total(offered)),
    );
    const spare = this.#roomFor(offered, fill, before, strangers).map((room, bin) => room - load[bin]);
    const negligible = total(load) / loose.length / 4;
    const neighbourhood = findNeighbourhood(
      bins,
      { supply: offered, spare, negligible, areaPerUnit: this.#areaPerUnit },
      reach,
    );

    // Gaps in a row are of use only once its cells close up, while slots can be taken as they are.
    const onRows = state.design.fabric.device.layout.type === 'rows';
    const freed = standing.filter((cell) => {
      const bin = bins.of(cell);
      const part = neighbourhood.part[bin];
      if (part === Part.shifted || (onRows && (part === Part.endpoint || load[bin] > 0))) return true;
      const arriving = load[bin] + neighbourhood.claimed[bin];
      return floorplan.cellZone[cell] !== zone && arriving > 0 && arriving > this.#limit[bin] - before[bin];
    });
    for (const cell of freed) {
      this.#count(this.#used, cell, -1);
      placement.x[cell] = UNPLACED;
    }
    const own = [...loose, ...freed.filter((cell) => floorplan.cellZone[cell] === zone)];
    const unclaimed = spare.map((amount, bin) => Math.max(0, amount - neighbourhood.claimed[bin]));
    this.#spread(own, neighbourhood, this.#roomFor(offered, fill, before), unclaimed, offered);
    for (const cell of own) {
      projectInto(state, cell, floorplan.zones[zone].area);
      this.#used[bins.of(cell)] += this.#demand[cell];
    }
  }

  #spread(
    cells: readonly CellId[],
    { part }: Neighbourhood,
    room: Float64Array,
    unclaimed: Float64Array,
    offered: Float64Array,
  ): void {
    const { bins } = this.#task;
    const byBin = Map.groupBy(cells, (cell) => bins.of(cell));
    const fullBin = (bins.stepX * bins.stepY) / this.#areaPerUnit;
    for (const patch of patchesOf(bins, (bin) => part[bin] !== Part.outside)) {
      const members = patch.map((bin) => byBin.get(bin) ?? []);
      const demand = members.flat().reduce((sum, cell) => sum + this.#demand[cell], 0);
      const shares = Float64Array.from(patch, (bin) => Math.max(0, room[bin] - unclaimed[bin]));
      const sum = shares.reduce((total, share) => total + share, 0);
      if (sum === 0) continue;
      const target = shares.map((share) => (share * demand) / sum);
      const openness = Float64Array.from(patch, (bin) => Math.min(1, offered[bin] / fullBin));
      for (const at of diffuse(
        this.#state,
        bins,
        { bins: patch, cells: members, target, openness },
        this.#demand,
      )) {
        this.#layOut(patch[at], members[at]);
      }
    }
  }

  /** Lines a bin's cells up across it, in the order that they had. */
  #layOut(bin: number, cells: CellId[]): void {
    const { centreX, centreY } = this.#state;
    const { bins } = this.#task;
    const total = cells.reduce((sum, cell) => sum + this.#demand[cell], 0);
    let done = 0;
    for (const cell of cells.sort((a, b) => centreX[a] - centreX[b])) {
      centreX[cell] = bins.left(bin) + (bins.width * (done + this.#demand[cell] / 2)) / total;
      centreY[cell] = bins.bottom(bin) + bins.height / 2;
      done += this.#demand[cell];
    }
  }
}

/** Unplaces the logic that must give way to the loose cells, and leaves centres at which all of them fit. */
export function absorb(state: PlaceState, task: Absorption): void {
  const { fabric } = state.design;
  const resources = new Set(
    task.logic.filter((cell) => !isPlaced(state.placement, cell)).map((cell) => fabric.needs.resource[cell]),
  );
  if (resources.size === 0) return;
  const movable = new Uint8Array(state.movable.length);
  for (const cell of task.logic) movable[cell] = 1;
  const findSupply = supplyFinder({ ...state, movable }, fabric.device.core);
  for (const resource of resources)
    new Absorber(state, task, resource, (zones) => findSupply(resource, zones)).run();
}
