// Finds the cells of one revision of a netlist in the next. Synthesis numbers the names it makes up, so after
// an edit many are gone and some name other cells. Equal names are therefore only a guess, kept where the
// neighbours bear it out. From those, matches spread along the nets, the surest first, as in percolation graph
// matching (Yartseva and Grossglauser, COSN 2013), with nets matched by a vote of their pins.

import { cellNamed } from '../constraints/match.ts';
import { indicesWhere } from '../model/arrays.ts';
import { NONE, type CellId, type NetId } from '../model/ids.ts';
import {
  CellKind,
  Direction,
  masterOf,
  netDegree,
  pinsOfCell,
  portNameOf,
  type Netlist,
} from '../model/netlist.ts';

export interface NetlistMatch {
  /** For each new cell its old one, or NONE; and the reverse. */
  readonly beforeOf: Int32Array;
  readonly afterOf: Int32Array;
  /** Counts of cells. */
  readonly byName: number;
  readonly byConnectivity: number;
  readonly added: number;
  readonly lost: number;
}

/** Larger nets, such as clocks, say too little about which cell is which to propose candidates. */
const MAX_PROPOSING_DEGREE = 48;
/** Cells with more pins than this vote only for the net on the same port. */
const MAX_SWAPPABLE_PINS = 12;
/** The likeness, from 0 to 1, that confirms an equal name, and those asked of other pairs in turn. */
const NAME_LIKENESS = 0.6;
const LIKENESS_STEPS = [0.85, 0.65, 0.45, 0.3];
const MAX_ROUNDS_PER_STEP = 24;
/** Enough to break a tie, and no more. */
const TIE_BREAK = 0.01;

class Matcher {
  readonly beforeOf: Int32Array;
  readonly afterOf: Int32Array;
  readonly namesake: Int32Array;
  readonly #before: Netlist;
  readonly #after: Netlist;
  /** For each new net its old one, and how many pins voted for that. */
  readonly #oldNet: Int32Array;
  readonly #support: Int32Array;
  readonly #votes: Float32Array;

  constructor(before: Netlist, after: Netlist) {
    this.#before = before;
    this.#after = after;
    this.beforeOf = new Int32Array(after.cellCount).fill(NONE);
    this.afterOf = new Int32Array(before.cellCount).fill(NONE);
    this.#oldNet = new Int32Array(after.netCount).fill(NONE);
    this.#support = new Int32Array(after.netCount);
    this.#votes = new Float32Array(before.netCount);
    this.namesake = this.beforeOf.map((_, cell) => {
      const old = cellNamed(before, after.cellNames[cell]);
      return old !== NONE && before.cellKind[old] === after.cellKind[cell] ? old : NONE;
    });
  }

  /** Pairs free namesakes that pass the test. */
  pairNamesakes(test: (cell: CellId, old: CellId) => boolean): void {
    this.namesake.forEach((old, cell) => {
      if (old !== NONE && this.beforeOf[cell] === NONE && this.afterOf[old] === NONE && test(cell, old))
        this.#pair(cell, old);
    });
  }

