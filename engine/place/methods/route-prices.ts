import { PinMap, type RoutingGrid } from '../../congestion/grid.ts';
import { GlobalRouter } from '../../congestion/router.ts';
import { clamp } from '../../model/geometry.ts';
import type { CellId, NetId } from '../../model/ids.ts';
import { netDegree, pinsOfCell } from '../../model/netlist.ts';
import type { PlaceState } from '../state.ts';

/** Larger nets keep their wires until all are routed anew. */
const LARGEST_NET = 10;
/** An edge begins to cost more than its length at this load, and costs this much more when just full. */
const CROWDED_LOAD = 0.7;
const FULL_SURCHARGE = 6;

/** Prices moves by the congestion that the incremental router finds for them. */
export class RoutePrices {
  readonly #state: PlaceState;
  readonly #grid: RoutingGrid;
  readonly #pins: PinMap;
  readonly #router: GlobalRouter;

  /** Routes the state's centres. */
  constructor(state: PlaceState, grid: RoutingGrid) {
    this.#state = state;
    this.#grid = grid;
    this.#pins = new PinMap(state.design.netlist, grid, state.placement, {
      x: state.centreX,
      y: state.centreY,
    });
    this.#router = new GlobalRouter(grid, this.#pins);
  }

  /** What the cells' wires pay for crowded edges, as a length. */
  surcharge(cells: readonly CellId[]): number {
    const grid = this.#grid;
    let total = 0;
    for (const net of this.#netsOf(cells)) {
      this.#router.forEachEdge(net, (edge) => {
        const crowding =
          Math.max(0, grid.load(this.#router.demand, edge) - CROWDED_LOAD) / (1 - CROWDED_LOAD);
        total += FULL_SURCHARGE * crowding ** 2 * grid.stepLength[edge < grid.binCount ? 0 : 1];
      });
    }
    return total;
  }

  /** Moves the first cell by a distance in design units and any other as far the opposite way, and reroutes. */
  shift(cells: readonly CellId[], dx: number, dy: number): void {
    const { binWidth, binHeight, columns, rows } = this.#grid;
    const { x, y, netlist } = this.#pins;
    cells.forEach((cell, index) => {
      const way = index === 0 ? 1 : -1;
      for (const pin of pinsOfCell(netlist, cell)) {
        x[pin] = clamp(x[pin] + (way * dx) / binWidth, 0, columns - 0.01);
        y[pin] = clamp(y[pin] + (way * dy) / binHeight, 0, rows - 0.01);
      }
    });
    for (const net of this.#netsOf(cells)) this.#router.reroute(this.#pins, net);
  }

  #netsOf(cells: readonly CellId[]): Set<NetId> {
    const { netlist } = this.#state.design;
    const nets = new Set<NetId>();
    for (const cell of cells) {
      for (const pin of pinsOfCell(netlist, cell))
        if (netDegree(netlist, netlist.pinNet[pin]) <= LARGEST_NET) nets.add(netlist.pinNet[pin]);
    }
    return nets;
  }
}
