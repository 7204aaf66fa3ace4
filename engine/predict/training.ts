import type { DesignFacts } from '../model/design.ts';
import type { Placement } from '../model/placement.ts';
import { netLength } from '../model/wirelength.ts';
import { featureFinder, fromScore, needsWire, termsOf, toScore, type LengthModel } from './regression.ts';
import { pitchOf } from './scale.ts';

const RIDGE = 1e-4;

export interface Sample {
  readonly net: number;
  readonly features: Float64Array;
  /** Of its length in each placement. */
  readonly scores: readonly number[];
}

export function samplesOf(design: DesignFacts, placements: readonly Placement[]): Sample[] {
  const featuresOf = featureFinder(design);
  const pitch = pitchOf(design);
  return [...design.netlist.netNames.keys()]
    .filter((net) => needsWire(design.netlist, net))
    .map((net) => ({
      net,
      features: featuresOf(net).slice(),
      scores: placements.map((placement) => toScore(netLength(design, placement, net) / pitch)),
    }));
}

/** Gauss-Jordan elimination on rows that end in their right-hand side. A ridge makes pivoting needless. */
function solve(rows: Float64Array[]): number[] {
  rows.forEach((pivot, column) => {
    for (const row of rows) {
      const factor = row === pivot ? 0 : row[column] / pivot[column];
      pivot.forEach((value, at) => (row[at] -= factor * value));
    }
  });
  return rows.map((row, column) => row[rows.length] / row[column]);
}

/** Ridge regression. Each sample needs two placements or more, from which the noise is found. */
export function fitModel(samples: readonly Sample[]): LengthModel {
  const mean = (valueOf: (sample: Sample, index: number) => number): number =>
    samples.reduce((sum, sample, index) => sum + valueOf(sample, index), 0) / samples.length;
  const bound = (pick: (a: number, b: number) => number): number[] =>
    Array.from(samples[0].features, (first, at) =>
      samples.reduce((kept, { features }) => pick(kept, features[at]), first),
    );
  const range = { least: bound(Math.min), most: bound(Math.max) };
  const terms = samples.map(({ features }) => termsOf(features, range));
  const size = terms[0].length;
  const rows = Array.from({ length: size }, (_, row) =>
    new Float64Array(size + 1).fill(RIDGE * samples.length, row, row + 1),
  );
  samples.forEach(({ scores }, index) => {
    const values = [...terms[index], scores.reduce((sum, score) => sum + score) / scores.length];
    for (let row = 0; row < size; row++)
      for (let at = 0; at <= size; at++) rows[row][at] += values[row] * values[at];
  });
  const weights = solve(rows);
  const typical = mean((_, index) =>
    fromScore(terms[index].reduce((sum, term, at) => sum + term * weights[at], 0)),
  );
  return {
    ...range,
    weights,
    meanFactor: mean(({ scores }) => fromScore(scores[0])) / typical,
    noise: Math.sqrt(mean(({ scores }) => (scores[0] - scores[1]) ** 2)),
  };
}
