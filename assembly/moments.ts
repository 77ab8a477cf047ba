// Column statistics of dense rows, by Welford's update. A mean is kept as `origin + offset`, where
// the origin is a row of the data, so that a large common offset costs no digits.
//
// Loops take columns in pairs. With an odd count, the last lane reads one entry past the row, and
// lands in padding that nobody looks at. An address of 0 stands for an array that is not wanted.
import { at, get, padded, set } from './shared/memory';
import { multiplyPanelsUpper } from './shared/products';

function weightOf(weights: usize, row: i32): f64 {
  return weights ? get<f64>(weights, row) : 1;
}

function add(address: usize, lanes: v128): void {
  v128.store(address, f64x2.add(v128.load(address), lanes));
}

/** The distance of `x` from the mean so far, which then moves `share` of the way towards it. */
function advanceMean(x: v128, origin: usize, offset: usize, share: v128): v128 {
  const before = v128.load(offset);
  const delta = f64x2.sub(f64x2.sub(x, v128.load(origin)), before);
  v128.store(offset, f64x2.add(before, f64x2.mul(share, delta)));
  return delta;
}

/**
 * Welford's update for four rows of weight 1 at once, which reads and writes each statistic once. The
 * earlier rows must weigh 4 or more, so that the subtraction loses no more than one bit.
 */
// prettier-ignore
function addFourRows(
  bytes: usize, x: usize, total: f64,
  origin: usize, offset: usize, squares: usize, low: usize, high: usize,
): void {
  const share = f64x2.splat(1 / (total + 4));
  for (let j: usize = 0; j < bytes; j += 16, x += 16) {
    let a = v128.load(x), b = v128.load(x + bytes);
    let c = v128.load(x + 2 * bytes), d = v128.load(x + 3 * bytes);
    if (low) {
      const least = f64x2.pmin(f64x2.pmin(a, b), f64x2.pmin(c, d));
      const most = f64x2.pmax(f64x2.pmax(a, b), f64x2.pmax(c, d));
      v128.store(low + j, f64x2.pmin(v128.load(low + j), least));
      v128.store(high + j, f64x2.pmax(v128.load(high + j), most));
    }
    const start = v128.load(origin + j), before = v128.load(offset + j);
    a = f64x2.sub(f64x2.sub(a, start), before);
    b = f64x2.sub(f64x2.sub(b, start), before);
    c = f64x2.sub(f64x2.sub(c, start), before);
    d = f64x2.sub(f64x2.sub(d, start), before);
    const sum = f64x2.add(f64x2.add(a, b), f64x2.add(c, d));
    const shift = f64x2.mul(share, sum);
    v128.store(offset + j, f64x2.add(before, shift));
    if (!squares) continue;
    const ab = f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b));
    const cd = f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d));
    inline.always(add(squares + j, f64x2.sub(f64x2.add(ab, cd), f64x2.mul(shift, sum))));
  }
}

/** Has the host do `addFourRows` for `groups` in turn, with the same bits. False if it has no faster kernel. */
// prettier-ignore
declare function addFoursOnHost(
  groups: i32, n: i32, x: usize, total: u32,
  origin: usize, offset: usize, squares: usize, low: usize, high: usize,
): bool;

/** Adds m rows of n to the statistics of earlier rows that weigh `total`. Gives the new total. */
// prettier-ignore
export function addMoments(
  m: i32, n: i32, x: usize, weights: usize, total: f64,
  origin: usize, offset: usize, squares: usize,
  low: usize, high: usize, nonzeros: usize, magnitudes: usize,
): f64 {
  const bytes = <usize>n * 8;
  const inFours = !(weights | nonzeros | magnitudes);
  for (let row = 0; row < m; row++, x += bytes) {
    const groups = inFours && total >= 4 ? (m - row) >> 2 : 0;
    const isDone =
      groups > 0 && addFoursOnHost(groups, n, x, <u32>total, origin, offset, squares, low, high);
    for (let group = 0; group < groups; group++, row += 4, x += 4 * bytes, total += 4) {
      if (!isDone) addFourRows(bytes, x, total, origin, offset, squares, low, high);
    }
    if (row == m) break;
    const weight = weightOf(weights, row);
    const share = weight > 0 ? weight / (total + weight) : 0;
    const shares = f64x2.splat(share);
    const gain = f64x2.splat(total * share);
    total += weight;
    // A row without weight still passes through the mean, so that a NaN in it shows.
    const extremes = low != 0 && weight > 0;
    for (let j: usize = 0; j < bytes; j += 16) {
      const value = v128.load(x + j);
      const delta = inline.always(advanceMean(value, origin + j, offset + j, shares));
      if (squares) inline.always(add(squares + j, f64x2.mul(f64x2.mul(gain, delta), delta)));
      if (extremes) {
        v128.store(low + j, f64x2.pmin(v128.load(low + j), value));
        v128.store(high + j, f64x2.pmax(v128.load(high + j), value));
      }
    }
    if (nonzeros && weight > 0) {
      for (let j: usize = 0; j < bytes; j += 16) {
        const isNonzero = f64x2.ne(v128.load(x + j), f64x2.splat(0));
        inline.always(add(nonzeros + j, v128.and(isNonzero, f64x2.splat(1))));
      }
    }
    if (magnitudes) {
      for (let j: usize = 0; j < bytes; j += 16) {
        const magnitude = f64x2.abs(v128.load(x + j));
        inline.always(add(magnitudes + j, f64x2.mul(f64x2.splat(weight), magnitude)));
      }
    }
  }
  return total;
}

