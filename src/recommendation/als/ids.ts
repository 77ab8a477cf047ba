import type { Batch } from '../../columns/column.js';
import { finiteDoubles, requirePresent } from '../../columns/numeric.js';
import { fromLong, valuesOf } from '../../columns/read.js';
import { isNumeric, type TypeRule } from '../../columns/types.js';
import { DataError } from '../../errors.js';
import { binarySearch, concatArrays, sum } from '../../support/arrays.js';
import { describeValue } from '../../support/messages.js';
import { derived } from '../../support/once.js';

/** A table over a range of ids pays while the range is at most this many times the ids looked up. */
const MAX_SPREAD = 16;
/** V8's limit. */
const MAX_SET_SIZE = 2 ** 24;

/** A user's or item's id. A whole number is a bigint only beyond 2^53. */
export type Id = number | bigint | string;

/** Ids of one kind. Whole numbers that doubles hold exactly stay in a typed array. */
export type Ids = Float64Array | readonly Id[];

export const ANY_IDS: TypeRule = {
  description: 'whole numbers or strings',
  test: (type) => type === 'string' || isNumeric(type),
};

/** The column type that holds ascending `ids`. */
export function idType(ids: Ids): 'int' | 'long' | 'string' {
  const [first, last] = [ids[0], ids[ids.length - 1]];
  if (typeof first === 'string' || typeof last === 'string') return 'string';
  return first >= -(2 ** 31) && last < 2 ** 31 ? 'int' : 'long';
}

/** The columns whose ids can be looked up among `ids`. */
export function idsLike(ids: Ids): TypeRule {
  return idType(ids) === 'string'
    ? { description: 'string ids, as in the fit,', test: (type) => type === 'string' }
    : { description: 'numeric ids, as in the fit,', test: isNumeric };
}

/** The id in each row of column `index`. */
export function readIds(batch: Batch, index: number): Ids {
  const column = requirePresent(batch, index);
  if (column.type === 'string') return valuesOf(column) as string[];
  const numbers = finiteDoubles(batch, index);
  for (let row = 0; row < numbers.length; row++) {
    if (Number.isSafeInteger(numbers[row])) continue;
    if (column.type === 'long') return valuesOf(column) as Id[];
    throw notAnId(numbers[row]).at({ column: batch.names[index], row });
  }
  return numbers;
}

const notAnId = (value: unknown): DataError =>
  new DataError(
    `An id must be a string or an exact whole number, but got ${describeValue(value)}.`,
  );

/** The different ids in `lists`, ascending. */
export function distinctIds(lists: readonly Ids[]): Ids {
  const numeric = lists.filter((list) => list instanceof Float64Array);
  if (numeric.length < lists.length) {
    const all = lists.flatMap((list) => Array.from<Id>(list));
    return all.sort((a, b) => (a < b ? -1 : Number(a > b))).filter((id, i) => id !== all[i - 1]);
  }
  const total = sum(numeric.map((list) => list.length));
  const range = Float64Array.of(Infinity, -Infinity);
  for (const list of numeric) widenRange(range, list);
  const [low, high] = range;
  if (total === 0) return new Float64Array(0);
  if (high - low < MAX_SPREAD * total) return distinctInRange(numeric, low, high);
  if (total > MAX_SET_SIZE) {
    const all = concatArrays(numeric).slice().sort();
    return all.filter((id, i) => id !== all[i - 1]);
  }
  const seen = new Set<number>();
  for (const list of numeric) for (let i = 0; i < list.length; i++) seen.add(list[i]);
  return Float64Array.from(seen).sort();
}

function widenRange(range: Float64Array, list: Float64Array): void {
  for (let i = 0; i < list.length; i++) {
    if (list[i] < range[0]) range[0] = list[i];
    if (list[i] > range[1]) range[1] = list[i];
  }
}

function mark(seen: Uint8Array, list: Float64Array, low: number): void {
  for (let i = 0; i < list.length; i++) seen[list[i] - low] = 1;
}

function distinctInRange(lists: readonly Float64Array[], low: number, high: number): Float64Array {
  const seen = new Uint8Array(high - low + 1);
  for (const list of lists) mark(seen, list, low);
  let count = 0;
  for (let i = 0; i < seen.length; i++) count += seen[i];
  const ids = new Float64Array(count);
  for (let i = 0, next = 0; i < seen.length; i++) if (seen[i]) ids[next++] = low + i;
  return ids;
}

/** For each whole number from the lowest id to the highest, its position or -1. */
const tableOf = derived((ids: Float64Array) => {
  const table = new Int32Array(ids[ids.length - 1] - ids[0] + 1).fill(-1);
  for (let position = 0; position < ids.length; position++)
    table[ids[position] - ids[0]] = position;
  return table;
});

/** Where each of `wanted` stands among ascending `ids`, or -1. */
export function positionsOf(ids: Ids, wanted: Ids): Int32Array {
  const positions = new Int32Array(wanted.length);
  if (ids instanceof Float64Array && wanted instanceof Float64Array) {
    const [low, high] = [ids[0], ids[ids.length - 1]];
    if (high - low < MAX_SPREAD * wanted.length) {
      const table = tableOf(ids);
      for (let i = 0; i < wanted.length; i++)
        positions[i] = wanted[i] >= low && wanted[i] <= high ? table[wanted[i] - low] : -1;
      return positions;
    }
  }
  for (let i = 0; i < wanted.length; i++) {
    positions[i] =
      i > 0 && wanted[i] === wanted[i - 1] ? positions[i - 1] : binarySearch<Id>(ids, wanted[i]);
  }
  return positions;
}

/** Where a caller's id stands among ascending `ids`, or -1. An id of the wrong kind is an error. */
export function positionOf(ids: Ids, id: unknown): number {
  if (typeof id !== 'string' && typeof id !== 'bigint' && !Number.isSafeInteger(id))
    throw notAnId(id);
  if ((typeof id === 'string') !== (typeof ids[0] === 'string')) {
    const kind = typeof id === 'string' ? 'numbers' : 'strings';
    throw new DataError(`The model's ids are ${kind}, but got ${describeValue(id)}.`);
  }
  return binarySearch(ids, typeof id === 'bigint' ? fromLong(id) : (id as Id));
}
