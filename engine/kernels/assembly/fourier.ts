// Cosine and sine transforms of eight sequences at once, by Makhoul's reduction (IEEE TASSP 1980) to one
// complex Fourier transform in Stockham's self-sorting form. An element is eight floats: four sequences
// ride in the real parts and four in the imaginary ones. Lengths are products of 2 and 3.
//
// A table for length n holds the cosine and sine of pi * k / (2 * n) for each k below 4 * n.

import { addProduct } from './lanes';

export const ELEMENT: usize = 32;
const HALF_ROOT_3: f32 = 0.8660254;

/** Stores (real + i * imaginary) times the conjugate of a table entry. */
function storeTurned(to: usize, real: v128, imaginary: v128, entry: usize): void {
  const cosine = v128.load32_splat(entry);
  const sine = v128.load32_splat(entry, 4);
  v128.store(to, addProduct(f32x4.mul(real, cosine), imaginary, sine));
  v128.store(to, f32x4.sub(f32x4.mul(imaginary, cosine), f32x4.mul(real, sine)), 16);
}

function storeElement(to: usize, real: v128, imaginary: v128): void {
  v128.store(to, real);
  v128.store(to, imaginary, 16);
}

// In each stage `part` is the distance in bytes between the inputs of a butterfly, and `run` that between
// its outputs. An element and four table entries have the same size, so `start` indexes both.

function radix2(from: usize, to: usize, part: usize, run: usize, table: usize): void {
  for (let start: usize = 0; start < part; start += run) {
    for (let a = from + start, out = to + 2 * start; a < from + start + run; a += ELEMENT, out += ELEMENT) {
      const ar = v128.load(a);
      const ai = v128.load(a, 16);
      const br = v128.load(a + part);
      const bi = v128.load(a + part, 16);
      storeElement(out, f32x4.add(ar, br), f32x4.add(ai, bi));
      storeTurned(out + run, f32x4.sub(ar, br), f32x4.sub(ai, bi), table + start);
    }
  }
}

function radix3(from: usize, to: usize, part: usize, run: usize, table: usize): void {
  const minusHalf = f32x4.splat(-0.5);
  const height = f32x4.splat(HALF_ROOT_3);
  for (let start: usize = 0; start < part; start += run) {
    for (let a = from + start, out = to + 3 * start; a < from + start + run; a += ELEMENT, out += ELEMENT) {
      const b = a + part;
      const c = b + part;
      const sumR = f32x4.add(v128.load(b), v128.load(c));
      const sumI = f32x4.add(v128.load(b, 16), v128.load(c, 16));
      const gapR = f32x4.mul(f32x4.sub(v128.load(b), v128.load(c)), height);
      const gapI = f32x4.mul(f32x4.sub(v128.load(b, 16), v128.load(c, 16)), height);
      const midR = addProduct(v128.load(a), sumR, minusHalf);
      const midI = addProduct(v128.load(a, 16), sumI, minusHalf);
      storeElement(out, f32x4.add(v128.load(a), sumR), f32x4.add(v128.load(a, 16), sumI));
      storeTurned(out + run, f32x4.add(midR, gapI), f32x4.sub(midI, gapR), table + start);
      storeTurned(out + 2 * run, f32x4.sub(midR, gapI), f32x4.add(midI, gapR), table + 2 * start);
    }
  }
}

function radix4(from: usize, to: usize, part: usize, run: usize, table: usize): void {
  for (let start: usize = 0; start < part; start += run) {
    for (let a = from + start, out = to + 4 * start; a < from + start + run; a += ELEMENT, out += ELEMENT) {
      const b = a + part;
      const c = b + part;
      const d = c + part;
      const evenR = f32x4.add(v128.load(a), v128.load(c));
      const evenI = f32x4.add(v128.load(a, 16), v128.load(c, 16));
      const oddR = f32x4.add(v128.load(b), v128.load(d));
      const oddI = f32x4.add(v128.load(b, 16), v128.load(d, 16));
      const acR = f32x4.sub(v128.load(a), v128.load(c));
      const acI = f32x4.sub(v128.load(a, 16), v128.load(c, 16));
      const bdR = f32x4.sub(v128.load(b), v128.load(d));
      const bdI = f32x4.sub(v128.load(b, 16), v128.load(d, 16));
      storeElement(out, f32x4.add(evenR, oddR), f32x4.add(evenI, oddI));
      storeTurned(out + run, f32x4.add(acR, bdI), f32x4.sub(acI, bdR), table + start);
      storeTurned(out + 2 * run, f32x4.sub(evenR, oddR), f32x4.sub(evenI, oddI), table + 2 * start);
      storeTurned(out + 3 * run, f32x4.sub(acR, bdI), f32x4.add(acI, bdR), table + 3 * start);
    }
  }
}

