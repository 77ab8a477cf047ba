// Splits text into tokens, hashes them as Spark does, and counts a document's hashes. Where a
// token ends and how two hashes compare are things that the processor cannot predict, so neither is a
// branch here.
import { at, get, set } from './shared/memory';
import { replaceCharacters, TABLE_POINTS } from './terms/unicode';

const SEED: u32 = 42;

function scramble(word: u32): u32 {
  return rotl<u32>(word * 0xcc9e2d51, 15) * 0x1b873593;
}

function mixWord(state: u32, word: u32): u32 {
  return rotl<u32>(state ^ inline.always(scramble(word)), 13) * 5 + 0xe6546b64;
}

/** MurmurHash3 of a token, which three readable bytes follow. */
function hashOf(token: usize, length: u32): i32 {
  let state = select<u32>(inline.always(mixWord(SEED, load<u32>(token))), SEED, length >= 4);
  const tail = token + (length & ~3);
  for (let p = token + 4; p < tail; p += 4) state = inline.always(mixWord(state, load<u32>(p)));
  state ^= inline.always(scramble(load<u32>(tail) & ((1 << (8 * (length & 3))) - 1))) ^ length;
  state = (state ^ (state >> 16)) * 0x85ebca6b;
  state = (state ^ (state >> 13)) * 0xc2b2ae35;
  return <i32>(state ^ (state >> 16));
}

/** Puts the ASCII letters of `length` bytes, rounded up to 16, in lower case. */
export function lowerAscii(text: usize, length: usize): void {
  for (const end = text + length; text < end; text += 16) {
    const bytes = v128.load(text);
    const isUpper = i8x16.lt_u(i8x16.sub(bytes, i8x16.splat(0x41)), i8x16.splat(26));
    v128.store(text, v128.or(bytes, v128.and(isUpper, i8x16.splat(0x20))));
  }
}

/** A bit for each of 16 bytes. Bit h of byte l in `separators` stands for the character 16 h + l. */
function separatorBits(bytes: v128, separators: v128): u64 {
  const rows = i8x16.swizzle(separators, v128.and(bytes, i8x16.splat(15)));
  const columns = i8x16.swizzle(i64x2(0x8040201008040201, 0), i8x16.shr_u(bytes, 4));
  return <u64>i8x16.bitmask(i8x16.ne(v128.and(rows, columns), i8x16.splat(0)));
}

/**
 * Writes the hash of each token of a text, which 64 readable bytes follow. Gives their number, or −1 if
 * the text `mustBeAscii` and is not. As in Java, empty tokens at the end do not count, unless the text is empty.
 */
// prettier-ignore
function hashTokens(
  text: usize, end: usize, separators: usize, minLength: u32, mustBeAscii: bool, hashes: usize,
): i32 {
  const table = v128.load(separators);
  let count = 0;
  let kept = <i32>(text == end && minLength == 0);
  for (let window = text, token = text; window <= end; window += 64) {
    let ends: u64 = 0;
    let foreign: u64 = 0;
    for (let p: usize = 0; p < 64; p += 16) {
      const bytes = v128.load(window + p);
      ends |= inline.always(separatorBits(bytes, table)) << p;
      foreign |= (<u64>i8x16.bitmask(bytes)) << p;
    }
    const last = select<u64>((<u64>1) << (end - window), 0, end - window < 64);
    if (mustBeAscii && foreign & (last - 1)) return -1;
    for (ends = (ends & (last - 1)) | last; ends; ends &= ends - 1) {
      const tokenEnd = window + <usize>ctz(ends);
      const length = <u32>(tokenEnd - token);
      set<i32>(hashes, count, inline.always(hashOf(token, length)));
      count += <i32>(length >= minLength);
      kept = select<i32>(count, kept, length >= max<u32>(minLength, 1));
      token = tokenEnd + 1;
    }
  }
  return kept;
}

