// Simulated annealing on any fabric of sites, from a legal placement to a better one.
import { indicesWhere } from '../../../model/arrays.ts';
import { clamp } from '../../../model/geometry.ts';
import { NONE, type CellId } from '../../../model/ids.ts';
import { clonePlacement, copyPlacement, type Placement } from '../../../model/placement.ts';
import type { Random } from '../../../model/random.ts';
import { SiteBoard } from '../../site-board.ts';
import type { PlaceState } from '../../state.ts';
import { Costs, type Homes } from './costs.ts';
import { PathWeights } from './path-weights.ts';
import { Proposals } from './proposals.ts';
import { T } from './tune.ts';

export interface AnnealOptions {
  readonly movesPerCell: number;
  /** Each round has one temperature, and one timing analysis. */
  readonly rounds: number;
  /** In units of wirelength. */
  readonly hot: number;
  readonly cold: number;
  readonly homes?: Homes;
}

class Annealer {
  readonly #state: PlaceState;
  readonly #options: AnnealOptions;
  readonly #board: SiteBoard;
  readonly #costs: Costs;
  readonly #proposals: Proposals;
  readonly #random: Random;
  /** The movable cells of no group, and the roots of the movable groups. */
  readonly #units: Int32Array;
  #critical: number[] = [];
  #radius = 2;

  constructor(state: PlaceState, options: AnnealOptions) {
    const board = SiteBoard.filled(state);
    const { movable, groupOf, groups } = board;
    this.#state = state;
    this.#options = options;
    this.#board = board;
    this.#costs = new Costs(state, board, options.homes);
    this.#proposals = new Proposals(board, state.design.fabric.needs.resource, state.random);
    this.#random = state.random;
    this.#units = indicesWhere(
      movable.length,
      (cell) => movable[cell] === 1 && (groupOf[cell] === NONE || groups[groupOf[cell]].cells[0] === cell),
    );
  }

  run(): void {
    const { timer, design, placement } = this.#state;
    const { rounds, movesPerCell, hot, cold } = this.#options;
    const { links, boxes } = this.#costs;
    const weights =
      timer && design.fabric.delays && new PathWeights(design.netlist, design.fabric.delays, timer);
    const best: Placement = clonePlacement(placement);
    let lowest = Infinity;
    const moves = Math.ceil((movesPerCell * this.#units.length) / rounds);
    for (let round = 0; round <= rounds; round++) {
      const progress = round / rounds;
      const temperature = hot * (cold / hot) ** (progress ** T('shape', 1));
      if (timer && weights && links) {
        timer.analyse(placement);
        const shortfall = timer.shortfall();
        if (progress > 0.7 && shortfall < lowest) {
          lowest = shortfall;
          copyPlacement(placement, best);
        }
        const ramp = (a: number, b: number): number => a * (b / a) ** progress;
        weights.update(
          Math.max(1 / (round + 1), ramp(T('r0', 0.1), T('r1', 0.05))),
          ramp(T('s0', 0.05), T('s1', 0.02)),
          [timer.endpoints],
        );
        let along = 0;
        for (let pin = 0; pin < weights.weight.length; pin++)
          along += weights.weight[pin] * timer.wireDelay[pin];
        links.choose(
          weights,
          along > 0 ? (ramp(T('l0', 1), T('l1', 1)) * boxes.total()) / along : 0,
          T('least', 0.3),
        );
        this.#findCritical(T('crit', 5));
        if (T('trace', 0) && round % T('trace', 0) === 0)
          console.log(
            round,
            temperature.toFixed(2),
            boxes.total().toFixed(0),
            shortfall.toFixed(2),
            links.count,
            this.#critical.length,
            this.#radius.toFixed(1),
            this.acc,
          );
      }
      if (round < rounds) this.#sweep(moves, temperature);
      this.#state.report({ fraction: progress });
    }
    if (lowest < Infinity) copyPlacement(best, placement);
  }
  acc = '';

  #findCritical(least: number): void {
    const { links } = this.#costs;
    if (!links) return;
    this.#critical = [];
    for (let link = 0; link < links.count; link++) if (links.weight[link] >= least) this.#critical.push(link);
  }

  #sweep(moves: number, temperature: number): void {
    const random = this.#random;
    const costs = this.#costs;
    const { move } = this.#proposals;
    const { x, y } = this.#board.placement;
    const { movable, groupOf } = this.#board;
    const { links, boxes } = costs;
    const pc = this.#critical.length ? T('pc', 0.15) : 0;
    const pn = pc + T('pn', 0.15);
    const ps = pn + T('ps', 0.005);
    const pg = T('pg', 0.1);
    const radius = Math.round(this.#radius);
    const tried = [0, 0, 0, 0];
    const taken = [0, 0, 0, 0];
    for (let count = 0; count < moves; count++) {
      const dice = random.fraction();
      let cell: CellId = this.#units[random.below(this.#units.length)];
      let aim = cell;
      let kind = 0;
      if (dice < pc && links) {
        const link = this.#critical[random.below(this.#critical.length)];
        const flip = random.bits() & 1;
        cell = flip ? links.fromCell[link] : links.toCell[link];
        aim = flip ? links.toCell[link] : links.fromCell[link];
        if (!movable[cell] || (groupOf[cell] !== NONE && random.fraction() > pg)) continue;
        if (groupOf[cell] !== NONE) aim = cell;
        kind = 1;
      } else if (dice < pn) {
        const degree = boxes.netStart[cell + 1] - boxes.netStart[cell];
        if (degree === 0) continue;
        const net = boxes.nets[boxes.netStart[cell] + random.below(degree)];
        aim = boxes.cells[boxes.start[net] + random.below(boxes.start[net + 1] - boxes.start[net])];
        kind = 2;
      } else if (dice < ps) kind = 3;
      if (!this.#proposals.near(cell, x[aim], y[aim], kind === 0 ? radius : 1, kind === 3)) continue;
      tried[kind]++;
      const change = costs.price(move);
      if (change > 0 && (change > 12 * temperature || random.fraction() >= Math.exp(-change / temperature)))
        continue;
      if (costs.commit(move)) taken[kind]++;
    }
    if (T('trace', 0)) this.acc = tried.map((n, kind) => `${n}:${(taken[kind] / n).toFixed(3)}`).join(' ');
    if (tried[0] > 0)
      this.#radius = clamp(this.#radius * (1 - T('acc', 0.15) + taken[0] / tried[0]), T('rmin', 1), 16);
  }
}

export function anneal(state: PlaceState, options: AnnealOptions): void {
  if (state.movable.includes(1)) new Annealer(state, options).run();
}
