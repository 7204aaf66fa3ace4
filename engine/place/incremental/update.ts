// Repairs a placement after edits, moving little. Cells return to their old places where those are still
// legal. Displaced macros and chains go to the nearest room, as if there were no logic. The logic that is then
// loose is absorbed by its neighbourhood, which widens for as long as legalization fails.

import { indicesWhere } from '../../model/arrays.ts';
import { heightOf, widthOf } from '../../model/geometry.ts';
import type { CellId } from '../../model/ids.ts';
import { InfeasibleError } from '../../model/messages.ts';
import { clonePlacement, copyPlacement, isPlaced, UNPLACED, type Placement } from '../../model/placement.ts';
import type { Flows } from '../flows/flow.ts';

import { T } from '../global/tune.ts';
import { runNested } from '../runner.ts';
import { centreOnPlacement, MoveReason, type Pass, type PlaceState } from '../state.ts';
import { absorb } from './absorb.ts';
import { Bins } from './bins.ts';
import { boardOf, inZone, settleOpenPins } from './board.ts';
import { followersOf } from './followers.ts';
import type { Reach } from './neighbourhood.ts';
import { seedCentres } from './seed.ts';
import { selectCells } from './selection.ts';
import { hardenNewRegions, surveyPrevious, type Survey } from './survey.ts';

const DEFAULT_STABILITY = 0.75;
/** With more of the cells astray than this, too little is left to build on. */
const FULL_RUN_ABOVE = 0.5;
/** Shares of the core's size by which each attempt widens the neighbourhood. */
const MARGINS = [0, 0.02, 0.08, 0.3, 2];
/** So many astray cells, and such a share of the loose ones, need global placement to find their order. */
const GLOBAL_FROM_CELLS = T('gcells', 100);
const GLOBAL_FROM_SHARE = T('gshare', 0.1);

/** One update. Its steps are taken in the order that they are written. */
export class Update {
  readonly #state: PlaceState;
  readonly #flows: Flows;
  readonly #previous: Placement;
  readonly #stability: number;
  /** 1 for a cell that the user locks, and for one to be placed anew. */
  readonly #held: Uint8Array;
  readonly #replaced: Uint8Array;
  readonly #survey: Survey;
  /** The logic that the repair moved or freed. */
  #freed: Int32Array = new Int32Array(0);
  #fellBack = false;

  constructor(state: PlaceState, flows: Flows, previous: Placement) {
    const { stability = DEFAULT_STABILITY, lock, replace } = state.settings.update ?? {};
    const floorplan = hardenNewRegions(state.design, state.floorplan, previous);
    this.#state = { ...state, floorplan, report: (step) => state.report(step) };
    this.#flows = flows;
    this.#previous = previous;
    this.#stability = stability;
    this.#held = selectCells(state, previous, lock, 'lock');
    this.#replaced = selectCells(state, previous, replace, 'place anew');
    this.#survey = surveyPrevious(this.#state, previous);
  }