/** Replaces `count` hashes, rounded up to 4, by their buckets among `size`. */
function toBuckets(count: i32, hashes: usize, size: i32): void {
  if (size & (size - 1)) {
    for (let k = 0; k < count; k++) {
      const remainder = get<i32>(hashes, k) % size;
      set<i32>(hashes, k, remainder + (size & (remainder >> 31)));
    }
    return;
  }
  for (let p = hashes; p < at<i32>(hashes, count); p += 16) {
    v128.store(p, v128.and(v128.load(p), i32x4.splat(size - 1)));
  }
}

/**
 * Replaces `count` buckets by the distinct ones, ascending, writes how often each occurs, and gives
 * their number. A bucket's place is the number of smaller ones, so the work grows with the square of
 * `count`. `scratch` holds three times `count + 8` integers.
 */
function tally(count: i32, buckets: usize, counts: usize, scratch: usize): i32 {
  const bytes = <usize>count * 4;
  const places = scratch;
  const sorted = places + bytes + 32;
  const repeats = sorted + bytes + 32;
  const zero = i32x4.splat(0);
  for (let p: usize = 0; p < bytes; p += 32) {
    const left = v128.load(buckets + p);
    const right = v128.load(buckets + p, 16);
    let leftPlaces = zero;
    let rightPlaces = zero;
    for (let other = buckets; other < buckets + bytes; other += 4) {
      const bucket = v128.load32_splat(other);
      leftPlaces = i32x4.sub(leftPlaces, i32x4.gt_s(left, bucket));
      rightPlaces = i32x4.sub(rightPlaces, i32x4.gt_s(right, bucket));
    }
    v128.store(places + p, leftPlaces);
    v128.store(places + p, rightPlaces, 16);
    v128.store(repeats + p, zero);
    v128.store(repeats + p, zero, 16);
  }
  for (let k = 0; k < count; k++) {
    const place = get<i32>(places, k);
    set<i32>(sorted, place, get<i32>(buckets, k));
    set<i32>(repeats, place, get<i32>(repeats, place) + 1);
  }
  let distinct = 0;
  for (let place = 0; place < count; place++) {
    const times = get<i32>(repeats, place);
    set<i32>(buckets, distinct, get<i32>(sorted, place));
    set<f64>(counts, distinct, <f64>times);
    distinct += <i32>(times > 0);
  }
  return distinct;
}

/** Past this many tokens, sorting a document is quicker than comparing all its pairs. */
const MAX_TALLIED = 512;

export function tablePoints(): u32 {
  return TABLE_POINTS;
}

export function tallyScratchBytes(): usize {
  return 3 * 4 * (MAX_TALLIED + 8);
}

/**
 * Counts the buckets of the texts from `row` to `end` into sparse rows. Gives the first row that it
 * leaves to the caller, or `end`. The first of `reasons` then is what `replaceCharacters` gave, and
 * if that is 0, the second is the number of the row's buckets, which are too many to sort here.
 */
// prettier-ignore
export function countRows(
  row: i32, end: i32, text: usize, starts: usize, separators: usize, minLength: u32, size: i32,
  offsets: usize, indices: usize, counts: usize, scratch: usize, table: usize, reasons: usize,
): i32 {
  for (; row < end; row++) {
    const first = get<i32>(offsets, row);
    const buckets = at<i32>(indices, first);
    const from = text + get<u32>(starts, row), to = text + get<u32>(starts, row + 1);
    let count = hashTokens(from, to, separators, minLength, true, buckets);
    const obstacle = count < 0 ? replaceCharacters(from, to, table) : 0;
    if (count < 0 && !obstacle) count = hashTokens(from, to, separators, minLength, false, buckets);
    if (count > 0) toBuckets(count, buckets, size);
    if (obstacle || count > MAX_TALLIED) {
      set<i32>(reasons, 0, obstacle);
      set<i32>(reasons, 1, count);
      break;
    }
    set<i32>(offsets, row + 1, first + tally(count, buckets, at<f64>(counts, first), scratch));
  }
  return row;
}
