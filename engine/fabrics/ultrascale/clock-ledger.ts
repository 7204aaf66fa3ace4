import { halfColumnsOf, type ClockLoads, type HalfColumns } from '../../model/clock-regions.ts';
import type { ClockRegion, ClockRules, SiteLayout } from '../../model/device.ts';
import { containsPoint, overlaps, type Rect } from '../../model/geometry.ts';
import { NONE, type CellId } from '../../model/ids.ts';

const NOWHERE: Rect = [0, 0, 0, 0];

/** One axis, cut wherever a clock region begins or ends, with the loads of each clock in each band. */
class Bands {
  readonly #edges: number[];
  readonly #bandAt: Int32Array;
  readonly #loads: Int32Array[];

  constructor(length: number, cuts: readonly number[], clockCount: number) {
    const edges = [...new Set([0, length, ...cuts])].sort((a, b) => a - b);
    this.#edges = edges;
    this.#bandAt = new Int32Array(length);
    edges.forEach((edge, band) => this.#bandAt.fill(band, edge));
    this.#loads = Array.from({ length: clockCount }, () => new Int32Array(edges.length - 1));
  }

  /** Whether the band gained its first load of this clock or lost its last. */
  count(clock: number, at: number, change: 1 | -1): boolean {
    return (this.#loads[clock][this.#bandAt[at]] += change) === (change > 0 ? 1 : 0);
  }

  /** From the first band with a load to the end of the last. */
  extent(clock: number): [from: number, to: number] {
    const first = this.#loads[clock].findIndex((loads) => loads > 0);
    return first < 0
      ? [0, 0]
      : [this.#edges[first], this.#edges[this.#loads[clock].findLastIndex((loads) => loads > 0) + 1]];
  }
}

/** Counts the clocks of every clock region and half column as cells come and go. */
export class ClockLedger {
  readonly #rules: ClockRules;
  readonly #loads: ClockLoads;
  readonly #columns: number;
  readonly #halfColumns: HalfColumns;
  /** At `halfColumn * clockCount + clock`. */
  readonly #loadsInHalfColumn: Int32Array;
  readonly #clocksInHalfColumn: Int32Array;
  readonly #clocksInRegion: Int32Array;
  readonly #across: Bands;
  readonly #up: Bands;
  /** The bounds of each clock's loads, widened to the edges of clock regions. */
  readonly #reach: Rect[];

  constructor(layout: SiteLayout, rules: ClockRules, loads: ClockLoads) {
    const clockCount = loads.nets.length;
    this.#rules = rules;
    this.#loads = loads;
    this.#columns = layout.columns;
    this.#halfColumns = halfColumnsOf(layout);
    this.#loadsInHalfColumn = new Int32Array(this.#halfColumns.rects.length * clockCount);
    this.#clocksInHalfColumn = new Int32Array(this.#halfColumns.rects.length);
    this.#clocksInRegion = new Int32Array(rules.regions.length);
    this.#across = new Bands(
      layout.columns,
      rules.regions.flatMap(({ rect }) => [rect[0], rect[2]]),
      clockCount,
    );
    this.#up = new Bands(
      layout.rows,
      rules.regions.flatMap(({ rect }) => [rect[1], rect[3]]),
      clockCount,
    );
    this.#reach = loads.nets.map(() => NOWHERE);
  }

  overfillsHalfColumn(cell: CellId, x: number, y: number): boolean {
    const halfColumn = this.#halfColumns.at[y * this.#columns + x];
    if (halfColumn === NONE) return false;
    const { start, members } = this.#loads.clocksOfCell;
    let added = 0;
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      if (this.#loadsInHalfColumn[halfColumn * this.#reach.length + members[at]] === 0) added++;
    }
    return added > 0 && this.#clocksInHalfColumn[halfColumn] + added > this.#rules.clocksPerHalfColumn;
  }

  /** A region that would have too many clocks if the cell's were stretched to this site. */
  overfilledRegion(cell: CellId, x: number, y: number): ClockRegion | undefined {
    const { start, members } = this.#loads.clocksOfCell;
    let stretched: [before: Rect, after: Rect][] | undefined;
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      const box = this.#reach[members[at]];
      if (!containsPoint(box, x, y)) (stretched ??= []).push([box, including(box, x, y)]);
    }
    const changes = stretched;
    return (
      changes &&
      this.#rules.regions.find(({ rect }, region) => {
        let added = 0;
        for (const [before, after] of changes) if (overlaps(after, rect) && !overlaps(before, rect)) added++;
        return added > 0 && this.#clocksInRegion[region] + added > this.#rules.clocksPerRegion;
      })
    );
  }

  record(cell: CellId, x: number, y: number, change: 1 | -1): void {
    const { start, members } = this.#loads.clocksOfCell;
    const halfColumn = this.#halfColumns.at[y * this.#columns + x];
    for (let at = start[cell]; at < start[cell + 1]; at++) {
      const clock = members[at];
      if (halfColumn !== NONE) {
        const loads = (this.#loadsInHalfColumn[halfColumn * this.#reach.length + clock] += change);
        if (loads === (change > 0 ? 1 : 0)) this.#clocksInHalfColumn[halfColumn] += change;
      }
      const widthChanged = this.#across.count(clock, x, change);
      if (this.#up.count(clock, y, change) || widthChanged) this.#updateReach(clock);
    }
  }

  #updateReach(clock: number): void {
    const [[x0, x1], [y0, y1]] = [this.#across.extent(clock), this.#up.extent(clock)];
    const [before, after]: Rect[] = [this.#reach[clock], [x0, y0, x1, y1]];
    this.#rules.regions.forEach(({ rect }, region) => {
      this.#clocksInRegion[region] += Number(overlaps(after, rect)) - Number(overlaps(before, rect));
    });
    this.#reach[clock] = after;
  }
}

function including(box: Rect, x: number, y: number): Rect {
  if (box[2] === 0) return [x, y, x + 1, y + 1];
  return [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x + 1), Math.max(box[3], y + 1)];
}
