// White space allocation by cut-line shifting (Li, Xie, Koh, Cong and Madden, TCAD 2007). The area is halved again
// and again. Each cut then moves so that the two sides share the white space as they share the congestion, and the
// cells are stretched with it. Departures: areas are free room, so that macros and gaps between rows are allowed
// for; and a side keeps part of the white space that it had, so that cells do not travel far on a sparse die.
import type { RoutingGrid } from '../../congestion/grid.ts';
import { areaOf, clamp, heightOf, overlapArea, widthOf, type Rect } from '../../model/geometry.ts';
import { targetDensity } from '../density.ts';
import { BinSums } from '../bin-sums.ts';
import type { Patient } from './patient.ts';

const CELLS_IN_A_LEAF = 10;
/** At most this share of the white space is dealt out anew at each cut. */
const REALLOCATED = 0.4;
/** Nor is more dealt out than this many times the cells' area, each cell's by how far its load exceeds the mean. */
const ROOM_PER_EXCESS = 1.5;
const BISECTIONS = 16;

/** The free room of any rectangle, in units of demand. */
class Room {
  readonly #grid: RoutingGrid;
  readonly #sums: BinSums;

  constructor({ grid, supply }: Patient) {
    const { columns, rows, binWidth, binHeight, rect: bounds } = grid;
    const inBin = new Float64Array(grid.binCount);
    supply.rects.forEach((rect, index) => {
      const [first, last] = [grid.binAt(rect[0], rect[1]), grid.binAt(rect[2], rect[3])];
      for (let row = Math.floor(first / columns); row <= last / columns; row++) {
        for (let column = first % columns; column <= last % columns; column++) {
          const [x, y] = [bounds[0] + column * binWidth, bounds[1] + row * binHeight];
          inBin[row * columns + column] +=
            overlapArea(rect, [x, y, x + binWidth, y + binHeight]) * supply.shares[index];
        }
      }
    });
    this.#grid = grid;
    this.#sums = new BinSums(columns, rows, (bin) => inBin[bin] / supply.areaPerUnit);
  }

  of(rect: Rect): number {
    const { rect: bounds, binWidth, binHeight } = this.#grid;
    const [x0, y0, x1, y1] = rect.map(
      (at, side) => (at - bounds[side % 2]) / (side % 2 ? binHeight : binWidth),
    );
    return this.#sums.over(x0, y0, x1, y1);
  }

  /** Where to cut a rectangle across an axis so that the lower side has this much room. */
  cut(rect: Rect, axis: number, wanted: number): number {
    let [low, high] = [rect[axis], rect[axis + 2]];
    for (let step = 0; step < BISECTIONS; step++) {
      const middle = (low + high) / 2;
      if (this.of(sidesOf(rect, axis, middle)[0]) < wanted) low = middle;
      else high = middle;
    }
    return (low + high) / 2;
  }
}

function sidesOf([x0, y0, x1, y1]: Rect, axis: number, cut: number): [Rect, Rect] {
  return axis === 0
    ? [
        [x0, y0, cut, y1],
        [cut, y0, x1, y1],
      ]
    : [
        [x0, y0, x1, cut],
        [x0, cut, x1, y1],
      ];
}

/** The first of a pair as a share of both. Undefined if both are 0. */
function lowerShare([lower, upper]: readonly number[]): number | undefined {
  return lower + upper > 0 ? lower / (lower + upper) : undefined;
}

class Allocator {
  readonly #patient: Patient;
  readonly #room: Room;
  /** By cell: the room that it needs, and that times how far its load exceeds the mean. */
  readonly #size: Float64Array;
  readonly #excess: Float64Array;
  readonly #centres: readonly Float32Array[];

  constructor(patient: Patient) {
    const { state, demand, window } = patient;
    this.#patient = patient;
    this.#room = new Room(patient);
    this.#centres = [state.centreX, state.centreY];
    const density = Math.max(targetDensity(state), patient.total() / this.#room.of(window));
    const loads = patient.loads(patient.route().demand);
    const mean = patient.total((cell) => loads[patient.binOf(cell)]) / patient.total();
    const usual = clamp(mean, 0.1, 1);
    this.#size = demand.map((area) => area / density);
    this.#excess = demand.map((area, cell) => area * Math.max(0, loads[patient.binOf(cell)] / usual - 1));
  }

  /** The cells lie in `from`, and are to lie in `to`. */
  allocate(cells: Int32Array, from: Rect, to: Rect): void {
    if (cells.length <= CELLS_IN_A_LEAF || areaOf(from) < 1) return this.#stretch(cells, from, to);
    const { lengthWeight } = this.#patient.state.design.fabric.device;
    const axis = widthOf(from) * lengthWeight.x > heightOf(from) * lengthWeight.y ? 0 : 1;
    const middle = (from[axis] + from[axis + 2]) / 2;
    const before = sidesOf(from, axis, middle);
    const sides = [true, false].map((lower) =>
      cells.filter((cell) => this.#centres[axis][cell] < middle === lower),
    );
    const [needed, hot] = [this.#size, this.#excess].map((values) =>
      sides.map((side) => side.reduce((sum, cell) => sum + values[cell], 0)),
    );
    const had = before.map((rect, side) => Math.max(0, this.#room.of(rect) - needed[side]));
    const white = this.#room.of(to) - needed[0] - needed[1];
    const kept = (white > 0 ? lowerShare(had) : undefined) ?? lowerShare(needed) ?? 0.5;
    const dealt = Math.max(0, Math.min(REALLOCATED * white, ROOM_PER_EXCESS * (hot[0] + hot[1])));
    const cut = this.#room.cut(
      to,
      axis,
      needed[0] + kept * (white - dealt) + (lowerShare(hot) ?? kept) * dealt,
    );
    sidesOf(to, axis, cut).forEach((after, side) => this.allocate(sides[side], before[side], after));
  }

  #stretch(cells: Int32Array, from: Rect, to: Rect): void {
    this.#centres.forEach((centre, axis) => {
      const scale = (to[axis + 2] - to[axis]) / (from[axis + 2] - from[axis]);
      for (const cell of cells) centre[cell] = to[axis] + (centre[cell] - from[axis]) * scale;
    });
  }
}

export function allocateWhiteSpace(patient: Patient): Promise<void> {
  new Allocator(patient).allocate(patient.cells, patient.window, patient.window);
  return patient.settle();
}
