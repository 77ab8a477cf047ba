// Preconditioned conjugate gradient on one row's normal equations, in float32, from its last factor.
//
//     A = D + Σ w y yᵀ,   D = base + μ        M = D + (Σ w) · typical
//
// The factors come rotated onto their principal axes. There Yᵀ Y is the diagonal `base`, which is 0 for
// explicit feedback, and the diagonal M is close to A. Applying A is one pass over the rated factors.
import { at, clear } from '../shared/memory';
import { dot } from '../shared/vector';
import { columns, count, factorOf, factors, matrix, ratings, width } from './problem';

/** The squared relative error at which x is as exact as float32 holds it. */
const EXACT: f32 = 1e-14;
/** Below this squared length, the squared error would underflow. */
const SMALLEST: f32 = 1e-20;
/** The updated gradient has rounding errors of the start's size, so a far smaller x starts again. */
const MOST_SHRINKING: f32 = 16;

/** What `iterateOnHost` returns when the host has no faster kernel. */
const DECLINED = -2;

/** Has the host do `iterate`, with the same bits. */
// prettier-ignore
declare function iterateOnHost(
  width: i32, count: i32, columns: usize, ratings: usize, factors: usize,
  x: usize, limit: i32, work: usize, implicit: bool, alphaBits: i32,
): i32;

let implicit = false;
let alpha: f32 = 0;
let base: usize = 0;
let typical: usize = 0;

/** `typical` is the mean square of a rated factor, along each axis. */
export function openAxes(isImplicit: bool, confidence: f64, bases: usize, typicals: usize): void {
  implicit = isImplicit;
  alpha = <f32>confidence;
  base = bases;
  typical = typicals;
}

/**
 * Improves `x` in place. Returns the steps after which it was exact, `limit + 1` if it is not exact
 * yet, or -1 if the numbers left the range of float32.
 */
export function improve(x: usize, limit: i32, regParam: f64): i32 {
  const bytes = <usize>width * 4;
  if (fillDiagonals(regParam, matrix, matrix + bytes) == 0) {
    clear(x, bytes);
    return 0;
  }
  // prettier-ignore
  const steps = iterateOnHost(
    width, count, columns, ratings, factors, x, limit, matrix, implicit, reinterpret<i32>(alpha),
  );
  return steps == DECLINED ? iterate(x, limit, matrix) : steps;
}

/** `diagonal` is followed by the inverse of M, and by room for three more vectors. */
function iterate(x: usize, limit: i32, diagonal: usize): i32 {
  const bytes = <usize>width * 4;
  const inverse = diagonal + bytes;
  const gradient = inverse + bytes;
  const direction = gradient + bytes;
  const product = direction + bytes;
  apply(x, diagonal, gradient, true);
  let startSize = dot<f32>(width, x, x);
  let last: f32 = 0;
  for (let steps = 0; steps <= limit; steps++) {
    // A is at least D, so the error is at most gradient / D.
    // prettier-ignore
    let norms = f32x4.splat(0), errors = norms, sizes = norms;
    for (let p: usize = 0; p < bytes; p += 16) {
      const slope = v128.load(gradient + p);
      const error = f32x4.div(slope, v128.load(diagonal + p));
      norms = plus(norms, slope, f32x4.mul(slope, v128.load(inverse + p)));
      errors = plus(errors, error, error);
      sizes = plus(sizes, v128.load(x + p), v128.load(x + p));
    }
    const totals = addPairs(addPairs(norms, errors), addPairs(sizes, sizes));
    const norm = f32x4.extract_lane(totals, 0);
    const size = f32x4.extract_lane(totals, 2);
    if (!isFinite(norm + size)) return -1;
    if (f32x4.extract_lane(totals, 1) <= EXACT * size) {
      if (size < SMALLEST) return -1;
      if (startSize <= MOST_SHRINKING * size) return steps;
      apply(x, diagonal, gradient, true);
      startSize = size;
      last = 0;
      continue;
    }
    if (steps == limit) break;

    const kept = f32x4.splat(norm / last);
    for (let p: usize = 0; p < bytes; p += 16) {
      const fresh = f32x4.mul(v128.load(gradient + p), v128.load(inverse + p));
      v128.store(direction + p, last ? plus(fresh, kept, v128.load(direction + p)) : fresh);
    }
    apply(direction, diagonal, product, false);
    const curvature = inline.always(dot<f32>(width, direction, product));
    if (!isFinite(curvature)) return -1;
    if (!(curvature > 0 && norm > 0)) break;
    const length = f32x4.splat(-norm / curvature);
    for (let p: usize = 0; p < bytes; p += 16) {
      v128.store(x + p, plus(v128.load(x + p), length, v128.load(direction + p)));
      v128.store(gradient + p, plus(v128.load(gradient + p), length, v128.load(product + p)));
    }
    last = norm;
  }
  return limit + 1;
}

function plus(a: v128, scale: v128, b: v128): v128 {
  return f32x4.add(a, f32x4.mul(scale, b));
}

