// Which partial results of an aggregation one task merges.
import { tabulate } from '../support/arrays.js';
import type { ExportAddress } from '../support/portable.js';
import type { Block } from './codec.js';
import type { TaskContext } from './task.js';

// The most that one merge takes. Both are fixed, so the order of sums follows the data alone.
export const MERGE_FAN_IN = 32;
const MERGE_BYTES = 96 * 2 ** 20;

/** A merge that is known before its partials are, so that a cluster can send it along with them. */
export interface MergeGroup {
  readonly task: ExportAddress;
  readonly context: TaskContext;
  readonly size: number;
  /** Set if it was sent. Gives nothing if it failed. */
  merged?: Promise<Block | undefined>;
}

/** A partition's place in such a merge. */
export interface Member {
  readonly group: MergeGroup;
  readonly partition: number;
}

/** Runs of neighbouring partials, each of which one task can merge. Two are never too many. */
export function mergeGroups(sizes: readonly number[]): number[][] {
  const groups: number[][] = [];
  let group: number[] = [];
  let bytes = 0;
  sizes.forEach((size, i) => {
    const full = group.length === MERGE_FAN_IN || (group.length > 1 && bytes + size > MERGE_BYTES);
    if (i === 0 || full) {
      groups.push((group = []));
      bytes = 0;
    }
    group.push(i);
    bytes += size;
  });
  return groups;
}

/** Whether no group was cut short by the size of its partials. */
export const areFull = (groups: readonly (readonly number[])[]): boolean =>
  groups.slice(0, -1).every(({ length }) => length === MERGE_FAN_IN);

/** The groups of so many small partials, if their results then go to the driver. */
export function foreseenGroups(count: number, { module, name }: ExportAddress): MergeGroup[] {
  const numPartitions = Math.ceil(count / MERGE_FAN_IN);
  if (numPartitions < 2 || numPartitions > MERGE_FAN_IN) return [];
  const task = { module, name };
  return tabulate(numPartitions, (partition) => ({
    task,
    context: { partition, numPartitions },
    size: Math.min(MERGE_FAN_IN, count - partition * MERGE_FAN_IN),
  }));
}

/** The results of the merges, if all of them were sent and succeeded. */
export async function earlyResults(groups: readonly MergeGroup[]): Promise<Block[] | undefined> {
  if (groups.length === 0 || groups.some(({ merged }) => !merged)) return undefined;
  const blocks = await Promise.all(groups.flatMap(({ merged }) => merged ?? []));
  return blocks.every((block) => block !== undefined) ? blocks : undefined;
}
