import { tabulate } from '../support/arrays.js';
import type { BlockStore } from './block-store.js';
import { tooLargeToCollect, type Budget } from './budget.js';
import type { RaySettings } from './cluster/options.js';
import { loadModules, pack, unpack, type Block } from './codec.js';
import { Dataset, type StepOptions } from './dataset.js';
import {
  areFull,
  earlyResults,
  foreseenGroups,
  MERGE_FAN_IN,
  mergeGroups,
} from './merge-groups.js';
import type { Requester, Scheduler } from './scheduler.js';
import type { Task } from './task.js';

/** An aggregation: a partial result for each partition, and a merge of partials in partition order. */
export interface Aggregator<P, Args, Partial> {
  readonly add: Task<P, Args, Partial>;
  readonly merge: Task<readonly Partial[], undefined, Partial>;
}

/** What all the parts of a running action share. */
export interface Action {
  readonly name: string;
  readonly signal: AbortSignal;
  readonly scheduler: Scheduler;
  readonly store: BlockStore;
  readonly budget: Budget;
  /** The aggregations whose partials have proved small, so that their next merges can be foreseen. */
  readonly smallPartials: Set<object>;
  /** Aborts when the session stops. */
  readonly sessionEnd: AbortSignal;
  /** Given when tasks run on a cluster. */
  readonly ray?: RaySettings;
}

/**
 * A running action, or a share of one. Computing a dataset through a job moves that job's progress
 * to its end, so work of several steps gives each a `part`.
 */
export class Job {
  /** Aborts when the action is cancelled, fails or ends. */
  readonly signal: AbortSignal;
  private fraction = 0;

  constructor(
    readonly action: Action,
    private readonly onAdvance: (gain: number) => void,
  ) {
    this.signal = action.signal;
  }

  /** A job that stands for `share`, from 0 to 1, of this one's progress. */
  part(share: number): Job {
    return new Job(this.action, (gain) => this.advanceTo(this.fraction + gain * share));
  }

  /** Moves progress forward, never back and never past 1. */
  advanceTo(fraction: number): void {
    const gain = Math.min(fraction, 1) - this.fraction;
    if (!(gain > 0)) return;
    this.fraction += gain;
    this.onAdvance(gain);
  }

  /** Computes the given partitions, or all of them, and brings them to the driver if they fit. */
  async collect<P>(dataset: Dataset<P>, partitions?: readonly number[]): Promise<P[]> {
    const { name, scheduler, budget } = this.action;
    let total = 0;
    const accept = (bytes: number): void => {
      total += bytes;
      if (total > budget.collectBytes) throw tooLargeToCollect(name, budget);
    };
    return valuesOf(
      await this.forEach(dataset, partitions, (i, requester) =>
        scheduler.read(dataset, i, requester, accept),
      ),
    );
  }

  /** The partitions in order, of which the driver holds only a few at a time. */
  async *stream<P>(dataset: Dataset<P>): AsyncGenerator<P, void> {
    const { scheduler, budget } = this.action;
    const requester = { signal: this.signal, pass: {}, taskPlanned() {}, taskFinished() {} };
    const ahead: Promise<Block>[] = [];
    for (let i = 0, next = 0; i < dataset.numPartitions; i++) {
      while (next < dataset.numPartitions && ahead.length < budget.readAhead) {
        const block = scheduler.read(dataset, next++, requester);
        // A failure is thrown in its turn, if the reader gets that far.
        block.catch(() => undefined);
        ahead.push(block);
      }
      yield (await valuesOf<P>(await Promise.all(ahead.splice(0, 1))))[0];
      this.signal.throwIfAborted();
      this.advanceTo((i + 1) / dataset.numPartitions);
    }
  }

  /** `Dataset.of` for values that may not fit in memory together: they go to the block store. */
  async store<P>(values: Iterable<P> | AsyncIterable<P>): Promise<Dataset<P>> {
    const parts: Dataset<P>[] = [];
    const owner = {};
    try {
      for await (const value of values) {
        parts.push(Dataset.withoutLineage<P>());
        await this.action.scheduler.adopt(parts[parts.length - 1], pack(value), owner);
        this.signal.throwIfAborted();
      }
    } catch (error) {
      for (const part of parts) this.release(part);
      throw error;
    }
    return Dataset.union(parts);
  }

  /** Caches a dataset, and computes it now. */
  async materialize<P>(dataset: Dataset<P>): Promise<Dataset<P>> {
    await this.measure(dataset);
    return dataset;
  }

  /** Caches a dataset, computes it now, and gives the bytes in each partition. */
  measure(dataset: Dataset<unknown>): Promise<number[]> {
    return this.forEach(dataset.cache(), undefined, (i, requester) =>
      this.action.scheduler.ensure(dataset, i, requester),
    );
  }

  /** Frees a dataset's stored partitions. They are computed again if something reads them. */
  release(dataset: Dataset<unknown>): void {
    this.action.scheduler.release(dataset);
  }

  /** Reduces a dataset with at least one partition to one value, merging in the executors first. */
  async treeAggregate<P, Args, Partial>(
    dataset: Dataset<P>,
    { add, merge }: Aggregator<P, Args, Partial>,
    args: NoInfer<Args>,
    options?: StepOptions,
  ): Promise<Partial> {
    const { smallPartials } = this.action;
    const levels = [dataset.map(add, args, options)];
    const foreseen = smallPartials.has(add) ? foreseenGroups(dataset.numPartitions, merge) : [];
    levels[0].foreseenMerges = foreseen;
    try {
      let blocks: Block[] | undefined;
      for (;;) {
        const [level, below] = levels;
        level.forDriver = level.numPartitions <= MERGE_FAN_IN;
        const groups = mergeGroups(await this.measure(level));
        if (below) this.release(below);
        else if (areFull(groups)) {
          smallPartials.add(add);
          blocks = await earlyResults(foreseen);
        }
        if (blocks || groups.length <= 1) break;
        const inputs = groups.map((group) => group.map((i) => [level, i] as const));
        levels.unshift(Dataset.gather(inputs).map(merge, undefined));
      }
      blocks ??= await this.forEach(levels[0], undefined, (i, requester) =>
        this.action.scheduler.read(levels[0], i, requester),
      );
      const partials = await valuesOf<Partial>(blocks);
      return await merge.run(partials, undefined, { partition: 0, numPartitions: 1 });
    } finally {
      for (const level of levels) this.release(level);
    }
  }

  private async forEach<T>(
    dataset: Dataset<unknown>,
    partitions: readonly number[] = tabulate(dataset.numPartitions, (i) => i),
    work: (partition: number, requester: Requester) => Promise<T>,
  ): Promise<T[]> {
    let planned = 0;
    let finished = 0;
    const requester = {
      signal: this.signal,
      pass: {},
      taskPlanned: () => void planned++,
      taskFinished: () => this.advanceTo(++finished / planned),
    };
    const results = await Promise.all(partitions.map((i) => work(i, requester)));
    this.signal.throwIfAborted();
    this.advanceTo(1);
    return results;
  }
}

async function valuesOf<P>(blocks: readonly Block[]): Promise<P[]> {
  await loadModules(blocks.flatMap((block) => block.modules));
  return blocks.map((block) => unpack(block.data) as P);
}
