// Ratings are laid out twice, in blocks of users and in blocks of items. Ids become positions among
// the sorted ids, and position p is row ⌊p / blocks⌋ of block p mod blocks, which spreads busy ids.
import type { Batch } from '../../columns/column.js';
import { finiteDoubles } from '../../columns/numeric.js';
import { areColumnsOfCache } from '../../dataframe/batch-tasks.js';
import type { Broadcast } from '../../engine/codec.js';
import { Dataset } from '../../engine/dataset.js';
import type { Engine } from '../../engine/engine.js';
import { defineTask } from '../../engine/task.js';
import { DataError } from '../../errors.js';
import { allocateShared } from '../../linalg/kernels/arena.js';
import type { FitContext } from '../../pipeline/fit-context.js';
import { accumulate, sum, tabulate } from '../../support/arrays.js';
import { distinctIds, positionsOf, readIds, type Ids } from './ids.js';

/** A smaller block costs more in messages and gathered factors than it gains in parallelism. */
const MIN_RATINGS_PER_BLOCK = 20_000;
/** A block must fit in a task's memory, so past this there are more blocks than were asked for. */
const MAX_RATINGS_PER_BLOCK = 3_000_000;

/** The ratings of some users, or of some items, in compressed sparse rows. */
export interface RatingBlock {
  readonly offsets: Int32Array;
  /** For each rating, where its other party stands in `touched`. */
  readonly columns: Int32Array;
  readonly ratings: Float32Array;
  /** The positions on the other side that these ratings name: the only factors that a solve reads. */
  readonly touched: Int32Array;
}

/** The users' side of the ratings, or the items'. */
export interface Side {
  readonly name: 'user' | 'item';
  readonly ids: Ids;
  readonly blocks: Dataset<RatingBlock>;
}

export interface BlockedRatings {
  readonly count: number;
  readonly users: Side;
  readonly items: Side;
}

interface Census {
  readonly count: number;
  /** Users, then items. */
  readonly ids: readonly Ids[];
}

interface Triples {
  /** Positions of users, then of items. */
  readonly parties: readonly Int32Array[];
  readonly ratings: Float32Array;
}

/** The ratings of one partition that belong to one block. */
interface Bucket {
  /** For each rating, its row in that block, and the position of its other party. */
  readonly rows: Int32Array;
  readonly others: Int32Array;
  readonly ratings: Float32Array;
}

interface Routing {
  readonly ids: Broadcast<readonly Ids[]>;
  readonly blockCounts: readonly number[];
}

interface Layout {
  /** Which party the blocks are of. */
  readonly side: number;
  readonly numBlocks: number;
  /** How many users and items there are. */
  readonly sizes: readonly number[];
}

/** Blocks batches of user, item and rating. Without a third column, every rating is 1. */
export async function blockRatings(
  engine: Engine,
  batches: Dataset<Batch>,
  maxBlocks: readonly [users: number, items: number],
  context: FitContext,
): Promise<BlockedRatings> {
  const { job } = context;
  const source = batches.view();
  if (!areColumnsOfCache(batches)) context.keep(source);
  const { count, ids } = await job
    .part(0.5)
    .treeAggregate(source, { add: takeCensus, merge: mergeCensuses }, undefined);
  if (count === 0) throw new DataError('ALS cannot be fitted, because the data has no rows.');

  const sizes = ids.map((list) => list.length);
  const blockCounts = sizes.map((size, side) => {
    const wanted = Math.min(maxBlocks[side], Math.ceil(count / MIN_RATINGS_PER_BLOCK));
    return Math.min(size, Math.max(wanted, Math.ceil(count / MAX_RATINGS_PER_BLOCK)));
  });
  // One shuffle serves both sides: the users' buckets come first, and then the items'.
  const routed = context.keep(
    source.map(routeRatings, { ids: engine.broadcast(ids), blockCounts }),
  );
  const buckets = routed.shuffle(sum(blockCounts));
  await job.part(0.25).materialize(routed);
  job.release(source);
  const [users, items] = await Promise.all(
    (['user', 'item'] as const).map(async (name, side) => {
      const numBlocks = blockCounts[side];
      const own = Dataset.pick(tabulate(numBlocks, (i) => [buckets, side * blockCounts[0] + i]));
      const blocks = context.keep(own.map(compressBlock, { side, numBlocks, sizes }));
      return { name, ids: ids[side], blocks: await job.part(0.125).materialize(blocks) };
    }),
  );
  job.release(routed);
  return { count, users, items };
}

/** How many of `size` positions fall in a block. */
export const rowsInBlock = (size: number, block: number, numBlocks: number): number =>
  Math.ceil((size - block) / numBlocks);

export const takeCensus = defineTask(import.meta.url, 'takeCensus', (batch: Batch): Census => ({
  count: batch.length,
  ids: [0, 1].map((side) => distinctIds([readIds(batch, side)])),
}));

