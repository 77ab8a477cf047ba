// Kernels for ALS: solving a block of factors, and scoring. Factors are float32 rows of padded(rank).
import { improve, openAxes } from './als/conjugate-gradient';
import { prepareDual, solveDualUnconstrained } from './als/dual';
import { solveNonnegative } from './als/nonnegative';
import { preparePrimal, solvePrimalUnconstrained } from './als/primal';
import { openBlock, openRatings, solution, trial, widen, width } from './als/problem';
import { at, clear, get, set } from './shared/memory';
import { multiplyPanels } from './shared/products';
import { pack } from './shared/tile';

export { scratchBytes } from './als/problem';

/** The dual is the cheaper form below this many ratings per unit of rank. */
const DUAL_LIMIT = 0.9;

/**
 * Solves by factorisation each of `count` rows that is not marked `done`. Its ratings stand at
 * `offsets[row]..offsets[row + 1]` in `columns` and `ratings`. A nonnegative solve starts from what
 * `out` holds. Returns the first row that has no finite solution, or -1.
 */
// prettier-ignore
export function solveRows(
  count: i32, offsets: usize, columns: usize, ratings: usize, factors: usize,
  rank: i32, regParam: f64, nonnegative: bool, gramian: usize, alpha: f64,
  out: usize, done: usize, scratch: usize,
): i32 {
  openBlock(rank, factors, scratch);
  const dualBelow = gramian ? 0 : <f64>rank * DUAL_LIMIT;
  for (let row = 0; row < count; row++, out += <usize>width * 4) {
    if (get<u8>(done, row)) continue;
    const n = openRow(row, offsets, columns, ratings);
    const dual = <f64>n < dualBelow && prepareDual(regParam);
    if (!dual) preparePrimal(regParam, gramian, alpha);

    if (nonnegative) {
      startFrom(out);
      if (!solveNonnegative(dual) || !narrow(solution, out)) return row;
    } else if (!(dual ? solveDualUnconstrained() : solvePrimalUnconstrained()) || !narrow(trial, out)) {
      return row;
    }
  }
  return -1;
}

/** About how many steps of conjugate gradient it costs to form a system from n ratings, and factorise it. */
function stepsOfFactorisation(order: i32, n: i32): i32 {
  return (order + (order * order) / max(1, max(order, n))) / 3 + 2;
}

const FEWEST_STEPS = 8;
/** How many more steps than they save may be wasted on a block. */
const ALLOWANCE = 500;

/**
 * Improves the rows of `out` by conjugate gradient, and marks as `done` those that need no factorisation.
 * Each takes `steps`. If that is 0, a row must become exact, and sooner than a factorisation would.
 * Returns how many are done.
 */
// prettier-ignore
export function iterateRows(
  count: i32, offsets: usize, columns: usize, ratings: usize, factors: usize,
  rank: i32, regParam: f64, implicit: bool, alpha: f64, base: usize, typical: usize, steps: i32,
  out: usize, done: usize, scratch: usize,
): i32 {
  openBlock(rank, factors, scratch);
  openAxes(implicit, alpha, base, typical);
  let finished = 0;
  let credit: i64 = ALLOWANCE;
  for (let row = 0; row < count && (steps || credit > 0); row++, out += <usize>width * 4) {
    const n = openRow(row, offsets, columns, ratings);
    const limit = steps ? steps : stepsOfFactorisation(implicit ? rank : min(n, rank), n);
    if (!steps && limit < FEWEST_STEPS) continue;
    const taken = improve(out, limit, regParam);
    const isDone = taken >= 0 && (steps > 0 || taken <= limit);
    set<u8>(done, row, <u8>isDone);
    finished += <i32>isDone;
    credit += isDone ? limit - taken : -limit;
  }
  return finished;
}

function openRow(row: i32, offsets: usize, columns: usize, ratings: usize): i32 {
  const first = get<i32>(offsets, row);
  const n = get<i32>(offsets, row + 1) - first;
  openRatings(n, at<i32>(columns, first), at<f32>(ratings, first));
  return n;
}

function startFrom(guess: usize): void {
  for (let p: usize = 0; p < <usize>width * 4; p += 8) {
    v128.store(solution + 2 * p, f64x2.pmax(f64x2.splat(0), widen(guess + p)));
  }
}

/** Rounds a factor to float32, and tells whether it is finite. */
function narrow(source: usize, target: usize): bool {
  let finite = i32x4.splat(-1);
  for (let p: usize = 0; p < <usize>width * 4; p += 8) {
    const pair = f32x4.demote_f64x2_zero(v128.load(source + 2 * p));
    v128.store64_lane(target + p, pair, 0);
    finite = v128.and(finite, f32x4.le(f32x4.abs(pair), f32x4.splat(f32.MAX_VALUE)));
  }
  return i32x4.all_true(finite);
}

/** Packs `count` unpadded factors for `score`: queries in panels of 4, and candidates in panels of 8. */
export function packFactors(
  count: i32,
  rank: i32,
  factors: usize,
  panelWidth: i32,
  panels: usize,
): void {
  pack<f32, f32>(count, rank, factors, <usize>rank * 4, 4, panelWidth, panels);
}

/** The m × n dot products of packed queries and candidates. m is a multiple of 4, and n of 8. */
export function score(
  m: i32,
  n: i32,
  rank: i32,
  queries: usize,
  candidates: usize,
  scores: usize,
): void {
  clear(scores, <usize>(m * n) * 4);
  multiplyPanels<f32>(m, n, rank, queries, candidates, scores, <usize>n * 4, 0);
}

export { firstAbove, floorOfBest } from './als/selection';
