// Multilevel annealing over bins (mPG: Chang, Cong, Pan and Yuan, TCAD 2003). Clusters sit at bin centres
// under a pyramid of area limits, and each level anneals on from the one above at a lower temperature. In
// congestion mode the finest level also prices each move by rerouting its nets. Departures: the router is
// our pattern router on Steiner trees, only crowded edges cost extra, and the cooling is fixed.

import type { RoutingGrid } from '../../congestion/grid.ts';
import { clamp } from '../../model/geometry.ts';
import { NONE } from '../../model/ids.ts';
import { clusterLevels } from '../global/clusters.ts';
import type { Field } from '../global/field.ts';
import { Layout } from '../global/layout.ts';
import type { PlaceState } from '../state.ts';
import { BinPyramid } from './bin-pyramid.ts';
import { Graph } from './graph.ts';
import { RoughLegalizer } from './rough.ts';
import { RoutePrices } from './route-prices.ts';

const LEVEL_FACTOR = 3;
const FEWEST_CLUSTERS = 400;
/** A bin holds about four bodies. */
const BIN_SCALE = 2;
const TEMPERATURES = 20;
/** Moves for each body at each temperature, and the temperatures in bin sides times a body's nets' root. */
const TOP = { sweeps: 60, hot: 4, cold: 0.1 };
const BELOW = { sweeps: 4, hot: 0.35, cold: 0.05 };
const CONGESTED = { sweeps: 6, hot: 0.3, cold: 0.06 };
const DIRECTED_SHARE = 0.1;
/** In bin sides: a move that adds more wire than this beyond its allowance is not worth routing. */
const WORTH_ROUTING = 3;

class BinAnnealer {
  #prices: RoutePrices | undefined;
  readonly #layout: Layout;
  readonly #graph: Graph;
  readonly #field: Field;
  readonly #pyramid: BinPyramid;
  readonly #binOf: Int32Array;
  readonly #occupants: number[][];

  constructor(layout: Layout, graph: Graph, field: Field) {
    const { columns, rows } = field.plan.shape;
    const { positions } = layout.descent;
    [this.#layout, this.#graph, this.#field] = [layout, graph, field];
    new RoughLegalizer(field).spread(positions);
    layout.keepInBounds(positions);
    this.#pyramid = new BinPyramid(field);
    this.#occupants = Array.from({ length: columns * rows }, () => []);
    this.#binOf = field.members.map((body) => field.binAt(positions[2 * body], positions[2 * body + 1]));
    this.#binOf.forEach((bin, member) => {
      this.#occupants[bin].push(member);
      this.#pyramid.add(bin, field.charges[member]);
      this.#seat(member, bin);
    });
  }

  /** `heat` is in bin sides. */
  sweep(heat: number, prices?: RoutePrices): void {
    this.#prices = prices;
    const { members, binSide, plan } = this.#field;
    const { random } = this.#layout.state;
    const { positions } = this.#layout.descent;
    const { columns, rows } = plan.shape;
    const temperature = heat * binSide * Math.sqrt(this.#graph.nets.members.length / this.#graph.bodyCount);
    const reach = Math.max(1, Math.round(2 * heat));
    const stray = (at: number, limit: number): number =>
      clamp(at + random.below(2 * reach + 1) - reach, 0, limit - 1);
    for (let member = 0; member < members.length; member++) {
      const [body, from] = [members[member], this.#binOf[member]];
      const to =
        random.fraction() < DIRECTED_SHARE
          ? this.#field.binAt(
              this.#graph.optimum(positions, body, 0),
              this.#graph.optimum(positions, body, 1),
            )
          : stray(Math.floor(from / columns), rows) * columns + stray(from % columns, columns);
      if (to !== from) this.#attempt(member, to, -temperature * Math.log(1 - random.fraction()));
    }
  }

  #attempt(member: number, to: number, allowance: number): void {
    const { charges } = this.#field;
    const [pyramid, from, there] = [this.#pyramid, this.#binOf[member], this.#occupants[to]];
    pyramid.add(from, -charges[member]);
    const partner =
      pyramid.admits(to) || there.length === 0 ? NONE : there[this.#layout.state.random.below(there.length)];
    const partnerArea = partner === NONE ? 0 : charges[partner];
    pyramid.add(to, -partnerArea);
    const fits =
      pyramid.admits(to) && (partner === NONE || partnerArea <= charges[member] || pyramid.admits(from));
    const moves = fits && this.#isWorthIt(member, partner, to, allowance);
    pyramid.add(moves ? to : from, charges[member]);
    pyramid.add(moves ? from : to, partnerArea);
    if (!moves) return;
    this.#rehouse(member, to);
    if (partner !== NONE) this.#rehouse(partner, from);
  }

  /** Leaves the bodies moved if it is. */
  #isWorthIt(member: number, partner: number, to: number, allowance: number): boolean {
    const { members, binSide } = this.#field;
    const { positions } = this.#layout.descent;
    const [body, from] = [members[member], this.#binOf[member]];
    const [x, y] = [positions[2 * body], positions[2 * body + 1]];
    let change = this.#move(member, to) + (partner === NONE ? 0 : this.#move(partner, from));
    if (this.#prices && change < allowance + WORTH_ROUTING * binSide) {
      const cells = (partner === NONE ? [member] : [member, partner]).map(
        (moved) => this.#layout.bodies.root[members[moved]],
      );
      const [dx, dy] = [positions[2 * body] - x, positions[2 * body + 1] - y];
      const before = this.#prices.surcharge(cells);
      if (change - before <= allowance) {
        this.#prices.shift(cells, dx, dy);
        change += this.#prices.surcharge(cells) - before;
        if (change > allowance) this.#prices.shift(cells, -dx, -dy);
      }
    }
    if (change <= allowance) return true;
    this.#seat(member, from);
    if (partner !== NONE) this.#seat(partner, to);
    return false;
  }

  /** Gives the change in wirelength. */
  #move(member: number, bin: number): number {
    const { positions } = this.#layout.descent;
    const before = this.#graph.lengthAround(positions, this.#field.members[member]);
    this.#seat(member, bin);
    return this.#graph.lengthAround(positions, this.#field.members[member]) - before;
  }

  #seat(member: number, bin: number): void {
    const { members, grid, plan } = this.#field;
    const { positions, low, high } = this.#layout.descent;
    const { box, columns } = plan.shape;
    const at = 2 * members[member];
    positions[at] = clamp(box[0] + ((bin % columns) + 0.5) * grid.binWidth, low[at], high[at]);
    positions[at + 1] = clamp(
      box[1] + (Math.floor(bin / columns) + 0.5) * grid.binHeight,
      low[at + 1],
      high[at + 1],
    );
  }

  #rehouse(member: number, bin: number): void {
    const old = this.#occupants[this.#binOf[member]];
    old.splice(old.indexOf(member), 1);
    this.#occupants[bin].push(member);
    this.#binOf[member] = bin;
  }
}