export const mergeCensuses = defineTask(
  import.meta.url,
  'mergeCensuses',
  (parts: readonly Census[]): Census => ({
    count: sum(parts.map((part) => part.count)),
    ids: [0, 1].map((side) => distinctIds(parts.map((part) => part.ids[side]))),
  }),
);

export const routeRatings = defineTask(
  import.meta.url,
  'routeRatings',
  (batch: Batch, { ids, blockCounts }: Routing): Bucket[] => {
    const triples = {
      parties: ids.value.map((list, side) => positionsOf(list, readIds(batch, side))),
      ratings:
        batch.columns.length > 2 ? readRatings(batch) : new Float32Array(batch.length).fill(1),
    };
    return blockCounts.flatMap((numBlocks, side) => bucketsOf(triples, side, numBlocks));
  },
);

function readRatings(batch: Batch): Float32Array {
  const doubles = finiteDoubles(batch, 2);
  const ratings = new Float32Array(doubles);
  for (let row = 0; row < ratings.length; row++) {
    if (Number.isFinite(ratings[row])) continue;
    throw new DataError(`${doubles[row]} is too large for a rating, which is a float.`, {
      column: batch.names[2],
      row,
    });
  }
  return ratings;
}

// Each long loop below ends its function: V8 compiles a running loop without knowing the code after it, and
// then throws that work away.

/** The triples of each block of one side, in their order. */
function bucketsOf({ parties, ratings }: Triples, side: number, numBlocks: number): Bucket[] {
  const [owners, others] = [parties[side], parties[1 - side]];
  const starts = accumulate(countByBlock(owners, numBlocks));
  // The buckets are views of one allocation, which is then all that is shared and collected.
  const memory = allocateShared(Int32Array, 3 * owners.length);
  const [rows, columns, bits] = tabulate(3, (k) =>
    memory.subarray(k * owners.length, (k + 1) * owners.length),
  );
  const values = new Float32Array(bits.buffer, bits.byteOffset, bits.length);
  sortByBlock(owners, others, ratings, starts.slice(0, -1), {
    rows,
    others: columns,
    ratings: values,
  });
  return tabulate(numBlocks, (block) => {
    const [start, end] = [starts[block], starts[block + 1]];
    return {
      rows: rows.subarray(start, end),
      others: columns.subarray(start, end),
      ratings: values.subarray(start, end),
    };
  });
}

/** Each block's count, one place late. */
function countByBlock(owners: Int32Array, numBlocks: number): Int32Array {
  const counts = new Int32Array(numBlocks + 1);
  for (let i = 0; i < owners.length; i++) counts[(owners[i] % numBlocks) + 1]++;
  return counts;
}

/** `next` has each block's first place in `sorted`. */
function sortByBlock(
  owners: Int32Array,
  others: Int32Array,
  ratings: Float32Array,
  next: Int32Array,
  { rows, others: columns, ratings: values }: Bucket,
): void {
  for (let i = 0; i < owners.length; i++) {
    const row = (owners[i] / next.length) | 0;
    const slot = next[owners[i] - row * next.length]++;
    rows[slot] = row;
    columns[slot] = others[i];
    values[slot] = ratings[i];
  }
}

export const compressBlock = defineTask(
  import.meta.url,
  'compressBlock',
  (buckets: readonly Bucket[], { side, numBlocks, sizes }: Layout, { partition }): RatingBlock => {
    const offsets = new Int32Array(rowsInBlock(sizes[side], partition, numBlocks) + 1);
    const slotOf = new Int32Array(sizes[1 - side]);
    for (const bucket of buckets) survey(bucket, offsets, slotOf);
    const touched = numberMarked(slotOf);
    const next = accumulate(offsets).slice();
    const count = offsets[offsets.length - 1];
    const columns = allocateShared(Int32Array, count);
    const ratings = allocateShared(Float32Array, count);
    for (const bucket of buckets) placeInRows(bucket, slotOf, next, columns, ratings);
    return { offsets, columns, ratings, touched };
  },
);

/** Counts each row's ratings, one place late, and marks their other parties. */
function survey({ rows, others }: Bucket, counts: Int32Array, marks: Int32Array): void {
  for (let i = 0; i < rows.length; i++) {
    counts[rows[i] + 1]++;
    marks[others[i]] = 1;
  }
}

/** Replaces the marks by 0, 1, 2, …, and gives their positions. */
function numberMarked(marks: Int32Array): Int32Array {
  const positions = new Int32Array(sum(marks));
  for (let position = 0, slot = 0; position < marks.length; position++) {
    if (marks[position]) positions[(marks[position] = slot++)] = position;
  }
  return positions;
}

function placeInRows(
  { rows, others, ratings: values }: Bucket,
  slotOf: Int32Array,
  next: Int32Array,
  columns: Int32Array,
  ratings: Float32Array,
): void {
  for (let i = 0; i < rows.length; i++) {
    const entry = next[rows[i]]++;
    columns[entry] = slotOf[others[i]];
    ratings[entry] = values[i];
  }
}
