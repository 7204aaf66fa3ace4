// The electric field of a density map with reflecting edges, by cosine transforms (ePlace: Lu et al.,
// TODAES 2015). Three sweeps: down strips of eight columns, along bands of eight rows, where the spectrum
// is divided by the squared frequency and turned back at once, and down the strips again.

import { cosineTransform, ELEMENT, sumWaves } from './fourier';
import { addProduct, splat, sumOfLanes } from './lanes';
import { ARGUMENTS, inParallel, thread } from './pool';

@unmanaged
class Job {
  columns: i32;
  rows: i32;
  rowBytes: usize;
  gridBytes: usize;
  /** A grid of cells and one of fillers for each thread. They are left empty. */
  tallies: usize;
  threads: i32;
  capacity: usize;
  fieldX: usize;
  fieldY: usize;
  tableX: usize;
  tableY: usize;
  /** Four lines of elements for each thread. */
  scratch: usize;
  scratchBytes: usize;
  /** Out: for each band, the bins' worth of cells above capacity. */
  bandExcess: usize;
  /** Out: for each band, its share of the mean of density times potential. */
  bandEnergy: usize;
  binsPerUnit: f32;
  /** Pi over the grid's width and height. */
  frequencyX: f32;
  frequencyY: f32;
}

function drain(job: Job, first: usize): v128 {
  let total = i32x4.splat(0);
  for (let left = job.threads, bins = first; left > 0; left--, bins += 2 * job.gridBytes) {
    total = i32x4.add(total, v128.load(bins));
    v128.store(bins, i32x4.splat(0));
  }
  return f32x4.mul(f32x4.convert_i32x4_s(total), splat(job.binsPerUnit));
}

/** Sums the threads' tallies row by row, which reads memory in order. */
function mergeBand(band: i32): void {
  const job = changetype<Job>(ARGUMENTS);
  let excess = splat(0);
  for (let row = 8 * band; row < 8 * band + 8; row++) {
    for (let at = row * job.rowBytes, end = at + (job.columns << 2); at < end; at += 16) {
      const over = f32x4.sub(drain(job, job.tallies + at), v128.load(job.capacity + at));
      excess = f32x4.add(excess, f32x4.pmax(over, splat(0)));
      v128.store(job.fieldY + at, f32x4.add(over, drain(job, job.tallies + job.gridBytes + at)));
    }
  }
  store<f32>(job.bandExcess + (band << 2), sumOfLanes(excess));
}

function analyseStrip(strip: i32): void {
  const job = changetype<Job>(ARGUMENTS);
  cosineTransform(
    job.fieldY + strip * ELEMENT,
    job.rowBytes,
    job.rows,
    job.tableY,
    job.scratch + thread * job.scratchBytes,
  );
}

function transposeBlock(from: usize, fromStep: usize, to: usize, toStep: usize): void {
  const a = v128.load(from);
  const b = v128.load(from + fromStep);
  const c = v128.load(from + 2 * fromStep);
  const d = v128.load(from + 3 * fromStep);
  const abLow = v128.shuffle<f32>(a, b, 0, 4, 1, 5);
  const abHigh = v128.shuffle<f32>(a, b, 2, 6, 3, 7);
  const cdLow = v128.shuffle<f32>(c, d, 0, 4, 1, 5);
  const cdHigh = v128.shuffle<f32>(c, d, 2, 6, 3, 7);
  v128.store(to, v128.shuffle<f64>(abLow, cdLow, 0, 2));
  v128.store(to + toStep, v128.shuffle<f64>(abLow, cdLow, 1, 3));
  v128.store(to + 2 * toStep, v128.shuffle<f64>(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * toStep, v128.shuffle<f64>(abHigh, cdHigh, 1, 3));
}

/** Copies between eight rows of a grid and a line of elements. */
function transposeBand(job: Job, band: usize, line: usize, toLine: bool): void {
  const rowBytes = job.rowBytes;
  for (let half: usize = 0; half < 2; half++) {
    for (let column = 0; column < job.columns; column += 4) {
      const bins = band + 4 * half * rowBytes + (column << 2);
      const elements = line + column * ELEMENT + 16 * half;
      if (toLine) transposeBlock(bins, rowBytes, elements, ELEMENT);
      else transposeBlock(elements, ELEMENT, bins, rowBytes);
    }
  }
}

function solveBand(band: i32): void {
  const job = changetype<Job>(ARGUMENTS);
  const columns = job.columns;
  const work = job.scratch + thread * job.scratchBytes;
  const lineX = work + 2 * columns * ELEMENT;
  const lineY = lineX + columns * ELEMENT;
  const offset = 8 * band * job.rowBytes;
  transposeBand(job, job.fieldY + offset, lineY, true);
  cosineTransform(lineY, ELEMENT, columns, job.tableX, work);

  const normal = splat(0.25 / f32(columns * job.rows));
  let energy = splat(0);
  for (let half = 0; half < 2; half++) {
    const indexY = f32x4.add(splat(f32(band * 8 + half * 4)), f32x4(0, 1, 2, 3));
    const frequencyY = f32x4.mul(indexY, splat(job.frequencyY));
    let sum = splat(0);
    for (let column = 0; column < columns; column++) {
      const at = column * ELEMENT + 16 * half;
      const frequencyX = splat(f32(column) * job.frequencyX);
      const squared = addProduct(f32x4.mul(frequencyX, frequencyX), frequencyY, frequencyY);
      const density = f32x4.mul(v128.load(lineY + at), normal);
      const potential = v128.and(f32x4.div(density, squared), f32x4.gt(squared, splat(0)));
      sum = addProduct(sum, f32x4.mul(potential, density), splat(column === 0 ? 1 : 2));
      v128.store(lineX + at, f32x4.mul(potential, frequencyX));
      v128.store(lineY + at, f32x4.mul(potential, frequencyY));
    }
    energy = addProduct(energy, sum, f32x4.pmin(f32x4.add(indexY, splat(1)), splat(2)));
  }
  store<f32>(job.bandEnergy + (band << 2), sumOfLanes(energy));

  sumWaves(lineX, ELEMENT, columns, job.tableX, work, true);
  sumWaves(lineY, ELEMENT, columns, job.tableX, work, false);
  transposeBand(job, job.fieldX + offset, lineX, false);
  transposeBand(job, job.fieldY + offset, lineY, false);
}

function synthesiseStrip(strip: i32): void {
  const job = changetype<Job>(ARGUMENTS);
  const work = job.scratch + thread * job.scratchBytes;
  sumWaves(job.fieldX + strip * ELEMENT, job.rowBytes, job.rows, job.tableY, work, false);
  sumWaves(job.fieldY + strip * ELEMENT, job.rowBytes, job.rows, job.tableY, work, true);
}

export function solveField(): void {
  const job = changetype<Job>(ARGUMENTS);
  inParallel(mergeBand, job.rows >> 3);
  inParallel(analyseStrip, job.columns >> 3);
  inParallel(solveBand, job.rows >> 3);
  inParallel(synthesiseStrip, job.columns >> 3);
}
