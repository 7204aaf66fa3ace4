// A global router on one horizontal and one vertical layer. Nets are cut into links along Steiner trees, which
// first take L and Z shapes (Chang, Cong, Pan and Yuan, TCAD 2003). Links over full edges are then ripped up and
// sent through a maze, under costs that remember past overflow (PathFinder: McMurchie and Ebeling, FPGA 1995).
// Departures: a net's topology is kept while it is negotiated, and the searches have a bounded amount of work.
import { Column, groupByKey } from '../model/arrays.ts';
import { NONE, type NetId } from '../model/ids.ts';
import { overflowOf } from './figures.ts';
import type { EdgeMap, PinMap, RoutingGrid } from './grid.ts';
import { PathFinder } from './paths.ts';
import { Terminals } from './terminals.ts';

const MAX_ROUNDS = 12;
/** Negotiation ends with a round that removes less than this share of the overflow. */
const LEAST_PROGRESS = 0.03;
/** Bins that the searches may visit, for each edge of the first routes. */
const WORK_PER_EDGE = 60;
/** What an edge costs beyond its length: when nearly full, when over, and for each track over. */
const CROWDED_COST = 1;
const OVERFLOW_COST = 4;
const COST_PER_TRACK_OVER = 1;
const HISTORY_COST = 0.5;
const FIRST_MARGIN = 3;

export class GlobalRouter {
  /** How many nets use each edge. */
  readonly demand: EdgeMap;
  readonly #grid: RoutingGrid;
  readonly #terminals: Terminals;
  readonly #history: EdgeMap;
  /** What the open net would pay for each edge. */
  readonly #cost: EdgeMap;
  /** How many links of the open net use each edge. */
  readonly #own: Int32Array;
  readonly #paths: PathFinder;
  /** The links of a net are a run. Each has two bins, and a run of `#paths.found`. */
  readonly #firstLink: Int32Array;
  readonly #endLink: Int32Array;
  readonly #from = new Column(Int32Array);
  readonly #to = new Column(Int32Array);
  readonly #firstEdge = new Column(Int32Array);
  readonly #endEdge = new Column(Int32Array);

