import type { Batch } from '../columns/column.js';
import { sortedRows } from '../columns/order.js';
import { gather, pickColumns, sliceRows, takeRows } from '../columns/reshape.js';
import type { Dataset, Recipe } from '../engine/dataset.js';
import { defineTask } from '../engine/task.js';
import { rowsInCell, type SplitCell } from '../random/splits.js';

export const countRows = defineTask(import.meta.url, 'countRows', (batch: Batch) => batch.length);

export const firstRows = defineTask(import.meta.url, 'firstRows', (batch: Batch, count: number) =>
  sliceRows(batch, 0, count),
);

export const lastRows = defineTask(import.meta.url, 'lastRows', (batch: Batch, count: number) =>
  sliceRows(batch, Math.max(0, batch.length - count), batch.length),
);

export const project = defineTask(
  import.meta.url,
  'project',
  (batch: Batch, { indices, names }: { indices: readonly number[]; names: readonly string[] }) => ({
    ...pickColumns(batch, indices),
    names,
  }),
);

/** Whether these batches are just columns of cached ones, which keeping would store a second time. */
export function areColumnsOfCache(batches: Dataset<Batch>): boolean {
  const isAtHand = (recipe: Recipe): boolean => {
    if (recipe.kind === 'partition')
      return recipe.dataset.stored || isAtHand(recipe.dataset.recipe(recipe.index));
    const { module, name } = project;
    if (recipe.kind !== 'task' || recipe.task.module !== module || recipe.task.name !== name)
      return false;
    return isAtHand(recipe.input);
  };
  for (let i = 0; i < batches.numPartitions; i++) if (!isAtHand(batches.recipe(i))) return false;
  return true;
}

export interface SampleArgs {
  readonly seed: bigint;
  readonly cell: SplitCell;
  /** Sorting first makes the cells disjoint even if the source gives its rows in another order. */
  readonly sortFirst: boolean;
}

/** The rows that Spark's `rand(seed)` puts in a cell. */
export const sampleCell = defineTask(
  import.meta.url,
  'sampleCell',
  (batch: Batch, { seed, cell, sortFirst }: SampleArgs, { partition }) => {
    const picked = rowsInCell(batch.length, seed + BigInt(partition), cell);
    return takeRows(batch, sortFirst ? gather(sortedRows(batch), picked) : picked);
  },
);

/** An object that works on batches, such as a pipeline stage. */
export interface BatchOperator<Args> {
  transformBatch(batch: Batch, args: Args): Batch;
}

export const applyOperator = defineTask(
  import.meta.url,
  'applyOperator',
  (
    batch: Batch,
    { operator, args }: { operator: { value: BatchOperator<unknown> }; args: unknown },
  ) => operator.value.transformBatch(batch, args),
);
