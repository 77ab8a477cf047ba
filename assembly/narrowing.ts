// Between numbers and their codes: see src/engine/narrowing.ts. Counts are multiples of 16.

/** As in `KINDS` there. */
const enum Kind {
  Double,
  Float,
  Int,
}

/** Adding this leaves the nearest integer in the low half of a double. */
const ROUNDER: f64 = 6755399441055744;

function upperHalf(lanes: v128): v128 {
  return i64x2.shuffle(lanes, lanes, 1, 1);
}

function decoded(codes: v128, scale: v128): v128 {
  return f64x2.div(f64x2.convert_low_i32x4_s(codes), scale);
}

/** Writes each value times `scale` as an int32. False unless all of them divide back to the same bits. */
export function toCodes(count: i32, kind: Kind, values: usize, scale: f64, codes: usize): bool {
  const scales = f64x2.splat(scale);
  const rounder = f64x2.splat(ROUNDER);
  for (let p: usize = 0; p < <usize>count * 4; p += 16) {
    let low: v128, high: v128;
    if (kind == Kind.Double) {
      low = v128.load(values + 2 * p);
      high = v128.load(values + 2 * p, 16);
    } else {
      low = f64x2.promote_low_f32x4(v128.load64_zero(values + p));
      high = f64x2.promote_low_f32x4(v128.load64_zero(values + p, 8));
    }
    const left = f64x2.add(f64x2.mul(low, scales), rounder);
    const four = i32x4.shuffle(left, f64x2.add(f64x2.mul(high, scales), rounder), 0, 2, 4, 6);
    const lost = v128.xor(low, inline.always(decoded(four, scales)));
    if (
      v128.any_true(v128.or(lost, v128.xor(high, inline.always(decoded(upperHalf(four), scales)))))
    )
      return false;
    v128.store(codes + p, four);
  }
  return true;
}

/** Writes four candidates for the least code, and then four for the greatest. */
export function findRange(count: i32, codes: usize, range: usize): void {
  let least = v128.load(codes);
  let greatest = least;
  for (let p = codes; p < codes + <usize>count * 4; p += 16) {
    least = i32x4.min_s(least, v128.load(p));
    greatest = i32x4.max_s(greatest, v128.load(p));
  }
  v128.store(range, least);
  v128.store(range, greatest, 16);
}

function eightFrom(codes: usize, bases: v128): v128 {
  return i16x8.narrow_i32x4_u(
    i32x4.sub(v128.load(codes), bases),
    i32x4.sub(v128.load(codes, 16), bases),
  );
}

/** Replaces int32 codes by their distances from `base`, in one to three bytes each. */
export function shorten(count: i32, codes: usize, base: i32, width: i32): void {
  const bases = i32x4.splat(base);
  if (width == 3) {
    const lowThree = i8x16(0, 1, 2, 4, 5, 6, 8, 9, 10, 12, 13, 14, -1, -1, -1, -1);
    for (let k: usize = 0; k < <usize>count; k += 4)
      v128.store(
        codes + 3 * k,
        i8x16.swizzle(i32x4.sub(v128.load(codes + 4 * k), bases), lowThree),
      );
    return;
  }
  for (let k: usize = 0; k < <usize>count; k += 16) {
    const first = inline.always(eightFrom(codes + 4 * k, bases));
    const second = inline.always(eightFrom(codes + 4 * k + 32, bases));
    if (width == 1) {
      v128.store(codes + k, i8x16.narrow_i16x8_u(first, second));
    } else {
      v128.store(codes + 2 * k, first);
      v128.store(codes + 2 * k, second, 16);
    }
  }
}

// prettier-ignore
export function fromCodes(
  count: i32, codes: usize, width: i32, base: i32, scale: f64, kind: Kind, values: usize,
): void {
  const bases = i32x4.splat(base);
  const scales = f64x2.splat(scale);
  const inFours = i8x16(0, 1, 2, -1, 3, 4, 5, -1, 6, 7, 8, -1, 9, 10, 11, -1);
  for (let k: usize = 0; k < <usize>count; k += 4) {
    let four: v128;
    if (width == 4) four = v128.load(codes + 4 * k);
    else if (width == 3) four = i8x16.swizzle(v128.load(codes + 3 * k), inFours);
    else if (width == 2) four = v128.load16x4_u(codes + 2 * k);
    else four = i32x4.extend_low_i16x8_u(v128.load8x8_u(codes + k));
    four = i32x4.add(four, bases);
    if (kind == Kind.Int) {
      v128.store(values + 4 * k, four);
      continue;
    }
    let low = f64x2.convert_low_i32x4_s(four);
    let high = f64x2.convert_low_i32x4_s(upperHalf(four));
    if (scale != 1) {
      low = f64x2.div(low, scales);
      high = f64x2.div(high, scales);
    }
    if (kind == Kind.Double) {
      v128.store(values + 8 * k, low);
      v128.store(values + 8 * k, high, 16);
    } else {
      low = f32x4.demote_f64x2_zero(low);
      v128.store(values + 4 * k, i64x2.shuffle(low, f32x4.demote_f64x2_zero(high), 0, 2));
    }
  }
}
