// The one pass over the data: for each label, the sums of its rows, or their moments if Gaussian.
import { take } from '../../columns/reshape.js';
import type { Dataset } from '../../engine/dataset.js';
import type { Job } from '../../engine/job.js';
import { defineTask, type TaskContext } from '../../engine/task.js';
import { DataError } from '../../errors.js';
import {
  mergeTallies,
  requireRows,
  tallyOf,
  type Tally,
  type TrainingBlock,
} from '../../linalg/distributed/cores/blocks.js';
import {
  mergeMoments,
  momentsOfBlock,
  type PartialMoments,
} from '../../linalg/distributed/cores/moments.js';
import type { RowBlock } from '../../linalg/row-block.js';
import { DenseVector, SparseVector, type Vector } from '../../linalg/vector.js';
import { sum } from '../../support/arrays.js';
import { checkFeatures } from './feature-checks.js';
import type { NaiveBayesType } from './naive-bayes-params.js';

/** What is known of the rows with one label. It has `moments` if Gaussian, and otherwise `sums`. */
export interface ClassTotal {
  readonly label: number;
  readonly weight: number;
  readonly sums?: Vector;
  readonly moments?: PartialMoments;
}

export interface ClassTotals extends Tally {
  /** In ascending order of label, once merged. */
  readonly classes: readonly ClassTotal[];
}

export interface TotalsOptions {
  readonly modelType: NaiveBayesType;
  /** The column whose labels must be 0, 1, 2, …. Without it, any number is a label. */
  readonly wholeLabelsIn?: string;
}

export const addClassTotals = defineTask(
  import.meta.url,
  'addClassTotals',
  (block: TrainingBlock, options: TotalsOptions, { partition }: TaskContext): ClassTotals => {
    const { features, weights } = block;
    checkFeatures(features, options.modelType, block.column);
    const classes = rowsByLabel(block.labels as Float64Array).map(([label, rows]) => {
      checkLabel(label, rows[0], options.wholeLabelsIn);
      const ownWeights = weights && Float64Array.from(rows, (row) => weights[row]);
      const weight = ownWeights ? sum(ownWeights) : rows.length;
      if (options.modelType !== 'gaussian') {
        const sums = summed(features.size, (into) => addRows(features, rows, ownWeights, into));
        return { label, weight, sums };
      }
      const own = take({ ...features, type: 'vector' }, rows) as RowBlock;
      const moments = momentsOfBlock({ features: own, weights: ownWeights }, ['variance']);
      return { label, weight, moments };
    });
    return { ...tallyOf(block, partition), classes };
  },
);

export const mergeClassTotals = defineTask(
  import.meta.url,
  'mergeClassTotals',
  (parts: readonly ClassTotals[]): ClassTotals => {
    const tally = mergeTallies(parts);
    const byLabel = new Map<number, ClassTotal[]>();
    for (const total of parts.flatMap((part) => part.classes)) {
      byLabel.set(total.label, [...(byLabel.get(total.label) ?? []), total]);
    }
    const classes = [...byLabel].map(([label, totals]) => ({
      label,
      weight: sum(totals.map((total) => total.weight)),
      sums: totals[0].sums && sumOfVectors(totals.flatMap((total) => total.sums ?? [])),
      moments: totals[0].moments && mergeMoments(totals.flatMap((total) => total.moments ?? [])),
    }));
    return { ...tally, classes: classes.sort((a, b) => a.label - b.label) };
  },
);

/** Reads blocks that have labels, once. They need not have been cached or checked. */
export async function classTotals(
  blocks: Dataset<TrainingBlock>,
  options: TotalsOptions,
  job: Job,
): Promise<ClassTotals> {
  const aggregator = { add: addClassTotals, merge: mergeClassTotals };
  const totals = await job.treeAggregate(blocks, aggregator, options);
  requireRows(totals, 'NaiveBayes');
  return totals;
}

function checkLabel(label: number, row: number, column: string | undefined): void {
  if (column === undefined || (Number.isInteger(label) && label >= 0)) return;
  throw new DataError(`The label ${label} is not one of 0, 1, 2, ….`, { column, row });
}

function rowsByLabel(labels: Float64Array): [number, Int32Array][] {
  const groups = new Map<number, number[]>();
  for (let row = 0; row < labels.length; row++) {
    const rows = groups.get(labels[row]);
    if (rows) rows.push(row);
    else groups.set(labels[row], [row]);
  }
  return [...groups].map(([label, rows]) => [label, Int32Array.from(rows)]);
}

// Hashed text has hundreds of thousands of features, of which a block touches few. So sums are made
// in one array for each thread, and only their compressed form is new memory.
let scratch = new Float64Array(0);

function summed(size: number, addTo: (sums: Float64Array) => void): Vector {
  if (scratch.length < size) scratch = new Float64Array(size);
  const sums = scratch.subarray(0, size).fill(0);
  addTo(sums);
  const compressed = new DenseVector(sums).compressed();
  return compressed instanceof SparseVector ? compressed : new DenseVector(sums.slice());
}

const sumOfVectors = (vectors: readonly Vector[]): Vector =>
  summed(vectors[0].size, (sums) => {
    for (const vector of vectors) vector.foreachActive((j, value) => (sums[j] += value));
  });

function addRows(
  block: RowBlock,
  rows: Int32Array,
  weights: Float64Array | undefined,
  sums: Float64Array,
): void {
  const { size, values } = block;
  for (let i = 0; i < rows.length; i++) {
    const row = rows[i];
    const weight = weights ? weights[i] : 1;
    if (block.kind === 'dense') {
      for (let j = 0, k = row * size; j < size; j++, k++) sums[j] += weight * values[k];
    } else {
      const { offsets, indices } = block;
      for (let k = offsets[row], end = offsets[row + 1]; k < end; k++)
        sums[indices[k]] += weight * values[k];
    }
  }
}
