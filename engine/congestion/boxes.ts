// Estimators that spread each net evenly over its bounding box, at a constant cost for each net.
// Wire density is RUDY (Spindler and Johannes, DATE 2007), with the two directions kept apart. RISA (Cheng,
// ICCAD 1994) also counts that a net of many pins crosses its box more than once.
import { clamp } from '../model/geometry.ts';
import { netDegree } from '../model/netlist.ts';
import type { EdgeMap, PinMap, RoutingGrid } from './grid.ts';

/** RISA's factor for nets of 3, 4, ... 10 pins, and then of 15, 20, ... 50. */
const CROSSINGS_OF_FEW = [1, 1.0828, 1.1536, 1.2206, 1.2823, 1.3385, 1.3991, 1.4493];
const CROSSINGS_OF_MANY = [1.4493, 1.6899, 1.8924, 2.0743, 2.2334, 2.3895, 2.5356, 2.6625, 2.7933];
/** What a pin takes from each direction, in tracks. */
const TRACKS_PER_PIN = 0.25;

/** Beyond the table it grows with the root of the pins, as a Steiner tree does, and not linearly as in VPR. */
export function crossings(pins: number): number {
  if (pins <= 10) return CROSSINGS_OF_FEW[Math.max(0, pins - 3)];
  if (pins >= 50) return CROSSINGS_OF_MANY[8] * Math.sqrt(pins / 50);
  const step = Math.floor(pins / 5) - 2;
  return CROSSINGS_OF_MANY[step] + ((CROSSINGS_OF_MANY[step + 1] - CROSSINGS_OF_MANY[step]) * (pins % 5)) / 5;
}

/** Adds up boxes with fractional corners by marking only the corners, and summing once at the end. */
class BoxSum {
  readonly #columns: number;
  readonly #rows: number;
  readonly #stride: number;
  readonly #marks: Float64Array;

  constructor(columns: number, rows: number) {
    [this.#columns, this.#rows, this.#stride] = [columns, rows, columns + 2];
    this.#marks = new Float64Array(this.#stride * (rows + 2));
  }

  /** What lies outside is dropped. */
  add(x0: number, y0: number, x1: number, y1: number, density: number): void {
    this.#mark(x0, y0, density);
    this.#mark(x1, y0, -density);
    this.#mark(x0, y1, -density);
    this.#mark(x1, y1, density);
  }

  /** Writes the sums into a map whose rows are `stride` long. */
  writeTo(map: Float32Array, stride: number): void {
    const below = new Float64Array(this.#columns);
    for (let row = 0; row < this.#rows; row++) {
      for (let column = 0, along = 0; column < this.#columns; column++) {
        along += this.#marks[row * this.#stride + column];
        below[column] += along;
        map[row * stride + column] = below[column] > 1e-6 ? below[column] : 0;
      }
    }
  }

  #mark(freeX: number, freeY: number, amount: number): void {
    const x = clamp(freeX, 0, this.#columns);
    const y = clamp(freeY, 0, this.#rows);
    const at = Math.floor(y) * this.#stride + Math.floor(x);
    const right = x - Math.floor(x);
    const upper = amount * (y - Math.floor(y));
    this.#marks[at] += (amount - upper) * (1 - right);
    this.#marks[at + 1] += (amount - upper) * right;
    this.#marks[at + this.#stride] += upper * (1 - right);
    this.#marks[at + this.#stride + 1] += upper * right;
  }
}

function spreadOverBoxes(grid: RoutingGrid, pins: PinMap, asRisa: boolean): EdgeMap {
  const { columns, rows, binCount } = grid;
  const [horizontal, vertical] = [new BoxSum(columns - 1, rows), new BoxSum(columns, rows - 1)];
  // Across its wires a box is at least a site or a tenth of a bin wide. RISA counts whole sites along them too.
  const [acrossX, acrossY] = grid.pinReach.map((reach) => Math.max(reach, 0.05));
  const [alongX, alongY] = asRisa ? grid.pinReach : [0, 0];
  const box = new Float64Array(4);
  for (let net = 0; net < pins.netlist.netCount; net++) {
    if (!pins.bound(net, box) || (box[0] === box[2] && box[1] === box[3])) continue;
    const wires = asRisa ? crossings(netDegree(pins.netlist, net)) : 1;
    const left = Math.max(0, box[0] - acrossX);
    const bottom = Math.max(0, box[1] - acrossY);
    const right = Math.min(columns, box[2] + acrossX);
    const top = Math.min(rows, box[3] + acrossY);
    // An edge runs from the middle of a bin to the middle of the next.
    horizontal.add(box[0] - alongX - 0.5, bottom, box[2] + alongX - 0.5, top, wires / (top - bottom));
    vertical.add(left, box[1] - alongY - 0.5, right, box[3] + alongY - 0.5, wires / (right - left));
  }
  const demand = grid.newMap();
  horizontal.writeTo(demand, columns);
  vertical.writeTo(demand.subarray(binCount), columns);
  return demand;
}

export const wireDensity = (grid: RoutingGrid, pins: PinMap): EdgeMap => spreadOverBoxes(grid, pins, false);
export const risa = (grid: RoutingGrid, pins: PinMap): EdgeMap => spreadOverBoxes(grid, pins, true);

/** The tracks that reaching the pins takes, whatever their nets. */
export function pinDensity(grid: RoutingGrid, pins: PinMap): EdgeMap {
  const { columns, binCount } = grid;
  const { pinCount, pinNet, netDedicated } = pins.netlist;
  const inBin = new Float32Array(binCount);
  for (let pin = 0; pin < pinCount; pin++) {
    if (Number.isNaN(pins.x[pin]) || netDedicated[pinNet[pin]]) continue;
    inBin[Math.floor(pins.y[pin]) * columns + Math.floor(pins.x[pin])] += TRACKS_PER_PIN;
  }
  const demand = grid.newMap();
  for (let bin = 0; bin < binCount; bin++) {
    if ((bin + 1) % columns !== 0) demand[bin] = (inBin[bin] + inBin[bin + 1]) / 2;
    if (bin + columns < binCount) demand[binCount + bin] = (inBin[bin] + inBin[bin + columns]) / 2;
  }
  return demand;
}
