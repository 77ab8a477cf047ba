import { padded } from '../../kernels/blas-module.js';
import { useNativeKernels } from '../../kernels/native.js';
import { aligned } from '../../kernels/workspace.js';
import { rowOf, type SparseRows } from '../../row-block.js';
import { indexRange, sum } from '../../../support/arrays.js';
import { momentsOfBlock } from './block-moments.js';
import { tallyOf, type Tally, type TrainingBlock } from './blocks.js';
import { heaviestRow, meanOf, requireFiniteSums, type Centre } from './centre.js';
import { isSparseEnough, withDenseTiles } from './dense-tiles.js';
import { momentKernels, stage } from './moments-module.js';
import { shiftColumns } from './shift.js';
import {
  addOuter,
  addSparseOuter,
  rowStart,
  triangleLength,
  triangleOfSquare,
} from './triangle.js';

interface Sums extends Centre {
  /** The upper triangle of Σ w (z − mean)(z − mean)ᵀ, where z is a row and then its label, if any. */
  readonly triangle: Float64Array;
}

/** The centred products of some rows, ready to merge with those of others. */
export interface PartialComoments extends Tally, Sums {}

/** The centred products of one block. Rejects NaN and Infinity. */
export function comomentsOfBlock(block: TrainingBlock, partition?: number): PartialComoments {
  const { features } = block;
  const tally = tallyOf(block, partition);
  if (features.length === 0) {
    const none = new Float64Array(0);
    return { ...tally, origin: none, offset: none, triangle: none };
  }
  const sums = isSparseEnough(features) ? sparseSums(block, features, tally) : denseSums(block);
  if (tally.count > 0) requireFiniteSums(sums.offset, block);
  else momentsOfBlock(block, []);
  return { ...tally, ...sums };
}

/** Not a power of two, which would put the same row of every panel in one set of the cache. */
const TILE_ROWS = 126;

function denseSums({ features, labels, weights }: TrainingBlock): Sums {
  const { length, size } = features;
  const order = labels ? size + 1 : size;
  const stride = padded(order);
  useNativeKernels();
  const sumLengths = [stride, stride, stride * stride];
  const tileLengths = [(8 * Math.ceil(order / 8) + 2) * TILE_ROWS, TILE_ROWS, TILE_ROWS];
  const scratchBytes = sum([...sumLengths, ...tileLengths].map((count) => aligned(8 * count)));
  return withDenseTiles(features, { tileRows: TILE_ROWS, scratchBytes }, (workspace, rowsAt) => {
    const { addComoments } = momentKernels(workspace);
    const [origin, offset, square] = sumLengths.map((n) => workspace.zeros(Float64Array, n));
    const [panels, tileLabels, tileWeights] = tileLengths.map((n) =>
      workspace.array(Float64Array, n),
    );
    const first = heaviestRow(weights);
    origin.set(rowOf(features, first).toDense().values);
    if (labels) origin[size] = labels[first];
    for (let start = 0, total = 0; start < length; start += TILE_ROWS) {
      const end = Math.min(start + TILE_ROWS, length);
      // prettier-ignore
      total = addComoments(
        end - start, size, rowsAt(start, end),
        stage(labels, start, end, tileLabels), stage(weights, start, end, tileWeights), total,
        origin.byteOffset, offset.byteOffset, square.byteOffset, panels.byteOffset,
      );
    }
    const triangle = triangleOfSquare(square, order);
    return { origin: origin.slice(0, order), offset: offset.slice(0, order), triangle };
  });
}

/**
 * Centring after the products cancels digits only in a column whose mean exceeds its deviation. Such
 * a column is mostly nonzero, so it is centred first, and the others stay sparse.
 */
function sparseSums(block: TrainingBlock, features: SparseRows, { weightSum }: Tally): Sums {
  const { length, size } = features;
  const { labels, weights } = block;
  const order = labels ? size + 1 : size;
  const moments = momentsOfBlock(block, ['variance']);
  const mean = meanOf(moments);
  const origin = new Float64Array(order);
  origin.set(mean.map((m, j) => (m * m * weightSum > (moments.squares?.[j] ?? 0) ? m : 0)));
  if (labels) {
    const asRows = { kind: 'dense', length, size: 1, values: labels } as const;
    origin[size] = meanOf(momentsOfBlock({ features: asRows, weights }, []))[0];
  }
  const rows = shiftColumns(features, indexRange(0, size), origin);
  const { offsets, indices, values } = rows;

  const triangle = new Float64Array(triangleLength(order));
  const offset = new Float64Array(order);
  for (let i = 0; i < length; i++) {
    const weight = weights ? weights[i] : 1;
    const label = labels ? labels[i] - origin[size] : 0;
    addSparseOuter(triangle, order, weight, rows, offsets[i], offsets[i + 1]);
    for (let k = offsets[i]; k < offsets[i + 1]; k++) {
      offset[indices[k]] += weight * values[k];
      if (labels) triangle[rowStart(indices[k], order) + size] += weight * values[k] * label;
    }
    if (!labels) continue;
    offset[size] += weight * label;
    triangle[triangle.length - 1] += weight * label * label;
  }
  for (let j = 0; j < order; j++) offset[j] /= weightSum;
  addOuter(triangle, -weightSum, offset);
  return { origin, offset, triangle };
}