/** With a routing grid, in congestion mode. */
export function annealByLevels(state: PlaceState, grid?: RoutingGrid): void {
  const levels = [...clusterLevels(state, LEVEL_FACTOR, FEWEST_CLUSTERS), undefined];
  levels.forEach((clusters, depth) => {
    const layout = new Layout(state, {
      clusters,
      binScale: BIN_SCALE,
      fillers: false,
      start: depth > 0 ? 'centres' : 'nothing',
    });
    const { positions, solution } = layout.descent;
    const graph = new Graph(layout);
    const annealers = layout.fields.map((field) => new BinAnnealer(layout, graph, field));
    const schedules = [depth === 0 ? TOP : BELOW, ...(grid && !clusters ? [CONGESTED] : [])];
    schedules.forEach(({ sweeps, hot, cold }, stage) => {
      for (let step = 0; step < TEMPERATURES; step++) {
        solution.set(positions);
        layout.publish();
        const prices = grid && stage > 0 ? new RoutePrices(state, grid) : undefined;
        const fraction = (depth + (stage + step / TEMPERATURES) / schedules.length) / levels.length;
        for (let sweep = 0; sweep < sweeps; sweep++) {
          state.report({ fraction, frame: () => layout.frame() });
          for (const annealer of annealers)
            annealer.sweep(hot * (cold / hot) ** (step / (TEMPERATURES - 1)), prices);
        }
      }
    });
    // Within its bin a body leans towards where its nets want it, which orders the bin for legalization.
    const lean = (at: number): number =>
      Math.tanh(
        (graph.optimum(positions, at >> 1, at & 1) - positions[at]) / (layout.fields[0]?.binSide ?? 1),
      );
    for (let at = 0; at < 2 * layout.bodies.count; at++)
      solution[at] = positions[at] + 0.4 * (layout.fields[0]?.binSide ?? 0) * lean(at);
    if (!clusters) for (const field of layout.fields) new RoughLegalizer(field).spread(solution);
    layout.keepInBounds(solution);
    layout.publish();
  });
}
