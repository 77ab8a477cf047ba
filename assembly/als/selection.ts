// Finds the few scores of a row that may be among a query's best.
import { at, get } from '../shared/memory';

/** The first position in `start..end` whose score is above `threshold`, or `end`. */
export function firstAbove(scores: usize, start: i32, end: i32, threshold: f32): i32 {
  const limit = f32x4.splat(threshold);
  for (; start + 16 <= end; start += 16) {
    const p = at<f32>(scores, start);
    // prettier-ignore
    const a = f32x4.gt(v128.load(p), limit), b = f32x4.gt(v128.load(p, 16), limit),
      c = f32x4.gt(v128.load(p, 32), limit), d = f32x4.gt(v128.load(p, 48), limit);
    if (!v128.any_true(v128.or(v128.or(a, b), v128.or(c, d)))) continue;
    const bytes = i8x16.narrow_i16x8_s(i16x8.narrow_i32x4_s(a, b), i16x8.narrow_i32x4_s(c, d));
    return start + ctz(i8x16.bitmask(bytes));
  }
  while (start < end && !(get<f32>(scores, start) > threshold)) start++;
  return start;
}

/** `floorOfBest` deals the scores out to so many groups. */
const GROUPS = 32;

/**
 * A number that at least `count` of the scores in `start..end` exceed, or −∞: just below the `count`-th
 * greatest of the groups' maxima. `maxima` is room for those.
 */
export function floorOfBest(scores: usize, start: i32, end: i32, count: i32, maxima: usize): f32 {
  if (count > GROUPS || end - start < GROUPS) return -Infinity;
  const none = f32x4.splat(-Infinity);
  for (let half = 0; half < GROUPS; half += 16) {
    // prettier-ignore
    let a = none, b = none, c = none, d = none;
    for (let k = start + half; k + 16 <= end; k += GROUPS) {
      const p = at<f32>(scores, k);
      a = f32x4.pmax(a, v128.load(p));
      b = f32x4.pmax(b, v128.load(p, 16));
      c = f32x4.pmax(c, v128.load(p, 32));
      d = f32x4.pmax(d, v128.load(p, 48));
    }
    const own = at<f32>(maxima, half);
    v128.store(own, a);
    v128.store(own, b, 16);
    v128.store(own, c, 32);
    v128.store(own, d, 48);
  }
  let floors = none;
  for (let group = 0; group < GROUPS; group += 4) {
    const own = v128.load(at<f32>(maxima, group));
    let atLeast = i32x4.splat(0);
    for (let other = 0; other < GROUPS; other++)
      atLeast = i32x4.sub(atLeast, f32x4.ge(v128.load32_splat(at<f32>(maxima, other)), own));
    floors = f32x4.pmax(floors, v128.bitselect(own, none, i32x4.ge_s(atLeast, i32x4.splat(count))));
  }
  floors = f32x4.pmax(floors, f32x4.shuffle(floors, floors, 2, 3, 0, 1));
  const floor = max(f32x4.extract_lane(floors, 0), f32x4.extract_lane(floors, 1));
  return isFinite(floor) ? floor - abs(floor) * <f32>1e-6 - f32.MIN_NORMAL_VALUE : -Infinity;
}
