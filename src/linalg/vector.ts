import { ParamError } from '../errors.js';
import { binarySearch, indexRange, type NumberArray } from '../support/arrays.js';
import { describeValue } from '../support/messages.js';
import { checkCount, isPlainObject } from '../support/options.js';
import { portable } from '../support/portable.js';
import { checkAscending, checkIndex, checkSameSize, toFloat64Array } from './checks.js';

/** A dense or sparse vector of doubles. */
export type Vector = DenseVector | SparseVector;

/** A vector, or a plain or typed array that stands for a dense one. */
export type VectorLike = Vector | readonly number[] | NumberArray;

/** A sparse vector's entries: pairs of an index and a value, a Map, or an object keyed by index. */
export type SparseEntries = Iterable<readonly [number, number]> | Readonly<Record<number, number>>;

/** What dense and sparse vectors share. Vectors are immutable: do not write to `values`. */
export abstract class BaseVector {
  /** The number of entries, zeros included. */
  abstract readonly size: number;
  /** The stored entries. */
  abstract readonly values: Float64Array;

  /** The entry at `index`. */
  abstract get(index: number): number;
  /** The same entries as a dense vector. */
  abstract toDense(): DenseVector;
  /** The position of stored entry `k`. */
  protected abstract positionOf(k: number): number;

  /** All entries, as a new plain array. */
  toArray(): number[] {
    return Array.from(this.toDense().values);
  }

  /** The number of stored entries. */
  numActives(): number {
    return this.values.length;
  }

  /** The number of entries that are not zero. */
  numNonzeros(): number {
    let count = 0;
    for (let k = 0; k < this.values.length; k++) if (this.values[k] !== 0) count++;
    return count;
  }

  /** Calls `visit` for each stored entry, in order. */
  foreachActive(visit: (index: number, value: number) => void): void {
    for (let k = 0; k < this.values.length; k++) visit(this.positionOf(k), this.values[k]);
  }

  /** The entries that are not zero, as a sparse vector. */
  toSparse(): SparseVector {
    const indices = new Int32Array(this.numNonzeros());
    const values = new Float64Array(indices.length);
    keepNonzeros(this.values, indices, values);
    for (let k = 0; k < indices.length; k++) indices[k] = this.positionOf(indices[k]);
    return new SparseVector(this.size, indices, values);
  }

  /** Whichever of the dense and sparse forms takes less room. */
  compressed(): Vector {
    return isBetterSparse(this.numNonzeros(), this.size) ? this.toSparse() : this.toDense();
  }

  /** The dot product. */
  dot(other: VectorLike): number {
    const that = asVector(other);
    checkSameSize('dot', this.size, that.size);
    let total = 0;
    if (that instanceof DenseVector) {
      for (let k = 0; k < this.values.length; k++) {
        total += this.values[k] * that.values[this.positionOf(k)];
      }
    } else {
      for (let k = 0; k < that.values.length; k++) {
        total += that.values[k] * this.get(that.indices[k]);
      }
    }
    return total;
  }

  /** The p-norm, for `p` from 1 to Infinity. */
  norm(p = 2): number {
    if (!(p >= 1)) throw new ParamError(`A norm needs p ≥ 1, but got ${describeValue(p)}.`);
    let total = 0;
    for (const value of this.values) {
      if (p === Infinity) total = Math.max(total, Math.abs(value));
      else total += p === 2 ? value * value : Math.abs(value) ** p;
    }
    if (p === Infinity) return total;
    return p === 2 ? Math.sqrt(total) : total ** (1 / p);
  }

  /** The squared Euclidean distance, from direct differences. */
  squaredDistance(other: VectorLike): number {
    const that = asVector(other);
    checkSameSize('squaredDistance', this.size, that.size);
    let total = 0;
    this.forEachPair(that, (a, b) => (total += (a - b) * (a - b)));
    return total;
  }

  /** Whether the entries are the same, however they are stored. */
  equals(other: VectorLike): boolean {
    const that = asVector(other);
    let same = this.size === that.size;
    if (same) this.forEachPair(that, (a, b) => (same &&= a === b));
    return same;
  }

  /** The position of the first largest entry, or -1 for an empty vector. */
  argmax(): number {
    const { values } = this;
    let best = 0;
    for (let k = 1; k < values.length; k++) if (values[k] > values[best]) best = k;
    if (values.length === this.size) return this.size === 0 ? -1 : best;
    if (values[best] > 0) return this.positionOf(best);
    let firstZero = 0;
    while (this.get(firstZero) !== 0) firstZero++;
    return firstZero;
  }

  /** Visits the two entries at each position that either vector stores. */
  private forEachPair(that: BaseVector, visit: (a: number, b: number) => void): void {
    for (let k = 0, l = 0; k < this.values.length || l < that.values.length;) {
      const here = k < this.values.length ? this.positionOf(k) : Infinity;
      const there = l < that.values.length ? that.positionOf(l) : Infinity;
      visit(here <= there ? this.values[k++] : 0, there <= here ? that.values[l++] : 0);
    }
  }
}

/** A vector that stores every entry. Make one with `Vectors.dense`. */
export class DenseVector extends BaseVector {
  static {
    portable(this, import.meta.url);
  }

  /** Wraps `values` without copying or checking them. */
  constructor(
    /** Every entry. Do not write to it. */
    readonly values: Float64Array,
  ) {
    super();
  }