/** Has the host do `addCentred`, with the same bits. False if it has no faster kernel. */
// prettier-ignore
declare function addCentredOnHost(
  m: i32, n: i32, x: usize, labels: usize, steps: usize,
  origin: usize, offset: usize, upper: usize, panels: usize,
): bool;

/**
 * Adds m rows of n, each followed by its label if there are labels, to the upper triangle of
 * Σ w (x − mean)(x − mean)ᵀ. Welford's update makes that a plain sum of outer products of scaled
 * deltas, so centring happens while the rows are packed. `panels` holds m rows, padded to a multiple of
 * eight for the host's sake, and 2m numbers.
 */
// prettier-ignore
export function addComoments(
  m: i32, n: i32, x: usize, labels: usize, weights: usize, total: f64,
  origin: usize, offset: usize, upper: usize, panels: usize,
): f64 {
  const steps = at<f64>(panels, m * (((labels ? n + 1 : n) + 7) & ~7));
  for (let row = 0; row < m; row++) {
    const weight = weightOf(weights, row);
    const share = weight > 0 ? weight / (total + weight) : 0;
    set<f64>(steps, 2 * row, share);
    set<f64>(steps, 2 * row + 1, sqrt(total * share));
    total += weight;
  }
  if (!addCentredOnHost(m, n, x, labels, steps, origin, offset, upper, panels)) {
    addCentred(m, n, x, labels, steps, origin, offset, upper, panels);
  }
  return total;
}

/** `steps` has two numbers for each row: its share in the mean, and the scale of its delta. */
// prettier-ignore
function addCentred(
  m: i32, n: i32, x: usize, labels: usize, steps: usize,
  origin: usize, offset: usize, upper: usize, panels: usize,
): void {
  const size = padded(labels ? n + 1 : n);
  const panelBytes = <usize>m * 32;
  for (let row = 0; row < m; row++, x = at<f64>(x, n)) {
    const shares = f64x2.splat(get<f64>(steps, 2 * row));
    const scale = f64x2.splat(get<f64>(steps, 2 * row + 1));
    let panel = panels + <usize>row * 32;
    let j: usize = 0;
    for (; j + 32 <= <usize>n * 8; j += 32, panel += panelBytes) {
      const left = inline.always(advanceMean(v128.load(x + j), origin + j, offset + j, shares));
      const right = inline.always(
        advanceMean(v128.load(x + j, 16), origin + j + 16, offset + j + 16, shares),
      );
      v128.store(panel, f64x2.mul(scale, left));
      v128.store(panel, f64x2.mul(scale, right), 16);
    }
    const label = labels ? get<f64>(labels, row) : 0;
    for (let k = n & ~3; k < size; k += 2, j += 16, panel += 16) {
      const value = f64x2(entry(x, n, label, k), entry(x, n, label, k + 1));
      const delta = inline.always(advanceMean(value, origin + j, offset + j, shares));
      v128.store(panel, f64x2.mul(scale, delta));
    }
  }
  multiplyPanelsUpper(size, m, panels, panels, upper);
}

/** Entry k of a row of n that goes on with its label and then zeros. */
function entry(x: usize, n: i32, label: f64, k: i32): f64 {
  if (k < n) return get<f64>(x, k);
  return k == n ? label : 0;
}

/** Whether none of n numbers is NaN or infinite. */
export function allFinite(n: i32, x: usize): bool {
  const end = at<f64>(x, n);
  // x − x has no bit set, unless it is NaN.
  let bits = i64x2.splat(0);
  for (; x + 16 <= end; x += 16) bits = v128.or(bits, f64x2.sub(v128.load(x), v128.load(x)));
  return !v128.any_true(bits) && (x == end || isFinite(load<f64>(x)));
}