  /** Routes every net by patterns, the small ones first since they have the least choice. */
  constructor(grid: RoutingGrid, pins: PinMap) {
    const { netCount } = pins.netlist;
    this.#grid = grid;
    this.#terminals = new Terminals(grid);
    this.demand = grid.newMap();
    this.#history = grid.newMap();
    this.#cost = grid.newMap();
    this.#own = new Int32Array(this.demand.length);
    this.#paths = new PathFinder(grid, this.#cost);
    this.#firstLink = new Int32Array(netCount);
    this.#endLink = new Int32Array(netCount);
    for (let edge = 0; edge < this.#cost.length; edge++) this.#price(edge);

    const box = new Float64Array(4);
    const sizeClass = new Int32Array(netCount).map((_, net) =>
      pins.bound(net, box) ? 32 - Math.clz32(box[2] - box[0] + box[3] - box[1]) : NONE,
    );
    for (const net of groupByKey(sizeClass, 33).members) this.reroute(pins, net);
  }

  /** Tracks wanted beyond the supply, over all edges. */
  get overflow(): number {
    return overflowOf(this.#grid, this.demand);
  }

  /** Replaces a net's wires by patterns for where its pins are now. */
  reroute(pins: PinMap, net: NetId): void {
    this.#open(net);
    for (let link = this.#firstLink[net]; link < this.#endLink[net]; link++) this.#lay(link, -1);
    this.#firstLink[net] = this.#from.length;
    if (this.#terminals.load(pins, net)) this.#terminals.forEachLink(this.#addLink);
    this.#endLink[net] = this.#from.length;
    this.#close(net);
  }

  /** `pause` is called between nets, now and then, with the share of the work done. */
  negotiate(pause?: (fraction: number) => void): this {
    const budget = this.#paths.work + WORK_PER_EDGE * this.#paths.found.length;
    const { supply } = this.#grid;
    let before = Infinity;
    for (
      let round = 0, { overflow } = this;
      round < MAX_ROUNDS;
      round++, before = overflow, { overflow } = this
    ) {
      if (overflow === 0 || overflow > (1 - LEAST_PROGRESS) * before) break;
      for (let edge = 0; edge < supply.length; edge++) {
        if (this.demand[edge] <= supply[edge]) continue;
        this.#history[edge] += HISTORY_COST;
        this.#price(edge);
      }
      for (let net = 0; net < this.#firstLink.length && this.#paths.work < budget; net++) {
        if (net % 1024 === 0) pause?.(round / MAX_ROUNDS);
        this.#relieve(net, FIRST_MARGIN + round);
      }
    }
    return this;
  }

  /** Visits the edges of a net's links. One that two links share is visited twice. */
  forEachEdge(net: NetId, visit: (edge: number) => void): void {
    const edges = this.#paths.found.values;
    for (let link = this.#firstLink[net]; link < this.#endLink[net]; link++) {
      for (let at = this.#firstEdge.values[link]; at < this.#endEdge.values[link]; at++) visit(edges[at]);
    }
  }

  readonly #addLink = (from: number, to: number): void => {
    this.#from.push(from);
    this.#to.push(to);
    this.#firstEdge.push(this.#paths.found.length);
    this.#paths.pattern(from, to);
    this.#endEdge.push(this.#paths.found.length);
    this.#lay(this.#from.length - 1, 1);
  };

  #relieve(net: NetId, margin: number): void {
    let opened = false;
    for (let link = this.#firstLink[net]; link < this.#endLink[net]; link++) {
      if (!this.#overflows(link)) continue;
      if (!opened) this.#open(net);
      opened = true;
      this.#lay(link, -1);
      this.#firstEdge.values[link] = this.#paths.found.length;
      this.#paths.maze(this.#from.values[link], this.#to.values[link], margin);
      this.#endEdge.values[link] = this.#paths.found.length;
      this.#lay(link, 1);
    }
    if (opened) this.#close(net);
  }

  #overflows(link: number): boolean {
    const edges = this.#paths.found.values;
    for (let at = this.#firstEdge.values[link]; at < this.#endEdge.values[link]; at++) {
      if (this.demand[edges[at]] > this.#grid.supply[edges[at]]) return true;
    }
    return false;
  }

  #open(net: NetId): void {
    this.forEachEdge(net, this.#claim);
  }

  #close(net: NetId): void {
    this.forEachEdge(net, this.#release);
  }

  readonly #claim = (edge: number): void => {
    this.#own[edge]++;
    this.#price(edge);
  };

  readonly #release = (edge: number): void => {
    this.#own[edge] = 0;
    this.#price(edge);
  };

  /** Adds a link of the open net, or with -1 takes it away. */
  #lay(link: number, change: 1 | -1): void {
    const edges = this.#paths.found.values;
    for (let at = this.#firstEdge.values[link]; at < this.#endEdge.values[link]; at++) {
      const edge = edges[at];
      const wasUsed = this.#own[edge] > 0;
      this.#own[edge] += change;
      if (wasUsed !== this.#own[edge] > 0) this.demand[edge] += change;
      this.#price(edge);
    }
  }

  #price(edge: number): void {
    const wanted = this.demand[edge] + 1;
    const supply = this.#grid.supply[edge];
    const fullness = wanted > supply ? 1 : (wanted / supply) * (wanted / supply);
    const over = wanted > supply ? OVERFLOW_COST + COST_PER_TRACK_OVER * (wanted - supply) : 0;
    this.#cost[edge] =
      this.#own[edge] > 0 ? 0 : 1 + this.#history[edge] + CROWDED_COST * fullness * fullness + over;
  }
}
