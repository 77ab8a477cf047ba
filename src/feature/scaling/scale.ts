// The arithmetic of the scalers, in Spark's order of operations.
import type { RowBlock } from '../../linalg/row-block.js';
import {
  denseRowsOf,
  rowStart,
  withoutZeros,
  withValues,
  type VectorMap,
} from '../shared/vector-map.js';

/** Multiplies each entry by its feature's factor. Sparse rows stay sparse. */
export function scaling(factors: Float64Array): VectorMap {
  const apply = (rows: RowBlock): RowBlock => withValues(rows, scaledValues(rows, factors));
  return { apply, size: factors.length, makesZeros: factors.includes(0) };
}

function scaledValues(rows: RowBlock, factors: Float64Array): Float64Array {
  const { size, values } = rows;
  const scaled = new Float64Array(values.length);
  if (rows.kind === 'sparse') {
    const { indices } = rows;
    for (let k = 0; k < scaled.length; k++) scaled[k] = values[k] * factors[indices[k]];
  } else {
    for (let start = 0; start < scaled.length; start += size) {
      for (let j = 0; j < size; j++) scaled[start + j] = values[start + j] * factors[j];
    }
  }
  return scaled;
}

/** `(x − origin) × factor + offset` for each feature. */
export function shifting(
  origins: Float64Array,
  factors: Float64Array,
  offsets: Float64Array,
): VectorMap {
  const apply = (rows: RowBlock): RowBlock => {
    const dense = denseRowsOf(rows);
    const { size, values } = dense;
    const shifted = dense === rows ? new Float64Array(values.length) : values;
    for (let start = 0; start < shifted.length; start += size) {
      for (let j = 0; j < size; j++) {
        shifted[start + j] = (values[start + j] - origins[j]) * factors[j] + offsets[j];
      }
    }
    return withValues(dense, shifted);
  };
  return { apply, size: factors.length, form: 'dense' };
}

/** `shifting`, with each row in its smaller form. Where 0 stays 0, sparse rows are never made dense. */
export function ranging(
  origins: Float64Array,
  factors: Float64Array,
  offsets: Float64Array,
): VectorMap {
  const keepsZeros = origins.every((origin, j) => origin === 0 && offsets[j] === 0);
  const [scale, shift] = [scaling(factors).apply, shifting(origins, factors, offsets).apply];
  const apply = (rows: RowBlock): RowBlock =>
    keepsZeros && rows.kind === 'sparse' ? withoutZeros(scale(rows)) : shift(rows);
  return { apply, size: factors.length, form: 'compressed' };
}

/** Centres if asked, and divides by the deviation if asked. A constant feature then becomes 0. */
export function standardizing(
  { mean, std }: { readonly mean: Float64Array; readonly std: Float64Array },
  { withMean, withStd }: { readonly withMean: boolean; readonly withStd: boolean },
): VectorMap {
  const factors = std.map((deviation) => (!withStd ? 1 : deviation === 0 ? 0 : 1 / deviation));
  return withMean ? shifting(mean, factors, new Float64Array(mean.length)) : scaling(factors);
}

/** Divides each row by its p-norm. A row of zeros stays as it is. */
export function normalizing(p: number): VectorMap {
  const apply = (rows: RowBlock): RowBlock => {
    const { values } = rows;
    const scaled = new Float64Array(values.length);
    for (let row = 0; row < rows.length; row++) {
      const start = rowStart(rows, row);
      const end = rowStart(rows, row + 1);
      const norm = normOf(values, start, end, p);
      const divisor = norm === 0 ? 1 : norm;
      for (let k = start; k < end; k++) scaled[k] = values[k] / divisor;
    }
    return withValues(rows, scaled);
  };
  return { apply };
}

function normOf(values: Float64Array, start: number, end: number, p: number): number {
  let total = 0;
  if (p === 2) for (let k = start; k < end; k++) total += values[k] * values[k];
  else if (p === 1) for (let k = start; k < end; k++) total += Math.abs(values[k]);
  else if (p < Infinity) for (let k = start; k < end; k++) total += Math.abs(values[k]) ** p;
  if (total > 1e-290 && total < Infinity) return p === 2 ? Math.sqrt(total) : total ** (1 / p);

  // The powers left the range of doubles, or p is infinite: measure against the largest entry.
  let largest = 0;
  for (let k = start; k < end; k++) largest = Math.max(largest, Math.abs(values[k]));
  if (p === Infinity || !(largest > 0 && largest < Infinity)) return largest;
  total = 0;
  for (let k = start; k < end; k++) total += Math.abs(values[k] / largest) ** p;
  return largest * total ** (1 / p);
}
