// The setup checks: for each signal at each endpoint, how long after its launch it must be there.
import { Column } from '../model/arrays.ts';
import { NONE, type PinId } from '../model/ids.ts';
import { arcJoins } from './arc-values.ts';
import type { Clock } from './clocks.ts';
import type { Rule, Tag } from './exceptions.ts';
import type { SignalGraph, TimingSetup } from './signal-graph.ts';

/** Clocks with no common period within this many cycles are compared over this many, as Vivado does. */
const MAX_CYCLES_COMPARED = 1000;
/** In periods: edges closer than this coincide. Periods are often given to only a few digits. */
const COINCIDENT = 1e-4;

/** Checks that allow the same time: `cycles` periods of the capturing clock plus `fixed` ns. */
export interface Family {
  /** Clocks, or NONE. */
  readonly launcher: number;
  readonly capturer: number;
  /** 0 unless the paths lie within one clock, and so bound its frequency. */
  readonly cycles: number;
  readonly fixed: number;
}

export interface Checks {
  readonly families: readonly Family[];
  /** In rising order. */
  readonly node: Int32Array;
  readonly family: Int32Array;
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

/** Undefined if such paths are not timed. */
function timeAllowed(
  clocks: readonly Clock[],
  tag: Tag,
  capture: Capture,
  rule: Rule | undefined,
): Pick<Family, 'cycles' | 'fixed'> | undefined {
  const [from, to] = [tag.clock, capture.clock].map((clock) => (clock === NONE ? undefined : clocks[clock]));
  if (rule?.kind === 'false' || (from?.group && to?.group && from.group !== to.group)) return undefined;
  const margin = (to ? to.latency - to.uncertainty : 0) - (from?.latency ?? 0);
  if (rule?.kind === 'max') return { cycles: 0, fixed: rule.delay + margin };
  if (!from || !to) return undefined;
  const [launchEdge, captureEdge] = [from.edges[tag.edge], to.edges[capture.edge]];
  const extra = rule ? rule.cycles - 1 : 0;
  if (from === to) return { cycles: closestEdges(1, launchEdge, 1, captureEdge) + extra, fixed: margin };
  if (!from.period || !to.period) return undefined;
  const counted = rule?.countedOn === 'launch' ? from.period : to.period;
  return {
    cycles: 0,
    fixed: closestEdges(from.period, launchEdge, to.period, captureEdge) + extra * counted + margin,
  };
}

class Families {
  readonly list: Family[] = [];
  readonly #clocks: readonly Clock[];
  /** By rule, and then by the two clock edges. */
  readonly #known = new Map<Rule | undefined, Map<number, number>>();

  constructor(clocks: readonly Clock[]) {
    this.#clocks = clocks;
  }

  /** NONE if such paths are not timed. */
  find(tag: Tag, capture: Capture, rule: Rule | undefined): number {
    const known = this.#known.get(rule) ?? new Map<number, number>();
    const key = (2 * tag.clock + tag.edge) * 2 * (this.#clocks.length + 1) + 2 * capture.clock + capture.edge;
    let family = known.get(key);
    if (family === undefined) {
      const allowed = timeAllowed(this.#clocks, tag, capture, rule);
      family = allowed
        ? this.list.push({ launcher: tag.clock, capturer: capture.clock, ...allowed }) - 1
        : NONE;
      this.#known.set(rule, known.set(key, family));
    }
    return family;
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
  const { start, members } = graph.arcsInto;
  for (let at = start[pin]; at < start[pin + 1]; at++) {
    const arc = members[at];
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
  const families = new Families(setup.clocking.clocks);
  const [nodes, family, slot] = [new Column(Int32Array), new Column(Int32Array), new Column(Int32Array)];
  const mayEnd = new Uint8Array(graph.netlist.pinCount);
  for (const pin of ports.outputs.keys()) mayEnd[pin] = 1;
  graph.arcs.forEach(({ kind }, arc) => (mayEnd[graph.arcTo[arc]] |= kind === 'setup' ? 1 : 0));
  for (let node = 1; node < nodePin.length; node++) {
    const pin = nodePin[node];
    if (!mayEnd[pin]) continue;
    const tag = Math.floor(nodeSignal[node] / slots.phases);
    for (const capture of capturesAt(setup, pin, nodeSignal[node] % slots.phases)) {
      const found = families.find(exceptions.tags[tag], capture, exceptions.ruleAt(tag, pin, capture.clock));
      if (found === NONE) continue;
      nodes.push(node);
      family.push(found);
      slot.push(capture.slot);
    }
  }
  return { families: families.list, node: nodes.toArray(), family: family.toArray(), slot: slot.toArray() };
}