/** Writes D, and the inverse of M. Returns how many ratings add to b. */
function fillDiagonals(regParam: f64, diagonal: usize, inverse: usize): i32 {
  let penalised = implicit ? 0 : count;
  let weight = <f32>penalised;
  if (implicit) {
    // prettier-ignore
    let positives = i32x4.splat(0), magnitudes = positives;
    for (let first = 0; first < count; first += 4) {
      const present = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - first));
      const rating = v128.and(v128.load(at<f32>(ratings, first)), present);
      positives = i32x4.sub(positives, f32x4.gt(rating, f32x4.splat(0)));
      magnitudes = f32x4.add(magnitudes, f32x4.abs(rating));
    }
    positives = i32x4.add(positives, i32x4.shuffle(positives, positives, 2, 3, 0, 1));
    penalised = i32x4.extract_lane(positives, 0) + i32x4.extract_lane(positives, 1);
    magnitudes = addPairs(magnitudes, magnitudes);
    weight = alpha * f32x4.extract_lane(addPairs(magnitudes, magnitudes), 0);
  }
  const ridge = f32x4.splat(<f32>(regParam * penalised));
  for (let p: usize = 0; p < <usize>width * 4; p += 16) {
    const d = f32x4.add(v128.load(base + p), ridge);
    const m = plus(d, f32x4.splat(weight), v128.load(typical + p));
    v128.store(diagonal + p, d);
    v128.store(inverse + p, v128.and(f32x4.div(f32x4.splat(1), m), f32x4.gt(m, f32x4.splat(0))));
  }
  return penalised;
}

/** out = A v, or A v − b. */
function apply(v: usize, diagonal: usize, out: usize, lessB: bool): void {
  const bytes = <usize>width * 4;
  for (let p: usize = 0; p < bytes; p += 16) {
    v128.store(out + p, f32x4.mul(v128.load(diagonal + p), v128.load(v + p)));
  }
  for (let first = 0; first < count; first += 4) {
    // Lanes past the last rating repeat it, and get no weight.
    const y0 = factorOf(first);
    const y1 = factorOf(min(first + 1, count - 1));
    const y2 = factorOf(min(first + 2, count - 1));
    const y3 = factorOf(min(first + 3, count - 1));
    const present = i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(count - first));
    const rating = v128.load(at<f32>(ratings, first));
    let weights = inline.always(dotFour(v, y0, y1, y2, y3, bytes));
    let targets = rating;
    if (implicit) {
      const confidence = f32x4.mul(f32x4.splat(alpha), f32x4.abs(rating));
      weights = f32x4.mul(weights, confidence);
      targets = v128.and(f32x4.add(confidence, f32x4.splat(1)), f32x4.gt(rating, f32x4.splat(0)));
    }
    if (lessB) weights = f32x4.sub(weights, targets);
    inline.always(addFour(v128.and(weights, present), y0, y1, y2, y3, out, bytes));
  }
}

/** The dot products of v with four rows, one in each lane. */
function dotFour(v: usize, y0: usize, y1: usize, y2: usize, y3: usize, bytes: usize): v128 {
  // Two sums for each row, as the halves of one native vector.
  // prettier-ignore
  let s0 = f32x4.splat(0), s1 = s0, s2 = s0, s3 = s0, t0 = s0, t1 = s0, t2 = s0, t3 = s0;
  for (let p: usize = 0; p < bytes; p += 32) {
    let part = v128.load(v + p);
    s0 = plus(s0, part, v128.load(y0 + p));
    s1 = plus(s1, part, v128.load(y1 + p));
    s2 = plus(s2, part, v128.load(y2 + p));
    s3 = plus(s3, part, v128.load(y3 + p));
    if (p + 16 == bytes) break;
    part = v128.load(v + p, 16);
    t0 = plus(t0, part, v128.load(y0 + p, 16));
    t1 = plus(t1, part, v128.load(y1 + p, 16));
    t2 = plus(t2, part, v128.load(y2 + p, 16));
    t3 = plus(t3, part, v128.load(y3 + p, 16));
  }
  const low = inline.always(addPairs(f32x4.add(s0, t0), f32x4.add(s1, t1)));
  const high = inline.always(addPairs(f32x4.add(s2, t2), f32x4.add(s3, t3)));
  return inline.always(addPairs(low, high));
}

function addPairs(a: v128, b: v128): v128 {
  return f32x4.add(v128.shuffle<f32>(a, b, 0, 2, 4, 6), v128.shuffle<f32>(a, b, 1, 3, 5, 7));
}

/** Adds four rows to `out`, each times its lane of `weights`. */
// prettier-ignore
function addFour(
  weights: v128, y0: usize, y1: usize, y2: usize, y3: usize, out: usize, bytes: usize,
): void {
  const w0 = v128.shuffle<f32>(weights, weights, 0, 0, 0, 0);
  const w1 = v128.shuffle<f32>(weights, weights, 1, 1, 1, 1);
  const w2 = v128.shuffle<f32>(weights, weights, 2, 2, 2, 2);
  const w3 = v128.shuffle<f32>(weights, weights, 3, 3, 3, 3);
  for (let p: usize = 0; p < bytes; p += 16) {
    const low = f32x4.add(f32x4.mul(w0, v128.load(y0 + p)), f32x4.mul(w1, v128.load(y1 + p)));
    const high = f32x4.add(f32x4.mul(w2, v128.load(y2 + p)), f32x4.mul(w3, v128.load(y3 + p)));
    v128.store(out + p, f32x4.add(v128.load(out + p), f32x4.add(low, high)));
  }
}
