import type { Occupancy } from '../../model/fabric.ts';
import { NONE, type CellId } from '../../model/ids.ts';
import type { Placement } from '../../model/placement.ts';
import { slotsAt } from '../../model/site-grid.ts';
import type { SiteLayout } from '../../model/device.ts';
import type { Architecture } from './architecture.ts';
import { IslandResource, type ClusterRules } from './elements.ts';

/** What the occupancies of one design share. */
export interface IslandRules {
  readonly architecture: Architecture;
  readonly layout: SiteLayout;
  readonly clusters: ClusterRules;
  readonly resource: Uint8Array;
  readonly cellNames: readonly string[];
}

export class IslandOccupancy implements Occupancy {
  readonly #rules: IslandRules;
  readonly #placement: Placement;
  readonly #stride: number;
  /** By seat, which is `tile * stride + slot`. A tile offers one resource. */
  readonly #occupants: Int32Array;
  readonly #seatOf: Int32Array;
  readonly #residents: CellId[] = [];

  constructor(rules: IslandRules, placement: Placement) {
    const { architecture, layout, resource } = rules;
    this.#rules = rules;
    this.#placement = placement;
    this.#stride = Math.max(architecture.clusterSize, architecture.padsPerTile);
    this.#occupants = new Int32Array(layout.siteAt.length * this.#stride).fill(NONE);
    this.#seatOf = new Int32Array(resource.length).fill(NONE);
  }

  fits(cell: CellId, x: number, y: number, slot: number): boolean {
    const seat = this.#seatAt(this.#rules.resource[cell], x, y, slot);
    return seat !== NONE && this.#occupants[seat] === NONE && this.#joins(cell, seat - slot);
  }

  whyNot(cell: CellId, x: number, y: number, slot: number): string | undefined {
    if (this.fits(cell, x, y, slot)) return undefined;
    const { architecture, clusters, resource, cellNames } = this.#rules;
    const seat = this.#seatAt(resource[cell], x, y, slot);
    const kind = resource[cell] === IslandResource.pad ? 'a pad' : 'a logic element';
    if (seat === NONE) return `There is no slot ${slot} for ${kind} at (${x}, ${y}).`;
    if (this.#occupants[seat] !== NONE) return `The slot is taken by "${cellNames[this.#occupants[seat]]}".`;
    const residents = this.#residentsFrom(seat - slot);
    const rival = clusters.clockRival(residents, cell);
    return rival === NONE
      ? `The cluster would need ${clusters.inputsKept([...residents, cell])} inputs, and has ${architecture.clusterInputs}.`
      : `A cluster's flip-flops share one clock, and "${cellNames[rival]}" has another.`;
  }

  findSlot(cell: CellId, x: number, y: number): number {
    const { layout, resource } = this.#rules;
    const first = (y * layout.columns + x) * this.#stride;
    for (let slot = 0, end = slotsAt(layout, resource[cell], x, y); slot < end; slot++) {
      if (this.#occupants[first + slot] === NONE) return this.#joins(cell, first) ? slot : NONE;
    }
    return NONE;
  }

  occupant(resource: number, x: number, y: number, slot: number): CellId {
    const seat = this.#seatAt(resource, x, y, slot);
    return seat === NONE ? NONE : this.#occupants[seat];
  }

  add(cell: CellId, x: number, y: number, slot: number): void {
    this.#placement.x[cell] = x;
    this.#placement.y[cell] = y;
    this.#placement.slot[cell] = slot;
    const seat = (this.#seatOf[cell] = this.#seatAt(this.#rules.resource[cell], x, y, slot));
    if (seat !== NONE) this.#occupants[seat] = cell;
  }

  remove(cell: CellId): void {
    if (this.#seatOf[cell] !== NONE) this.#occupants[this.#seatOf[cell]] = NONE;
    this.#seatOf[cell] = NONE;
  }

  #seatAt(resource: number, x: number, y: number, slot: number): number {
    const { layout } = this.#rules;
    const exists = slot >= 0 && slot < slotsAt(layout, resource, x, y);
    return exists ? (y * layout.columns + x) * this.#stride + slot : NONE;
  }

  /** The list is reused. */
  #residentsFrom(firstSeat: number): CellId[] {
    const residents = this.#residents;
    while (residents.length > 0) residents.pop();
    for (let seat = firstSeat; seat < firstSeat + this.#rules.architecture.clusterSize; seat++) {
      if (this.#occupants[seat] !== NONE) residents.push(this.#occupants[seat]);
    }
    return residents;
  }

  #joins(cell: CellId, firstSeat: number): boolean {
    const { clusters, resource } = this.#rules;
    return resource[cell] === IslandResource.pad || clusters.admits(this.#residentsFrom(firstSeat), cell);
  }
}