  get size(): number {
    return this.values.length;
  }

  get(index: number): number {
    checkIndex('index', index, this.size);
    return this.values[index];
  }

  toDense(): DenseVector {
    return this;
  }

  /** A plain array. */
  toJSON(): number[] {
    return this.toArray();
  }

  override toString(): string {
    return `[${this.values.join(',')}]`;
  }

  protected positionOf(k: number): number {
    return k;
  }
}

/** A vector that stores some entries, the rest being zero. Make one with `Vectors.sparse`. */
export class SparseVector extends BaseVector {
  static {
    portable(this, import.meta.url);
  }

  /** Wraps ascending `indices` and their `values` without copying or checking them. */
  constructor(
    /** How many entries it has, zeros included. */
    readonly size: number,
    /** The positions of the stored entries, ascending. */
    readonly indices: Int32Array,
    /** The stored entries. Do not write to it. */
    readonly values: Float64Array,
  ) {
    super();
  }

  get(index: number): number {
    checkIndex('index', index, this.size);
    const k = binarySearch(this.indices, index);
    return k < 0 ? 0 : this.values[k];
  }

  toDense(): DenseVector {
    const values = new Float64Array(this.size);
    for (let k = 0; k < this.indices.length; k++) values[this.indices[k]] = this.values[k];
    return new DenseVector(values);
  }

  /** The size, and the indices and values as plain arrays. */
  toJSON(): Record<'size', number> & Record<'indices' | 'values', number[]> {
    return { size: this.size, indices: Array.from(this.indices), values: Array.from(this.values) };
  }

  override toString(): string {
    return `(${this.size},[${this.indices.join(',')}],[${this.values.join(',')}])`;
  }

  protected positionOf(k: number): number {
    return this.indices[k];
  }
}

/** Spark's rule for when the sparse form is the smaller one. */
export const isBetterSparse = (nonzeros: number, size: number): boolean =>
  1.5 * nonzeros + 2 < size;

/** Whether `value` is a dense or sparse vector. */
export const isVector = (value: unknown): value is Vector => value instanceof BaseVector;

/** `value` itself if it is a vector, and otherwise a dense vector that may share its memory. */
export function asVector(value: VectorLike): Vector {
  if (isVector(value)) return value;
  return new DenseVector(value instanceof Float64Array ? value : toFloat64Array('vector', value));
}

/** Makes and compares vectors. */
export const Vectors = {
  /** A dense vector with a copy of `values`. */
  dense(values: VectorLike): DenseVector {
    return isVector(values) ? values.toDense() : new DenseVector(toFloat64Array('vector', values));
  },

  /**
   * A sparse vector, from strictly ascending indices and their values, or from entries in any order:
   * `sparse(4, [0, 3], [1, -2])`, `sparse(4, [[0, 1], [3, -2]])` or `sparse(4, { 0: 1, 3: -2 })`.
   */
  sparse(
    size: number,
    ...contents: [indices: ArrayLike<number>, values: ArrayLike<number>] | [entries: SparseEntries]
  ): SparseVector {
    checkCount('The size of a sparse vector', size);
    const [indices, values] = contents.length === 2 ? contents : unzipEntries(contents[0]);
    const positions = toFloat64Array('list of indices', indices);
    const entries = toFloat64Array('vector', values);
    checkSameSize('Vectors.sparse, for its indices and values,', positions.length, entries.length);
    checkAscending(positions, size);
    return new SparseVector(size, Int32Array.from(positions), entries);
  },

  /** A dense vector of zeros. */
  zeros(size: number): DenseVector {
    checkCount('The size of a vector', size);
    return new DenseVector(new Float64Array(size));
  },

  /** The p-norm of `vector`. */
  norm(vector: VectorLike, p: number): number {
    return asVector(vector).norm(p);
  },

  /** The squared Euclidean distance. */
  squaredDistance(a: VectorLike, b: VectorLike): number {
    return asVector(a).squaredDistance(b);
  },
};

function unzipEntries(entries: SparseEntries): [number[], number[]] {
  const pairs: unknown[] | undefined = isPlainObject(entries)
    ? Object.entries(entries).map(([index, value]) => [Number(index), value])
    : Symbol.iterator in Object(entries)
      ? [...(entries as Iterable<unknown>)]
      : undefined;
  const isPair = (pair: unknown): pair is [number, number] =>
    Array.isArray(pair) && pair.length === 2;
  if (!pairs?.every(isPair)) {
    throw new ParamError(
      `Vectors.sparse takes indices and values, or [index, value] pairs, but got only ${describeValue(entries)}.`,
    );
  }
  const sorted = pairs.toSorted(([a], [b]) => a - b);
  return [sorted.map(([index]) => index), sorted.map(([, value]) => value)];
}

/** The positions of a vector's stored entries. */
export const activeIndices = (vector: Vector): Int32Array =>
  vector instanceof SparseVector ? vector.indices : indexRange(0, vector.size);

/** Writes the places and the values of the entries that are not zero. */
function keepNonzeros(entries: Float64Array, places: Int32Array, values: Float64Array): void {
  for (let k = 0, kept = 0; k < entries.length; k++) {
    if (entries[k] === 0) continue;
    places[kept] = k;
    values[kept++] = entries[k];
  }
}
