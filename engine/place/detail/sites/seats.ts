// The sites and the cells in them, laid out in the kernels' memory as assembly/site-job.ts describes.
import type { Machine } from '../../../kernels/machine.ts';
import type { Area } from '../../../model/area.ts';
import { indicesWhere } from '../../../model/arrays.ts';
import type { SiteLayout } from '../../../model/device.ts';
import { NONE } from '../../../model/ids.ts';
import { isPlaced, type Placement } from '../../../model/placement.ts';
import { slotsAt } from '../../../model/site-grid.ts';
import type { SiteBoard } from '../../site-board.ts';
import { siteColumnsOf } from '../../site-columns.ts';
import type { PlaceState } from '../../state.ts';

/** In units of wirelength, for each site that a member lies outside its soft region. */
const SOFT_REGION_WEIGHT = 1.5;

/** Fields of the kernels' job: numbers, and arrays in their memory. */
type Fields<Name extends string> = Record<Name, number | ArrayBufferView>;

export class Seats {
  readonly #state: PlaceState;
  readonly #board: SiteBoard;
  readonly #machine: Machine;
  readonly #layout: SiteLayout;
  readonly #resources: number;
  readonly #siteAt: Int32Array;
  readonly #siteX: Int32Array;
  readonly #siteY: Int32Array;
  readonly #firstSeat: Int32Array;

  constructor(state: PlaceState, board: SiteBoard) {
    const { machine } = state;
    const { layout } = board.device;
    const { columns, rows, siteAt, siteTypes } = layout;
    const gridPoint = (index: number): number => (index % rows) * columns + Math.floor(index / rows);
    const sites = indicesWhere(columns * rows, (index) => siteAt[gridPoint(index)] !== NONE).map(gridPoint);
    this.#state = state;
    this.#board = board;
    this.#machine = machine;
    this.#layout = layout;
    this.#resources = board.device.resources.length;
    this.#siteAt = machine.allocate(Int32Array, columns * rows);
    this.#siteX = machine.copy(
      Int32Array,
      sites.map((point) => point % columns),
    );
    this.#siteY = machine.copy(
      Int32Array,
      sites.map((point) => Math.floor(point / columns)),
    );
    const firstSeat = (this.#firstSeat = machine.allocate(Int32Array, sites.length * this.#resources + 1));
    sites.forEach((point, site) => {
      this.#siteAt[point] = site;
      for (let resource = 0, at = site * this.#resources; resource < this.#resources; resource++, at++) {
        firstSeat[at + 1] = firstSeat[at] + (siteTypes[siteAt[point]].capacity[resource] ?? 0);
      }
    });
  }

  /** In the order of the kernels' job, from `columns` to `homeSeat`. */
  fields(home: Placement | undefined): Fields<string> {
    const { placement, design } = this.#state;
    const machine = this.#machine;
    const { seats } = this.#locate(placement);
    const occupants = machine.allocate(Int32Array, this.#firstSeat[this.#firstSeat.length - 1]).fill(NONE);
    const points = machine.allocate(Int16Array, 4 * seats.length);
    seats.forEach((seat, cell) => {
      if (seat === NONE) return;
      occupants[seat] = cell;
      points[4 * cell + 1] = ~(points[4 * cell] = placement.x[cell]);
      points[4 * cell + 3] = ~(points[4 * cell + 2] = placement.y[cell]);
    });
    const homes = home && this.#locate(home);
    return {
      columns: this.#layout.columns,
      siteCount: this.#siteX.length,
      siteAt: this.#siteAt,
      siteX: this.#siteX,
      siteY: this.#siteY,
      resources: this.#resources,
      firstSeat: this.#firstSeat,
      occupants,
      resourceColumns: this.#resourceColumns(),
      points,
      trial: machine.copy(Int16Array, points),
      resource: machine.copy(Int32Array, design.fabric.needs.resource),
      seat: seats,
      ...this.#mobility(),
      pulls: this.#pulls(),
      homeSite: homes?.sites ?? 0,
      homeSeat: homes?.seats ?? 0,
    };
  }

  /** The seat is NONE for a cell that is not in a slot. */
  #locate(placement: Placement): { sites: Int32Array; seats: Int32Array } {
    const { resource } = this.#state.design.fabric.needs;
    const { x, y, slot } = placement;
    const sites = this.#machine.allocate(Int32Array, x.length);
    const seats = this.#machine.allocate(Int32Array, x.length).fill(NONE);
    for (let cell = 0; cell < x.length; cell++) {
      if (!isPlaced(placement, cell) || slot[cell] >= slotsAt(this.#layout, resource[cell], x[cell], y[cell]))
        continue;
      sites[cell] = this.#siteAt[y[cell] * this.#layout.columns + x[cell]];
      seats[cell] = this.#firstSeat[sites[cell] * this.#resources + resource[cell]] + slot[cell];
    }
    return { sites, seats };
  }

  #resourceColumns(): Uint32Array {
    const { movable, device } = this.#board;
    const { resource } = this.#state.design.fabric.needs;
    const wanted = new Set(resource.filter((_, cell) => movable[cell] === 1));
    const addressOf = (values: ArrayLike<number>): number =>
      this.#machine.copy(Int32Array, values).byteOffset;
    const records = device.resources.map((_, index) => {
      if (!wanted.has(index)) return 0;
      const { xs, start, ys, columnNear, siteNear, rows } = siteColumnsOf(device, index);
      return addressOf([xs.length, ...[xs, start, ys, columnNear, siteNear].map(addressOf), rows]);
    });
    return this.#machine.copy(Uint32Array, records);
  }

  #mobility(): Fields<'mobility' | 'below' | 'above'> {
    const { movable, groups } = this.#board;
    const mobility = this.#machine.copy(Int32Array, movable);
    const [below, above] = [0, 1].map(() => this.#machine.allocate(Int32Array, movable.length));
    for (const { cells, sitesAbove } of groups) {
      const top = Math.max(...sitesAbove);
      cells.forEach((cell, member) => {
        mobility[cell] *= 2;
        below[cell] = sitesAbove[member];
        above[cell] = top - sitesAbove[member];
      });
    }
    return { mobility, below, above };
  }

  /** Cells that are in the same soft regions share one map of costs. */
  #pulls(): Uint32Array | 0 {
    const soft = this.#state.floorplan.enclosures.filter(
      (enclosure) => enclosure.soft && enclosure.area.length > 0,
    );
    if (soft.length === 0) return 0;
    const pulls = this.#machine.allocate(Uint32Array, this.#board.movable.length);
    const maps = new Map<number, Float32Array>();
    for (const { cells, area } of soft) {
      const deepened = new Map<number, number>();
      for (const cell of cells) {
        if (!deepened.has(pulls[cell])) {
          const map = this.#pullTowards(area, maps.get(pulls[cell]));
          maps.set(map.byteOffset, map);
          deepened.set(pulls[cell], map.byteOffset);
        }
        pulls[cell] = deepened.get(pulls[cell]) ?? 0;
      }
    }
    return pulls;
  }

  #pullTowards(area: Area, earlier: Float32Array | undefined): Float32Array {
    const map = this.#machine.allocate(Float32Array, this.#siteX.length);
    this.#siteX.forEach((x, site) => {
      const y = this.#siteY[site];
      const distances = area.map(
        ([x0, y0, x1, y1]) => Math.max(0, x0 - x, x + 1 - x1) + Math.max(0, y0 - y, y + 1 - y1),
      );
      map[site] = (earlier?.[site] ?? 0) + SOFT_REGION_WEIGHT * Math.min(...distances);
    });
    return map;
  }
}