  async repair(): Promise<void> {
    const state = this.#state;
    const { logic, blocks, astray } = this.#survey;
    settleOpenPins(state, this.#previous);
    const board = boardOf(state, this.#previous);
    for (const cell of [...blocks, ...logic])
      if (this.#held[cell] && isPlaced(this.#previous, cell)) board.restore(cell);
    const start = clonePlacement(state.placement);

    const share = astray.reduce((sum, flag) => sum + flag, 0) / Math.max(1, logic.length + blocks.length);
    if (share > FULL_RUN_ABOVE)
      return this.#fallBack(
        start,
        `${Math.round(share * 100)}% of the cells are new or outside their regions`,
      );
    for (const margin of MARGINS) {
      state.figures.updateWidenings = MARGINS.indexOf(margin);
      if (await this.#attempt(start, margin)) return;
    }
    return this.#fallBack(start, 'No neighbourhood could take the displaced cells');
  }

  /** Places the chosen cells from nothing, among the others. */
  async replace(): Promise<void> {
    const state = this.#state;
    const chosen = this.#unlocked().filter((cell) => this.#replaced[cell] && !this.#held[cell]);
    if (chosen.length === 0 || this.#fellBack) return;
    const before = clonePlacement(state.placement);
    for (const cell of chosen) state.placement.x[cell] = UNPLACED;
    if (await this.#placed(chosen, (moving) => this.#flows.full(moving))) return;
    copyPlacement(before, state.placement);
    state.messages.push({
      severity: 'warning',
      code: 'update.not-replaced',
      text: 'The chosen cells found no other legal arrangement in the room that they have, and stay as they were.',
      remedy: 'Choose a larger area.',
    });
  }

  /** Improves what was freed, and as much of the logic wired to the edited cells as stability allows. */
  async improve(): Promise<void> {
    if (this.#fellBack) return;
    const { design, floorplan } = this.#state;
    const { netlist } = design;
    const { logic, astray } = this.#survey;
    const freedom = 1 - this.#stability;
    const mayFollow = new Uint8Array(netlist.cellCount);
    for (const cell of logic) mayFollow[cell] = 1 - this.#held[cell];
    const everything = logic.filter((cell) => mayFollow[cell]);
    for (const cell of this.#freed) mayFollow[cell] = 0;
    const leaders = indicesWhere(
      netlist.cellCount,
      (cell) => astray[cell] === 1 || (floorplan.locked[cell] === 1 && this.#hasMoved(cell)),
    );
    const hops = Math.round((3 * freedom) / this.#stability);
    const followers = followersOf(
      netlist,
      leaders,
      hops,
      freedom ** 3 * netlist.cellCount,
      (cell) => mayFollow[cell] === 1,
    );
    const cells = this.#stability === 0 ? everything : Int32Array.from([...this.#freed, ...followers]);
    await this.#placed(cells, (moving) => this.#flows.improve(moving));
  }

  /** Says why each cell moved, and leaves all but the locked ones movable for later passes. */
  explain(): void {
    const state = this.#state;
    const { locked } = state.floorplan;
    const { astray, evicted } = this.#survey;
    let unheld = 0;
    for (let cell = 0; cell < locked.length; cell++) {
      state.movable[cell] = Number(!locked[cell] && !this.#held[cell]);
      centreOnPlacement(state, cell);
      if (!this.#hasMoved(cell)) continue;
      const edited =
        locked[cell] ||
        astray[cell] ||
        evicted[cell] ||
        this.#replaced[cell] ||
        !inZone(state, this.#previous, cell);
      state.moveReason[cell] = !isPlaced(this.#previous, cell)
        ? MoveReason.new
        : edited
          ? MoveReason.edited
          : MoveReason.displaced;
      if (this.#held[cell] && !locked[cell] && isPlaced(this.#previous, cell)) unheld++;
    }
    if (unheld === 0) return;
    const text = `${unheld} of the locked cells had to move, since their places are no longer legal.`;
    state.messages.push({ severity: 'warning', code: 'update.lock-broken', text });
  }

  #unlocked(): Int32Array {
    const { locked } = this.#state.floorplan;
    return indicesWhere(locked.length, (cell) => !locked[cell]);
  }

  #hasMoved(cell: CellId): boolean {
    const [now, then] = [this.#state.placement, this.#previous];
    return (
      now.x[cell] !== then.x[cell] ||
      now.y[cell] !== then.y[cell] ||
      now.slot[cell] !== then.slot[cell] ||
      now.orientation[cell] !== then.orientation[cell]
    );
  }

  #unplaced(cells: Int32Array): Int32Array {
    return cells.filter((cell) => !isPlaced(this.#state.placement, cell));
  }

  #setMovable(cells: Int32Array): void {
    const state = this.#state;
    state.movable.fill(0);
    for (const cell of cells) state.movable[cell] = 1;
    for (let cell = 0; cell < state.movable.length; cell++) centreOnPlacement(state, cell);
  }

  /** Runs a flow on just these cells. Returns whether all found a place. */
  async #placed(cells: Int32Array, flow: (state: PlaceState) => Pass[]): Promise<boolean> {
    if (cells.length === 0) return true;
    this.#setMovable(cells);
    try {
      await runNested(this.#state, flow(this.#state));
    } catch (error) {
      if (error instanceof InfeasibleError) return false;
      throw error;
    }
    return this.#unplaced(cells).length === 0;
  }

  /** Puts back those of these cells that are still legal where they were. */
  #restore(cells: Int32Array): void {
    const { astray, evicted } = this.#survey;
    const board = boardOf(this.#state, this.#previous);
    for (const cell of cells)
      if (!astray[cell] && !evicted[cell] && !isPlaced(this.#state.placement, cell)) board.restore(cell);
  }

  async #attempt(start: Placement, margin: number): Promise<boolean> {
    const state = this.#state;
    const { core, lengthWeight } = state.design.fabric.device;
    const distance = margin * Math.max(widthOf(core) * lengthWeight.x, heightOf(core) * lengthWeight.y);
    copyPlacement(start, state.placement);
    seedCentres(state, this.#previous, this.#survey);
    return (await this.#placeBlocks(distance)) && this.#placeLogic(distance);
  }

  async #placeBlocks(distance: number): Promise<boolean> {
    const { placement, centreX, centreY, design } = this.#state;
    const { lengthWeight } = design.fabric.device;
    const { blocks } = this.#survey;
    this.#restore(blocks);
    const loose = this.#unplaced(blocks);
    if (loose.length === 0) return true;
    const isNear = (cell: CellId): boolean =>
      loose.some(
        (other) =>
          Math.hypot(
            (centreX[cell] - centreX[other]) * lengthWeight.x,
            (centreY[cell] - centreY[other]) * lengthWeight.y,
          ) < distance,
      );
    for (const cell of distance > 0 ? blocks : [])
      if (!this.#held[cell] && isNear(cell)) placement.x[cell] = UNPLACED;
    for (const { cells } of design.fabric.groups) {
      if (cells.some((cell) => !isPlaced(placement, cell)))
        for (const cell of cells) placement.x[cell] = UNPLACED;
    }
    return this.#placed(this.#unplaced(blocks), (moving) => this.#flows.legalize(moving));
  }

  async #placeLogic(margin: number): Promise<boolean> {
    const state = this.#state;
    const { logic, astray } = this.#survey;
    this.#restore(logic);
    this.#freed = this.#unplaced(logic);
    if (this.#freed.length === 0) return true;
    state.figures.updateLoose = this.#freed.length;
    const bins = new Bins(state, logic);
    const task = { bins, logic, held: this.#held, reach: this.#reach(bins, margin) };
    const within = absorb(state, task);

    const strays = logic.filter((cell) => astray[cell]).length;
    if (strays >= GLOBAL_FROM_CELLS && strays >= GLOBAL_FROM_SHARE * this.#unplaced(logic).length) {
      this.#setMovable(this.#unplaced(logic));
      this.#flows.spread(state, { start: 'centres', anchorWeight: T('anchor', 0.05) });
      absorb(state, { ...task, within });
    }
    this.#freed = this.#unplaced(logic);
    state.figures.updateFreed = this.#freed.length;
    return this.#placed(this.#freed, (moving) => this.#flows.legalize(moving));
  }

  #reach(bins: Bins, margin: number): Reach {
    const freedom = 1 - this.#stability;
    const onRows = this.#state.design.fabric.device.layout.type === 'rows';
    // At the default stability: one bin's width on rows, and six sites.
    const jump =
      (Math.max(bins.stepX, bins.stepY) * (onRows ? T('jump', 1) : 6) * this.#stability) / (3 * freedom);
    return { jump, breadth: T('breadth', 4) * freedom, margin };
  }

  async #fallBack(start: Placement, why: string): Promise<void> {
    const state = this.#state;
    state.messages.push({
      severity: 'warning',
      code: 'update.full-run',
      text: `${why}, so the design was placed anew.`,
    });
    this.#fellBack = true;
    copyPlacement(start, state.placement);
    this.#setMovable(this.#unplaced(this.#unlocked()));
    await runNested(state, this.#flows.full(state));
  }
}