  /** Parts the logic cells whose neighbours do not agree. Macros and ports have names that people gave. */
  dropDoubtful(): void {
    for (let net = 0; net < this.#after.netCount; net++) this.#matchNet(net);
    this.beforeOf.forEach((old, cell) => {
      if (
        old === NONE ||
        this.#after.cellKind[cell] !== CellKind.logic ||
        this.likeness(cell, old, 2) >= NAME_LIKENESS
      )
        return;
      this.beforeOf[cell] = NONE;
      this.afterOf[old] = NONE;
    });
  }

  /** Pairs free cells that are each other's likest, and at least this alike, until there are no more. */
  spread(least: number): void {
    const after = this.#after;
    let stale: Iterable<NetId> = this.#netsOf(
      indicesWhere(after.cellCount, (cell) => this.beforeOf[cell] === NONE),
    );
    for (let round = 0; round < MAX_ROUNDS_PER_STEP; round++) {
      const cells = new Set<CellId>();
      for (const net of stale) {
        const pins = after.pinCell.subarray(after.netPinStart[net], after.netPinStart[net + 1]);
        const free = pins.filter((cell) => this.beforeOf[cell] === NONE);
        if (free.length > 0) this.#matchNet(net);
        if (pins.length <= MAX_PROPOSING_DEGREE) for (const cell of free) cells.add(cell);
      }
      const proposals = [...cells]
        .flatMap((cell) => this.#proposals(cell, least))
        .sort((a, b) => b.likeness - a.likeness);
      const paired = [];
      for (const { cell, old } of proposals) {
        if (this.beforeOf[cell] !== NONE || this.afterOf[old] !== NONE) continue;
        this.#pair(cell, old);
        paired.push(cell);
      }
      if (paired.length === 0) return;
      stale = this.#netsOf(paired);
    }
  }

  /** The share of two cells' pins that are on matching nets, small nets counting most. */
  likeness(cell: CellId, old: CellId, leastSupport = 1): number {
    const [before, after] = [this.#before, this.#after];
    const weight = (netlist: Netlist, net: NetId): number =>
      netDegree(netlist, net) < 2 ? 0 : 1 / Math.log2(netDegree(netlist, net));
    const oldPins = pinsOfCell(before, old);
    let shared = 0;
    let own = 0;
    for (const pin of pinsOfCell(after, cell)) {
      const net = after.pinNet[pin];
      own += weight(after, net);
      if (this.#support[net] < leastSupport) continue;
      const agrees = oldPins.some(
        (other) =>
          before.pinNet[other] === this.#oldNet[net] &&
          before.pinDirection[other] === after.pinDirection[pin],
      );
      if (agrees) shared += weight(after, net);
    }
    const total = own + oldPins.reduce((sum, pin) => sum + weight(before, before.pinNet[pin]), 0);
    return total === 0 ? 1 : Math.min(1, (2 * shared) / total);
  }

  #pair(cell: CellId, old: CellId): void {
    this.beforeOf[cell] = old;
    this.afterOf[old] = cell;
  }

  #netsOf(cells: Iterable<CellId>): Set<NetId> {
    const nets = new Set<NetId>();
    for (const cell of cells)
      for (const pin of pinsOfCell(this.#after, cell)) nets.add(this.#after.pinNet[pin]);
    return nets;
  }

  /** Each matched pin votes for its old cell's nets of its direction, since synthesis permutes a gate's inputs. */
  #matchNet(net: NetId): void {
    const [before, after, votes] = [this.#before, this.#after, this.#votes];
    const voted: NetId[] = [];
    for (let pin = after.netPinStart[net]; pin < after.netPinStart[net + 1]; pin++) {
      const old = this.beforeOf[after.pinCell[pin]];
      if (old === NONE) continue;
      const [first, end] = [before.cellPinStart[old], before.cellPinStart[old + 1]];
      const port = portNameOf(after, pin);
      for (let at = first; at < end; at++) {
        const other = before.cellPins[at];
        if (before.pinDirection[other] !== after.pinDirection[pin]) continue;
        const samePort = portNameOf(before, other) === port;
        if (!samePort && end - first > MAX_SWAPPABLE_PINS) continue;
        const candidate = before.pinNet[other];
        if (votes[candidate] === 0) voted.push(candidate);
        const drives = after.pinDirection[pin] === Direction.output;
        votes[candidate] += 1 + (samePort ? TIE_BREAK * (drives ? 2 : 1) : 0);
      }
    }
    let [best, most] = [NONE, 0];
    for (const candidate of voted) {
      const alike =
        Number(before.netNames[candidate] === after.netNames[net]) +
        Number(netDegree(before, candidate) === netDegree(after, net));
      const score = votes[candidate] + alike * TIE_BREAK;
      if (score > most) [best, most] = [candidate, score];
      votes[candidate] = 0;
    }
    this.#oldNet[net] = best;
    this.#support[net] = Math.floor(most);
  }

  #proposals(cell: CellId, least: number): { cell: CellId; old: CellId; likeness: number }[] {
    const [before, after] = [this.#before, this.#after];
    const type = masterOf(after, cell).name;
    const candidates = new Set<CellId>();
    for (const pin of pinsOfCell(after, cell)) {
      const net = this.#oldNet[after.pinNet[pin]];
      if (net === NONE || netDegree(before, net) > MAX_PROPOSING_DEGREE) continue;
      for (let other = before.netPinStart[net]; other < before.netPinStart[net + 1]; other++) {
        const old = before.pinCell[other];
        if (
          this.afterOf[old] === NONE &&
          (masterOf(before, old).name === type || old === this.namesake[cell])
        )
          candidates.add(old);
      }
    }
    return [...candidates]
      .map((old) => ({
        cell,
        old,
        likeness: this.likeness(cell, old) + (old === this.namesake[cell] ? TIE_BREAK : 0),
      }))
      .filter(({ likeness }) => likeness >= least);
  }
}

export function matchNetlists(before: Netlist, after: Netlist): NetlistMatch {
  const matcher = new Matcher(before, after);
  matcher.pairNamesakes(() => true);
  matcher.dropDoubtful();
  for (const least of LIKENESS_STEPS) matcher.spread(least);
  matcher.pairNamesakes((cell, old) => matcher.likeness(cell, old) > 0);

  const { beforeOf, afterOf, namesake } = matcher;
  const matched = beforeOf.filter((old) => old !== NONE).length;
  const byName = beforeOf.filter((old, cell) => old !== NONE && old === namesake[cell]).length;
  return {
    beforeOf,
    afterOf,
    byName,
    byConnectivity: matched - byName,
    added: after.cellCount - matched,
    lost: before.cellCount - matched,
  };
}
