// The setup checks: for each signal at each endpoint, how long after its launch it must be there.
import { Column } from '../model/arrays.ts';
import { NONE, type PinId } from '../model/ids.ts';
import { arcJoins } from './arc-values.ts';
import type { Clock } from './clocks.ts';
import type { Rule, Tag } from './exceptions.ts';
import { membersOf } from './pin-graph.ts';
import type { SignalGraph, TimingSetup } from './signal-graph.ts';

/** Clocks with no common period within this many cycles are compared over this many, as Vivado does. */
const MAX_CYCLES_COMPARED = 1000;
/** In periods: edges closer than this coincide. Periods are often given to only a few digits. */
const COINCIDENT = 1e-4;

/** The time allowed is `cycles` periods of the capturing clock plus `fixed` ns, less the delay in `slot`. */
export interface Checks {
  /** In rising order. */
  readonly node: Int32Array;
  /** The capturing clock, or NONE. */
  readonly clock: Int32Array;
  /** 0 unless the path lies within one clock, and so bounds its frequency. */
  readonly cycles: Float64Array;
  readonly fixed: Float64Array;
  /** Of the setup time or output delay. */
  readonly slot: Int32Array;
}

interface Capture {
  readonly clock: number;
  readonly edge: number;
  readonly slot: number;
}

/** The least time from a launching edge to the next capturing one. Edges are in periods. */
function closestEdges(
  launchPeriod: number,
  launchEdge: number,
  capturePeriod: number,
  captureEdge: number,
): number {
  let least = Infinity;
  for (let cycle = 0; cycle < MAX_CYCLES_COMPARED; cycle++) {
    const elapsed = (cycle * launchPeriod) / capturePeriod;
    if (cycle > 0 && Math.abs(elapsed - Math.round(elapsed)) < COINCIDENT) break;
    const offset = elapsed + (launchEdge * launchPeriod) / capturePeriod - captureEdge;
    least = Math.min(least, Math.floor(offset + COINCIDENT) + 1 - offset);
  }
  return least * capturePeriod;
}

class Relations {
  readonly #clocks: readonly Clock[];
  readonly #gaps = new Map<number, number>();

  constructor(clocks: readonly Clock[]) {
    this.#clocks = clocks;
  }

  /** Undefined if such paths are not timed. */
  allowed(tag: Tag, capture: Capture, rule: Rule | undefined): { cycles: number; fixed: number } | undefined {
    const from: Clock | undefined = this.#clocks[tag.clock];
    const to: Clock | undefined = this.#clocks[capture.clock];
    if (rule?.kind === 'false' || (from?.group && to?.group && from.group !== to.group)) return undefined;
    const margin = (to ? to.latency - to.uncertainty : 0) - (from?.latency ?? 0);
    if (rule?.kind === 'max') return { cycles: 0, fixed: rule.delay + margin };
    if (!from || !to) return undefined;
    const extra = rule ? rule.cycles - 1 : 0;
    if (from === to) return { cycles: this.#gap(tag, capture, 1, 1) + extra, fixed: margin };
    if (!from.period || !to.period) return undefined;
    const counted = rule?.countedOn === 'launch' ? from.period : to.period;
    return { cycles: 0, fixed: this.#gap(tag, capture, from.period, to.period) + extra * counted + margin };
  }

  #gap(tag: Tag, capture: Capture, launchPeriod: number, capturePeriod: number): number {
    const clocks = this.#clocks;
    const key = (2 * tag.clock + tag.edge) * 2 * clocks.length + 2 * capture.clock + capture.edge;
    const gap =
      this.#gaps.get(key) ??
      closestEdges(
        launchPeriod,
        clocks[tag.clock].edges[tag.edge],
        capturePeriod,
        clocks[capture.clock].edges[capture.edge],
      );
    this.#gaps.set(key, gap);
    return gap;
  }
}

function capturesAt(
  { graph, slots, clocking, ports, timesBarePorts }: TimingSetup,
  pin: PinId,
  phase: number,
): Capture[] {
  const outside = ports.outputs.get(pin);
  if (outside?.length === 0 && timesBarePorts) return [{ clock: NONE, edge: 0, slot: slots.zero }];
  if (outside) return outside.map(({ clock, edge, delay }) => ({ clock, edge, slot: slots.constant(delay) }));
  const captures: Capture[] = [];
  for (const arc of membersOf(graph.arcsInto, pin)) {
    const definition = graph.arcs[arc];
    if (definition.kind !== 'setup' || !arcJoins(definition, 0, phase)) continue;
    for (const { clock, inverted } of clocking.arrivals.get(graph.arcFrom[arc]) ?? []) {
      const edge = inverted === (definition.clockEdge === 'fall') ? 0 : 1;
      captures.push({ clock, edge, slot: slots.arc(arc, 0, phase) });
    }
  }
  return captures;
}

export function findChecks(setup: TimingSetup, { nodePin, nodeSignal }: SignalGraph): Checks {
  const { graph, slots, exceptions, ports } = setup;
  const relations = new Relations(setup.clocking.clocks);
  const [nodes, clocks, slotList] = [new Column(Int32Array), new Column(Int32Array), new Column(Int32Array)];
  const [cycles, fixed] = [new Column(Float64Array), new Column(Float64Array)];
  const mayEnd = new Uint8Array(graph.netlist.pinCount);
  for (const pin of ports.outputs.keys()) mayEnd[pin] = 1;
  graph.arcs.forEach(({ kind }, arc) => (mayEnd[graph.arcTo[arc]] |= kind === 'setup' ? 1 : 0));
  for (let node = 1; node < nodePin.length; node++) {
    const pin = nodePin[node];
    if (!mayEnd[pin]) continue;
    const tag = Math.floor(nodeSignal[node] / slots.phases);
    for (const capture of capturesAt(setup, pin, nodeSignal[node] % slots.phases)) {
      const allowed = relations.allowed(
        exceptions.tags[tag],
        capture,
        exceptions.ruleAt(tag, pin, capture.clock),
      );
      if (!allowed) continue;
      nodes.push(node);
      clocks.push(capture.clock);
      slotList.push(capture.slot);
      cycles.push(allowed.cycles);
      fixed.push(allowed.fixed);
    }
  }
  return {
    node: nodes.toArray(),
    clock: clocks.toArray(),
    cycles: cycles.toArray(),
    fixed: fixed.toArray(),
    slot: slotList.toArray(),
  };
}
