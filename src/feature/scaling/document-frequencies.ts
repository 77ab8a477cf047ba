import type { Dataset } from '../../engine/dataset.js';
import type { Job } from '../../engine/job.js';
import { defineTask } from '../../engine/task.js';
import {
  mergeTallies,
  requireFiniteFeatures,
  requireRows,
  tallyOf,
  type Tally,
  type TrainingBlock,
} from '../../linalg/distributed/cores/blocks.js';
import type { RowBlock } from '../../linalg/row-block.js';

/** What IDF learns, under Spark's names. */
export interface DocumentFrequencies {
  readonly idf: Float64Array;
  readonly docFreq: Float64Array;
  readonly numDocs: number;
}

interface DocumentCounts extends Tally {
  /** The terms that `documents` is about, where those are few. Default: all. */
  readonly terms?: Int32Array;
  /** For each term, the documents in which its value is positive. */
  readonly documents: Uint32Array;
}

export async function inverseDocumentFrequencies(
  blocks: Dataset<TrainingBlock>,
  minDocFreq: number,
  job: Job,
): Promise<DocumentFrequencies> {
  const aggregator = { add: countDocuments, merge: mergeDocumentCounts };
  const counts = await job.treeAggregate(blocks, aggregator, undefined);
  requireRows(counts, 'IDF');
  const { numRows: numDocs, size } = counts;
  const documents = addCounts(new Uint32Array(size), counts);
  const [idf, docFreq] = [new Float64Array(size), new Float64Array(size)];
  for (let term = 0; term < size; term++) {
    if (documents[term] < minDocFreq) continue;
    docFreq[term] = documents[term];
    idf[term] = Math.log((numDocs + 1) / (documents[term] + 1));
  }
  return { idf, docFreq, numDocs };
}

export const countDocuments = defineTask(
  import.meta.url,
  'countDocuments',
  (block: TrainingBlock, _: undefined, { partition }): DocumentCounts => {
    requireFiniteFeatures(block);
    const documents = countPositive(block.features, zeros(block.features.size));
    return { ...tallyOf(block, partition), ...compressed(documents) };
  },
);

export const mergeDocumentCounts = defineTask(
  import.meta.url,
  'mergeDocumentCounts',
  (parts: readonly DocumentCounts[]): DocumentCounts => {
    const tally = mergeTallies(parts);
    const documents = zeros(tally.size);
    for (const part of parts) if (part.numRows > 0) addCounts(documents, part);
    return { ...tally, ...compressed(documents) };
  },
);

// A block touches few of the hashed features. So counts are made in one array for each thread, and only
// their compressed form is new memory.
let scratch = new Uint32Array(0);

function zeros(size: number): Uint32Array {
  if (scratch.length < size) scratch = new Uint32Array(size);
  return scratch.subarray(0, size).fill(0);
}

function compressed(counts: Uint32Array): Pick<DocumentCounts, 'terms' | 'documents'> {
  const seen = countSeen(counts);
  if (2 * seen >= counts.length) return { terms: undefined, documents: counts.slice() };
  const sparse = { terms: new Int32Array(seen), documents: new Uint32Array(seen) };
  for (let term = 0, k = 0; k < seen; term++) {
    sparse.terms[k] = term;
    sparse.documents[k] = counts[term];
    k += Number(counts[term] > 0);
  }
  return sparse;
}

function countSeen(counts: Uint32Array): number {
  let seen = 0;
  for (let term = 0; term < counts.length; term++) seen += Number(counts[term] > 0);
  return seen;
}

function addCounts(total: Uint32Array, { terms, documents }: DocumentCounts): Uint32Array {
  for (let k = 0; k < documents.length; k++) total[terms ? terms[k] : k] += documents[k];
  return total;
}

function countPositive(rows: RowBlock, counts: Uint32Array): Uint32Array {
  const { size, values } = rows;
  if (rows.kind === 'sparse') {
    const { indices } = rows;
    for (let k = 0; k < values.length; k++) if (values[k] > 0) counts[indices[k]]++;
  } else {
    for (let k = 0; k < values.length; k++) if (values[k] > 0) counts[k % size]++;
  }
  return counts;
}