/** Transforms the first of two buffers at `work`, and returns the one that holds the result. */
function fourier(work: usize, length: i32, table: usize): usize {
  const bytes = length * ELEMENT;
  let from = work;
  let to = work + bytes;
  for (let left = length, run = ELEMENT; left > 1;) {
    const radix = left % 4 === 0 ? 4 : left % 2 === 0 ? 2 : 3;
    if (radix === 4) radix4(from, to, bytes / 4, run, table);
    else if (radix === 2) radix2(from, to, bytes / 2, run, table);
    else radix3(from, to, bytes / 3, run, table);
    left /= radix;
    run *= radix;
    const filled = to;
    to = from;
    from = filled;
  }
  return from;
}

/** In place, `X[k] = 2 * sum of x[n] * cos(pi * k * (n + 1/2) / length)`. Elements are `step` bytes apart. */
export function cosineTransform(data: usize, step: usize, length: i32, table: usize, work: usize): void {
  for (let n = 0; n < length; n++) {
    const from = data + n * step;
    storeElement(
      work + (n & 1 ? length - 1 - (n >> 1) : n >> 1) * ELEMENT,
      v128.load(from),
      v128.load(from, 16),
    );
  }
  const spectrum = fourier(work, length, table);
  for (let k = 0; k < length; k++) {
    const a = spectrum + k * ELEMENT;
    const b = spectrum + (k === 0 ? 0 : length - k) * ELEMENT;
    const cosine = v128.load32_splat(table + (k << 3));
    const sine = v128.load32_splat(table + (k << 3), 4);
    const real = addProduct(
      f32x4.mul(f32x4.add(v128.load(a), v128.load(b)), cosine),
      f32x4.sub(v128.load(a, 16), v128.load(b, 16)),
      sine,
    );
    const imaginary = addProduct(
      f32x4.mul(f32x4.add(v128.load(a, 16), v128.load(b, 16)), cosine),
      f32x4.sub(v128.load(b), v128.load(a)),
      sine,
    );
    storeElement(data + k * step, real, imaginary);
  }
}

/** In place, `x[n] = X[0] + 2 * sum from k = 1 of X[k] * cos(pi * k * (n + 1/2) / length)`, or with sines and no X[0]. */
export function sumWaves(
  data: usize,
  step: usize,
  length: i32,
  table: usize,
  work: usize,
  sines: bool,
): void {
  const zero = f32x4.splat(0);
  storeElement(work, sines ? zero : v128.load(data), sines ? zero : v128.load(data, 16));
  for (let k = 1; k < length; k++) {
    const a = data + (sines ? length - k : k) * step;
    const b = data + (sines ? k : length - k) * step;
    const real = f32x4.add(v128.load(a), v128.load(b, 16));
    const imaginary = f32x4.sub(v128.load(a, 16), v128.load(b));
    storeTurned(work + k * ELEMENT, real, imaginary, table + ((4 * length - k) << 3));
  }
  const waves = fourier(work, length, table);
  const oddSign = sines ? f32x4.splat(-0.0) : zero;
  for (let half = 0; 2 * half < length; half++) {
    const even = waves + (half === 0 ? 0 : length - half) * ELEMENT;
    const odd = waves + (half + 1) * ELEMENT;
    const to = data + 2 * half * step;
    storeElement(to, v128.load(even), v128.load(even, 16));
    storeElement(to + step, v128.xor(v128.load(odd), oddSign), v128.xor(v128.load(odd, 16), oddSign));
  }
}
