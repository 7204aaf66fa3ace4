// Timing-driven detailed placement on rows. The cells of late paths are tried where their weighted nets would
// have them; the best try by weighted length is then put to the timer, and kept only if the timer agrees.
import { indicesWhere } from '../../model/arrays.ts';
import type { CellId, NetId } from '../../model/ids.ts';
import { netDegree, pinsOfCell } from '../../model/netlist.ts';
import { clonePlacement, type Placement } from '../../model/placement.ts';
import { netLength } from '../../model/wirelength.ts';
import type { Timer } from '../../timing/timer.ts';
import { pinBounds } from '../pin-bounds.ts';
import { centreOnPlacement, type Pass, type PlaceState } from '../state.ts';
import { Goal } from './goal.ts';
import { Lanes } from './lanes.ts';
import { refineScope, type RefineScope } from './scope.ts';
import { T, TimingWeights } from './weights.ts';

/** One cell hardly ever changes the box of a larger net. */
const LARGEST_NET = 40;
/** Cells whose nets carry less timing weight than this are left alone. */
const LEAST_WEIGHT = T('least', 0.5);
/** How far along the way to its best place a cell is tried. */
const STRIDES = [1, 0.5];
/** A round that gains less than this share of what the first did is the last. */
const LEAST_GAIN = 0.05;

interface Effort {
  readonly rounds: number;
  readonly cellsPerRound: number;
  /** See `Goal`. */
  readonly exchangeRate: number;
  /** Whether the worst paths are improved even if they meet timing. */
  readonly eager: boolean;
}

function weightedMedian(edges: [position: number, weight: number][]): number {
  let left = edges.reduce((sum, [, weight]) => sum + weight, 0) / 2;
  return edges.sort((a, b) => a[0] - b[0]).find(([, weight]) => (left -= weight) <= 0)?.[0] ?? 0;
}

class RowRefiner {
  readonly #state: PlaceState;
  readonly #timer: Timer;
  readonly #scope: RefineScope;
  readonly #lanes: Lanes;
  readonly #start: Placement;
  readonly #moved = new Set<CellId>();
  /** By net, as of the last move that was kept. */
  readonly #length: Float64Array;

