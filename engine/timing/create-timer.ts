// The one static timer. Names, clocks and exceptions are compiled once into a graph (signal-graph.ts); an
// analysis then has a calculator fill in delays for the present positions, and sweeps that graph.
import type { Constraints } from '../constraints/schema.ts';
import type { DelayModel } from '../model/delays.ts';
import type { Design } from '../model/design.ts';
import { containsPoint } from '../model/geometry.ts';
import type { CellId, PinId } from '../model/ids.ts';
import { InputError, type Message } from '../model/messages.ts';
import { isPlaced, placedHeight, placedWidth, type Placement } from '../model/placement.ts';
import type { DelayCalculator, Positions } from './calculator.ts';
import { findChecks, type Checks } from './checks.ts';
import { findClocks, freeClock } from './clocks.ts';
import { DelaySlots } from './delay-slots.ts';
import { Exceptions } from './exceptions.ts';
import { ObjectFinder } from './objects.ts';
import { buildPinGraph } from './pin-graph.ts';
import { portToPort, resolvePorts } from './ports.ts';
import { routedCalculator } from './routed-calculator.ts';
import { ORIGIN, unfoldSignals, type SignalGraph, type TimingSetup } from './signal-graph.ts';
import { Slacks } from './slacks.ts';
import { Sweeps } from './sweeps.ts';
import type { PathFilter, PathHop, Timer, TimingPath, TimingSummary } from './timer.ts';

const PORT_TO_PORT = 'inputs to outputs';
const UNCLOCKED = 'unclocked';

function resolveSetup(design: Design, model: DelayModel, constraints: Constraints): TimingSetup {
  const graph = buildPinGraph(design.netlist, model);
  const finder = new ObjectFinder(design, graph);
  const found = findClocks(graph, constraints, finder);
  const ports = resolvePorts(graph, found, constraints, finder);
  const timesBarePorts = constraints.maxDelays.length > 0;
  const clockless = found.clocks.length === 0 && !timesBarePorts;
  const clocking = clockless ? { ...found, clocks: [freeClock(PORT_TO_PORT)] } : found;
  const exceptions = new Exceptions(constraints, clocking.clocks, finder);
  finder.throwIfAnyMissing();
  const slots = new DelaySlots(graph, model.wires.type === 'metal' ? 2 : 1);
  return { graph, slots, clocking, ports: clockless ? portToPort(ports) : ports, exceptions, timesBarePorts };
}

class StaticTimer implements Timer {
  readonly messages: readonly Message[];
  readonly endpoints: Int32Array;
  readonly slack: Float64Array;
  readonly criticality: Float32Array;
  readonly wireDelay: Float64Array;
  readonly #design: Design;
  readonly #setup: TimingSetup;
  readonly #signals: SignalGraph;
  readonly #checks: Checks;
  readonly #delay: Float64Array;
  readonly #positions: Positions;
  readonly #calculator: DelayCalculator;
  readonly #sweeps: Sweeps;
  readonly #slacks: Slacks;

