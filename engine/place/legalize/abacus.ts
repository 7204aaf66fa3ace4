// Cells in one row segment, in a given order, at the least sum of squared displacements: the clusters of
// Abacus (Spindler, Schlichtmann and Johannes, ISPD 2008). We price a cell by what it adds to that sum,
// its neighbours' movement included, where the paper counts its own displacement only.

import { clamp } from '../../model/geometry.ts';
import type { CellId } from '../../model/ids.ts';
import type { Segment } from './segments.ts';

/** Cells that abut. Lengths are in sites, from the segment's start. */
interface Cluster {
  count: number;
  width: number;
  /** The mean of where each cell would have the cluster start. */
  wish: number;
}

export interface Tenant {
  readonly cell: CellId;
  readonly width: number;
  /** Where it would like to start. */
  readonly wish: number;
}

export class AbacusRow {
  readonly segment: Segment;
  readonly x1: number;
  readonly length: number;
  free: number;
  tenants: Tenant[] = [];
  #clusters: Cluster[] = [];

  constructor(segment: Segment) {
    this.segment = segment;
    this.x1 = segment.x1;
    this.length = this.free = (segment.x1 - segment.x0) / segment.row.siteWidth;
  }

  /** What appending a cell would add to the squared displacements along the row, in sites. */
  price(width: number, wish: number): number {
    return this.#collapse(width, wish, false);
  }

  append(tenant: Tenant): void {
    this.#collapse(tenant.width, tenant.wish, true);
    this.tenants.push(tenant);
    this.free -= tenant.width;
  }

  /** Sends the tenants away, but keeps their sites booked for their return. */
  vacate(): Tenant[] {
    this.#clusters = [];
    return this.tenants.splice(0);
  }

  /** Replaces the tenants, which are put in the order of their wishes. */
  refill(tenants: readonly Tenant[]): void {
    this.tenants = [];
    this.#clusters = [];
    this.free = this.length;
    for (const tenant of tenants.toSorted((a, b) => a.wish + a.width / 2 - b.wish - b.width / 2))
      this.append(tenant);
  }

  /** Visits each tenant with the site that it starts on. */
  forEachPlace(visit: (tenant: Tenant, site: number) => void): void {
    let next = 0;
    let site = 0;
    for (const { count, width, wish } of this.#clusters) {
      site = Math.max(site, Math.round(clamp(wish, 0, this.length - width)));
      for (const tenant of this.tenants.slice(next, (next += count))) {
        visit(tenant, site);
        site += tenant.width;
      }
    }
  }

  #collapse(width: number, wish: number, commit: boolean): number {
    const clusters = this.#clusters;
    let count = 1;
    let price = 0;
    let kept = clusters.length;
    for (; kept > 0; kept--) {
      const left = clusters[kept - 1];
      const leftStart = clamp(left.wish, 0, this.length - left.width);
      if (leftStart + left.width <= clamp(wish, 0, this.length - width)) break;
      const gap = wish - left.width - left.wish;
      price +=
        (gap * gap * count * left.count) / (count + left.count) - left.count * (leftStart - left.wish) ** 2;
      wish = left.wish + (gap * count) / (count + left.count);
      count += left.count;
      width += left.width;
    }
    if (commit) {
      clusters.length = kept;
      clusters.push({ count, width, wish });
    }
    return price + count * (clamp(wish, 0, this.length - width) - wish) ** 2;
  }
}
