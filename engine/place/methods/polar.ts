// Quadratic placement (POLAR: Lin et al., ICCAD 2013). A solve gives short wires and much overlap; rough
// legalization gives targets with none; ever stronger ties to the targets bring the two together.
// Departure: the refinement that preserves density exchanges two bodies of like area, not a chain of them.

import { groupByKey } from '../../model/arrays.ts';
import type { Field } from '../global/field.ts';
import { Layout } from '../global/layout.ts';
import type { PlaceState } from '../state.ts';
import { Graph } from './graph.ts';
import { RoughLegalizer } from './rough.ts';
import { Springs } from './springs.ts';

/** A bin holds about sixteen cells. */
const BIN_SCALE = 4;
/** In sides of a cell. */
const SHORTEST_SPRING = 2;
const FIRST_SOLVES = 5;
const MOST_ROUNDS = 70;
const REFINED_ROUNDS = 5;
const FIRST_TIE = 0.004;
const TIE_GROWTH = 1.025;
/** It ends when the targets' wires are within this share of the solve's. */
const CLOSE_ENOUGH = 0.08;
const PARTNERS = 4;

function exchange(targets: Float32Array, a: number, b: number): void {
  for (let axis = 0; axis < 2; axis++)
    [targets[2 * a + axis], targets[2 * b + axis]] = [targets[2 * b + axis], targets[2 * a + axis]];
}

/** Sends bodies to the bins where their nets are shortest, each in exchange for one that is there. */
function refine(graph: Graph, field: Field, targets: Float32Array): void {
  const { members, charges, plan } = field;
  const bins = groupByKey(
    members.map((body) => field.binAt(targets[2 * body], targets[2 * body + 1])),
    plan.shape.columns * plan.shape.rows,
  );
  const moved = new Uint8Array(members.length);
  members.forEach((body, member) => {
    if (moved[member]) return;
    const bin = field.binAt(graph.optimum(targets, body, 0), graph.optimum(targets, body, 1));
    const isAlike = (other: number): boolean => Math.abs(Math.log2(charges[other] / charges[member])) < 0.6;
    const others = bins.members
      .subarray(bins.start[bin], bins.start[bin + 1])
      .filter((other) => other !== member && !moved[other] && isAlike(other));
    for (const other of others.subarray(0, PARTNERS)) {
      const length = (): number =>
        graph.lengthAround(targets, body) + graph.lengthAround(targets, members[other]);
      const before = length();
      exchange(targets, body, members[other]);
      if (length() < before) return void (moved[member] = moved[other] = 1);
      exchange(targets, body, members[other]);
    }
  });
}

export function placeQuadratically(state: PlaceState): void {
  const layout = new Layout(state, { binScale: BIN_SCALE, fillers: false });
  const { descent, fields } = layout;
  const { positions, solution: targets } = descent;
  const graph = new Graph(layout);
  const springs = new Springs(graph, (SHORTEST_SPRING * (fields[0]?.binSide ?? 1)) / BIN_SCALE);
  const legalizers = fields.map((field) => new RoughLegalizer(field));
  const solve = (tie: number): void => {
    for (let axis = 0; axis < 2; axis++) springs.relax(positions, axis, targets, tie);
    layout.keepInBounds(positions);
  };
  for (let round = 0; round < FIRST_SOLVES; round++) solve(FIRST_TIE / 100);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    targets.set(positions);
    for (const legalizer of legalizers) legalizer.spread(targets);
    if (round < REFINED_ROUNDS) for (const field of fields) refine(graph, field, targets);
    layout.keepInBounds(targets);
    const hpwl = graph.length(targets);
    state.report({ fraction: round / MOST_ROUNDS, hpwl, frame: () => layout.frame() });
    if (hpwl <= (1 + CLOSE_ENOUGH) * graph.length(positions)) break;
    solve(FIRST_TIE * (1 + round) * TIE_GROWTH ** round);
  }
  layout.publish();
}