  constructor(design: Design, model: DelayModel, constraints: Constraints) {
    const { cellCount, pinCount } = design.netlist;
    const setup = (this.#setup = resolveSetup(design, model, constraints));
    const signals = (this.#signals = unfoldSignals(setup));
    this.#design = design;
    this.#checks = findChecks(setup, signals);
    this.#delay = setup.slots.allocate();
    this.#positions = {
      x: new Float64Array(cellCount),
      y: new Float64Array(cellCount),
      orientation: new Uint8Array(cellCount),
    };
    if (model.wires.type !== 'routed') throw new Error('Metal wires have no calculator.');
    this.#calculator = routedCalculator(setup, signals, model.wires, this.#positions, this.#delay);
    this.#sweeps = new Sweeps(signals, this.#delay);
    this.#slacks = new Slacks(setup, signals, this.#checks, this.#sweeps, this.#delay);
    this.messages = [...setup.graph.messages, ...setup.clocking.messages, ...setup.exceptions.idleWarnings()];
    this.endpoints = Int32Array.from(new Set(this.#checks.node.map((node) => signals.nodePin[node])));
    this.slack = this.#slacks.slack;
    this.criticality = this.#slacks.criticality;
    this.wireDelay = this.#delay.subarray(0, pinCount);
  }

  analyse(placement: Placement): void {
    for (let cell = 0; cell < placement.x.length; cell++) this.#locate(placement, cell);
    this.#analyseAll();
  }

  analyseCentres(x: Float32Array, y: Float32Array, orientation?: Uint8Array): void {
    this.#positions.x.set(x);
    this.#positions.y.set(y);
    if (orientation) this.#positions.orientation.set(orientation);
    else this.#positions.orientation.fill(0);
    this.#analyseAll();
  }

  update(placement: Placement, moved: Iterable<CellId>): void {
    const cells = [...moved];
    for (const cell of cells) this.#locate(placement, cell);
    this.#calculator.computeAround(cells, this.#touch);
    this.#sweeps.changedArrivals();
    this.#slacks.settle(true);
  }

  shortfall(): number {
    return this.#slacks.shortfall();
  }

  summary(): TimingSummary {
    return this.#slacks.summary();
  }

  worstPaths(count: number, { clock, endpoint, area }: PathFilter = {}): TimingPath[] {
    const { checkSlack } = this.#slacks;
    const worstAt = new Map<PinId, number>();
    this.#checks.node.forEach((node, check) => {
      const pin = this.#signals.nodePin[node];
      if (endpoint !== undefined && pin !== endpoint) return;
      if (clock !== undefined && this.#clockName(this.#checks.clock[check]) !== clock) return;
      if (checkSlack[check] <= checkSlack[worstAt.get(pin) ?? check]) worstAt.set(pin, check);
    });
    const { x, y } = this.#positions;
    const { pinCell } = this.#design.netlist;
    const paths: TimingPath[] = [];
    for (const check of [...worstAt.values()].sort((a, b) => checkSlack[a] - checkSlack[b])) {
      if (paths.length >= count) break;
      const path = this.#pathTo(check);
      if (!area || path.hops.some(({ pin }) => containsPoint(area, x[pinCell[pin]], y[pinCell[pin]])))
        paths.push(path);
    }
    return paths;
  }

  readonly #touch = (pin: PinId): void => this.#sweeps.touch(pin);

  /** A cell without a place counts as lying at the middle of the core. */
  #locate(placement: Placement, cell: CellId): void {
    const { netlist, fabric } = this.#design;
    const { core } = fabric.device;
    const { x, y, orientation } = this.#positions;
    const placed = isPlaced(placement, cell);
    x[cell] = placed
      ? placement.x[cell] + placedWidth(netlist, placement, cell) / 2
      : (core[0] + core[2]) / 2;
    y[cell] = placed
      ? placement.y[cell] + placedHeight(netlist, placement, cell) / 2
      : (core[1] + core[3]) / 2;
    orientation[cell] = placement.orientation[cell];
  }

  #analyseAll(): void {
    this.#calculator.computeAll();
    this.#sweeps.allArrivals();
    this.#slacks.settle(false);
  }

  #clockName(clock: number): string {
    return this.#setup.clocking.clocks[clock]?.name ?? UNCLOCKED;
  }

  #pathTo(check: number): TimingPath {
    const { graph, slots, exceptions } = this.#setup;
    const { nodePin, nodeSignal, edgeFrom, edgeSlot } = this.#signals;
    const { arrival } = this.#sweeps;
    const end = this.#checks.node[check];
    const hops: PathHop[] = [];
    for (let node = end; node !== ORIGIN;) {
      const edge = this.#sweeps.latestEdge(node);
      const [from, slot, pin] = [edgeFrom[edge], edgeSlot[edge], nodePin[node]];
      const arcStart: PinId | undefined = graph.arcFrom[slots.arcAt(slot)];
      const via = arcStart !== undefined ? 'cell' : from === ORIGIN ? 'start' : 'wire';
      hops.push({ pin, via, delay: this.#delay[slot], arrival: arrival[node] });
      if (from === ORIGIN && arcStart !== undefined)
        hops.push({ pin: arcStart, via: 'start', delay: 0, arrival: 0 });
      node = from;
    }
    const slack = this.#slacks.checkSlack[check];
    return {
      launchClock: this.#clockName(exceptions.tags[Math.floor(nodeSignal[end] / slots.phases)].clock),
      captureClock: this.#clockName(this.#checks.clock[check]),
      slack,
      required: arrival[end] + slack,
      hops: hops.reverse(),
    };
  }
}

/** Throws `InfeasibleError` if a timing constraint names something that the design lacks. */
export function createTimer(design: Design, constraints: Constraints): Timer {
  const model = design.fabric.delays;
  if (model) return new StaticTimer(design, model, constraints);
  throw new InputError({
    code: 'timing.no-delays',
    text: 'This design has no delays, so it cannot be timed.',
    remedy: 'Add the Liberty files of its cells to the inputs.',
  });
}
