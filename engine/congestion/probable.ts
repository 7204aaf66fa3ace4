// Estimators that give each edge the chance that a net uses it. Both are as in Kannan, Balachandran and Bhatia,
// "On metrics for comparing routability estimation methods for FPGAs" (DAC 2002). Departures: a terminal stands
// at a bin, from which its first ring is the edges of that bin; and Lou's method cuts nets along a Steiner tree.
import type { EdgeMap, PinMap, RoutingGrid } from './grid.ts';
import { Terminals } from './terminals.ts';

/** Sums nets into a map. Within one net, an edge keeps the largest share that it is given. */
class NetShares {
  readonly demand: EdgeMap;
  readonly #share: Float32Array;
  readonly #touched: Int32Array;
  #count = 0;

  constructor(grid: RoutingGrid) {
    this.demand = grid.newMap();
    this.#share = grid.newMap();
    this.#touched = new Int32Array(this.demand.length);
  }

  has(edge: number): boolean {
    return this.#share[edge] > 0;
  }

  offer(edge: number, share: number): void {
    if (Math.fround(share) <= this.#share[edge]) return;
    if (!this.has(edge)) this.#touched[this.#count++] = edge;
    this.#share[edge] = share;
  }

  closeNet(): void {
    while (this.#count > 0) {
      const edge = this.#touched[--this.#count];
      this.demand[edge] += this.#share[edge];
      this.#share[edge] = 0;
    }
  }
}

/** Lou(Max): all shortest routes of a link are equally likely. */
export function lou(grid: RoutingGrid, pins: PinMap): EdgeMap {
  const { columns, binCount } = grid;
  const terminals = new Terminals(grid);
  const shares = new NetShares(grid);
  /** By column of the link's box: the chance of entering the present row there. */
  const entering = new Float64Array(columns);
  const spread = (one: number, other: number): void => {
    const [from, to] = one < other ? [one, other] : [other, one];
    const across = (to % columns) - (from % columns);
    const [width, height, step] = [
      Math.abs(across),
      Math.floor(to / columns) - Math.floor(from / columns),
      Math.sign(across),
    ];
    entering.fill(0, 0, width + 1)[0] = 1;
    for (let row = 0; row <= height; row++) {
      for (let column = 0, sideways = 0; column <= width; column++) {
        const bin = from + row * columns + column * step;
        const here = entering[column] + sideways;
        sideways = column < width ? (here * (width - column)) / (width - column + height - row) : 0;
        entering[column] = here - sideways;
        if (column < width) shares.offer(step > 0 ? bin : bin - 1, sideways);
        if (row < height) shares.offer(binCount + bin, entering[column]);
      }
    }
  };
  for (let net = 0; net < pins.netlist.netCount; net++) {
    if (terminals.load(pins, net)) terminals.forEachLink(spread);
    shares.closeNet();
  }
  return shares.demand;
}

/** Lists the edges of a box of bins that lead from `level` steps away from a bin to one step further. */
function listRing(
  { columns, binCount }: RoutingGrid,
  box: Float64Array,
  centre: number,
  level: number,
  ring: Int32Array,
): number {
  const [x0, y0, x1, y1] = box;
  const [centreX, centreY] = [centre % columns, Math.floor(centre / columns)];
  let size = 0;
  for (let y = Math.max(y0, centreY - level); y <= Math.min(y1, centreY + level); y++) {
    const reach = level - Math.abs(y - centreY);
    for (let x = centreX - reach; x <= centreX + reach; x += Math.max(1, 2 * reach)) {
      if (x < x0 || x > x1) continue;
      const bin = y * columns + x;
      if (x >= centreX && x < x1) ring[size++] = bin;
      if (x <= centreX && x > x0) ring[size++] = bin - 1;
      if (y >= centreY && y < y1) ring[size++] = binCount + bin;
      if (y <= centreY && y > y0) ring[size++] = binCount + bin - columns;
    }
  }
  return size;
}

/** fGREP2: a wire that leaves a terminal crosses each ring round it once. An edge heeds its nearest terminal. */
export function fgrep(grid: RoutingGrid, pins: PinMap): EdgeMap {
  const terminals = new Terminals(grid);
  const shares = new NetShares(grid);
  const wonAt = new Int32Array(2 * grid.binCount);
  const ring = new Int32Array(8 * (grid.rows + 1));
  const box = new Float64Array(4);
  for (let net = 0; net < pins.netlist.netCount; net++) {
    if (!terminals.load(pins, net)) continue;
    pins.bound(net, box);
    for (let side = 0; side < 4; side++) box[side] = Math.floor(box[side]);
    const waves = terminals.bins;
    for (let level = 0, alive = terminals.count; alive > 0; level++) {
      for (let wave = alive - 1; wave >= 0; wave--) {
        const size = listRing(grid, box, waves[wave], level, ring);
        let won = false;
        for (let at = 0; at < size; at++) {
          if (shares.has(ring[at]) && wonAt[ring[at]] < level) continue;
          shares.offer(ring[at], 1 / size);
          wonAt[ring[at]] = level;
          won = true;
        }
        if (!won) waves[wave] = waves[--alive];
      }
    }
    shares.closeNet();
  }
  return shares.demand;
}