  constructor(given: PlaceState, timer: Timer, scope: RefineScope) {
    const { design, placement } = given;
    const state = { ...given, netWeight: design.netlist.netWeight.slice() };
    this.#state = state;
    this.#timer = timer;
    this.#scope = scope;
    this.#lanes = new Lanes(state);
    this.#start = clonePlacement(placement);
    this.#length = new Float64Array(design.netlist.netCount).map((_, net) =>
      netLength(design, placement, net),
    );
    for (let cell = 0; cell < design.netlist.cellCount; cell++) centreOnPlacement(state, cell);
  }

  run({ rounds, cellsPerRound, exchangeRate, eager }: Effort): void {
    const state = this.#state;
    const weights = new TimingWeights(state, this.#timer, T('rrenew', 1));
    let firstGain = 0;
    for (let round = 0; round < rounds; round++) {
      const goal = new Goal(state, this.#timer, { filter: this.#scope.filter, exchangeRate, eager });
      weights.observe(state, goal);
      weights.applyToNets(state);
      const cells = this.#weightedCells().subarray(0, cellsPerRound);
      const judge = goal.judge();
      for (const [at, cell] of cells.entries()) {
        if (this.#scope.outOfTime()) return;
        this.#improve(cell, judge);
        state.report({ fraction: (round + at / cells.length) / rounds });
      }
      firstGain ||= judge.gain;
      if (judge.gain <= LEAST_GAIN * firstGain) return;
    }
  }

  /** Those with most timing weight first. */
  #weightedCells(): Int32Array {
    const { netWeight, design } = this.#state;
    const weight = new Float32Array(design.netlist.cellCount).map((_, cell) =>
      this.#lanes.mayMove(cell)
        ? this.#netsOf([cell]).reduce((sum, net) => sum + netWeight[net] - design.netlist.netWeight[net], 0)
        : 0,
    );
    return indicesWhere(weight.length, (cell) => weight[cell] >= LEAST_WEIGHT).sort(
      (a, b) => weight[b] - weight[a],
    );
  }

  #improve(cell: CellId, judge: ReturnType<Goal['judge']>): void {
    const { design, placement, netWeight } = this.#state;
    const lanes = this.#lanes;
    const growth = (net: NetId): number => netLength(design, placement, net) - this.#length[net];
    let best: { make: () => boolean; cost: number } | undefined;
    for (const make of this.#tries(cell)) {
      const isAllowed = make() && this.#withinBudget();
      const cost = isAllowed
        ? this.#netsOf(lanes.changed.keys()).reduce((sum, net) => sum + netWeight[net] * growth(net), 0)
        : 0;
      if (cost < (best?.cost ?? 0)) best = { make, cost };
      lanes.undo();
    }
    if (!best?.make()) return;
    const cells = [...lanes.changed.keys()];
    const nets = this.#netsOf(cells);
    this.#timer.update(placement, cells);
    if (!judge.accepts(nets.reduce((sum, net) => sum + growth(net), 0))) {
      lanes.undo();
      this.#timer.update(placement, cells);
      return;
    }
    lanes.keep();
    for (const net of nets) this.#length[net] += growth(net);
    for (const changed of cells) {
      centreOnPlacement(this.#state, changed);
      if (this.#isAway(changed)) this.#moved.add(changed);
      else this.#moved.delete(changed);
    }
  }

  *#tries(cell: CellId): Generator<() => boolean> {
    const { centreX, centreY } = this.#state;
    const lanes = this.#lanes;
    const [bestX, bestY] = this.#bestPlace(cell);
    yield () => lanes.mirror(cell);
    for (const stride of STRIDES) {
      const x = centreX[cell] + stride * (bestX - centreX[cell]);
      const middle = Math.max(0, lanes.index.levelAt(centreY[cell] + stride * (bestY - centreY[cell])));
      for (let level = middle - 1; level <= middle + 1; level++) {
        const other = lanes.cellNear(level, x);
        yield () => lanes.move(cell, level, x);
        if (other !== undefined && other !== cell) yield () => lanes.exchange(cell, other);
      }
    }
  }

  #bestPlace(cell: CellId): number[] {
    const state = this.#state;
    const boxes = this.#netsOf([cell]).map((net) => ({
      box: pinBounds(state, net, (other) => other === cell),
      weight: state.netWeight[net],
    }));
    const edges = (axis: number): [number, number][] =>
      boxes.flatMap(({ box, weight }) =>
        box[0] > box[2] ? [] : [box[axis], box[axis + 2]].map((edge): [number, number] => [edge, weight]),
      );
    return [weightedMedian(edges(0)), weightedMedian(edges(1))];
  }

  #netsOf(cells: Iterable<CellId>): NetId[] {
    const { netlist } = this.#state.design;
    const nets: NetId[] = [];
    for (const cell of cells) {
      for (const pin of pinsOfCell(netlist, cell)) {
        const net = netlist.pinNet[pin];
        if (!netlist.netDedicated[net] && netDegree(netlist, net) <= LARGEST_NET && !nets.includes(net))
          nets.push(net);
      }
    }
    return nets;
  }

  #withinBudget(): boolean {
    const added = [...this.#lanes.changed.keys()].filter((cell) => !this.#moved.has(cell));
    return this.#moved.size + added.length <= this.#scope.mostMoved;
  }

  #isAway(cell: CellId): boolean {
    const { placement } = this.#state;
    return (['x', 'y', 'orientation'] as const).some(
      (field) => placement[field][cell] !== this.#start[field][cell],
    );
  }
}

function improveRows(state: PlaceState, scopeFor: (timer: Timer) => RefineScope, effort: Effort): void {
  const { timer, placement } = state;
  if (!timer) return;
  timer.analyse(placement);
  if (!effort.eager && new Goal(state, timer, effort).weights.size === 0) return;
  new RowRefiner(state, timer, scopeFor(timer)).run(effort);
}

const UNLIMITED: RefineScope = { filter: {}, mostMoved: Infinity, outOfTime: () => false };

/** The last pass of a timing-driven flow. It does nothing where timing is met. */
export const timeRows: Pass = {
  name: 'time-rows',
  title: 'Shortening late paths',
  cost: 2,
  run(state) {
    const rounds = { fast: 1, default: T('rounds', 3), high: 10 }[state.settings.effort];
    improveRows(state, () => UNLIMITED, {
      rounds,
      cellsPerRound: T('cells', 400),
      exchangeRate: T('drate', 2),
      eager: false,
    });
  },
};

export const refineRows: Pass = {
  name: 'refine-rows',
  title: 'Refining timing',
  cost: 1,
  run(state) {
    const rounds = { fast: 4, default: 12, high: 40 }[state.settings.effort];
    improveRows(state, (timer) => refineScope(state, timer), {
      rounds,
      cellsPerRound: T('cells', 400),
      exchangeRate: T('rrate', 4),
      eager: true,
    });
  },
};
