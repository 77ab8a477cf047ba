import { FileError } from '../errors.js';
import { pack, type Packed } from './codec.js';
import type { MergeGroup } from './merge-groups.js';
import type { Task } from './task.js';
import type { ExportAddress } from '../support/portable.js';
import { tabulate } from '../support/arrays.js';

/** How to compute one partition. */
export type Recipe =
  | { readonly kind: 'value'; readonly packed: Packed }
  | { readonly kind: 'list'; readonly items: readonly Recipe[] }
  | {
      readonly kind: 'partition';
      readonly dataset: Dataset<unknown>;
      readonly index: number;
      readonly bucket?: number;
    }
  | {
      readonly kind: 'task';
      readonly task: ExportAddress;
      readonly args: Packed;
      readonly input: Recipe;
      readonly cost: number;
    };

/** Hints for one step of a lineage. */
export interface StepOptions {
  /**
   * The work for one partition beyond reading its input, in units of about a nanosecond: a byte
   * parsed, a few multiplications. Cheap tasks run on the driver, rather than wait for a thread.
   */
  readonly cost?: number;
  /**
   * Whether the step joins the task that computes its cached input, which saves a trip to the
   * executor. Only for one that cannot fail, since the input would fail with it. Default: false.
   */
  readonly joinsInput?: boolean;
}

/**
 * A lineage of partitions, each one value of type `P`. Building one computes nothing. Steps run
 * fused in one task, back to the nearest stored partitions or to the source.
 */
export class Dataset<P> {
  /** Only a type: what a partition holds. */
  declare readonly partitionType?: P;
  /** Whether computed partitions are kept in the block store. */
  stored = false;
  /** Whether steps that read this dataset run in a task of their own. */
  isolated = false;
  /** Whether each partition is a list of buckets, which are read one at a time. */
  bucketed = false;
  /** Whether the driver will read every partition, so that no executor need keep one. */
  forDriver = false;
  /** Stands for a whole of which this dataset is a part. The block store treats the parts as one. */
  whole?: object;
  /** The merges that will read these partitions, if they are known ahead. */
  foreseenMerges?: readonly MergeGroup[];
  /** The input whose tasks this dataset's step may join: see `StepOptions.joinsInput`. */
  joined?: Dataset<unknown>;

  private constructor(
    readonly numPartitions: number,
    readonly recipe: (partition: number) => Recipe,
  ) {}

  /** One partition for each value. Large arrays are moved to shared memory here. */
  static of<P>(values: readonly P[]): Dataset<P> {
    const packed = values.map(pack);
    return new Dataset(packed.length, (i) => ({ kind: 'value', packed: packed[i] }));
  }

  /** One partition that the scheduler is given, and cannot compute again. */
  static withoutLineage<P>(): Dataset<P> {
    return new Dataset<P>(1, () => {
      throw new FileError(
        'A spill file is gone, and its data has no lineage to be computed from. ' +
          'Make the DataFrame or RDD anew, with a spillDir that no other program tidies.',
      );
    }).cache();
  }

  /** Partitions made of partitions of other datasets. */
  static gather<P>(groups: readonly (readonly (readonly [Dataset<P>, number])[])[]): Dataset<P[]> {
    return new Dataset(groups.length, (i) =>
      list(groups[i].map(([data, index]) => data.at(index))),
    );
  }

  /** Partitions picked from other datasets. */
  static pick<P>(picks: readonly (readonly [Dataset<P>, number])[]): Dataset<P> {
    return new Dataset(picks.length, (i) => picks[i][0].at(picks[i][1]));
  }

  /** The partitions of each dataset in turn. */
  static union<P>(datasets: readonly Dataset<P>[]): Dataset<P> {
    return Dataset.pick(
      datasets.flatMap((data) => tabulate(data.numPartitions, (i) => [data, i] as const)),
    );
  }

  /** Partition i holds partition i of each dataset. They must have as many as the first has. */
  static zip<Ps extends unknown[]>(...datasets: { [K in keyof Ps]: Dataset<Ps[K]> }): Dataset<Ps> {
    return new Dataset(datasets[0].numPartitions, (i) => list(datasets.map((data) => data.at(i))));
  }

  /** Runs `task` on each partition. */
  map<Args, Q>(
    task: Task<P, Args, Q>,
    args: NoInfer<Args>,
    { cost = 0, joinsInput = false }: StepOptions = {},
  ): Dataset<Q> {
    const step = { task: { module: task.module, name: task.name }, args: pack(args), cost };
    const mapped = new Dataset<Q>(this.numPartitions, (i) => ({
      kind: 'task',
      ...step,
      input: this.at(i),
    }));
    if (joinsInput) mapped.joined = this;
    return mapped;
  }

  /** The same partitions as a dataset of its own, which can be cached apart from this one. */
  view(): Dataset<P> {
    return new Dataset(this.numPartitions, (i) => this.at(i));
  }

  /** The same partitions, computed in a task of their own but not kept. */
  isolate(): Dataset<P> {
    const view = this.view();
    view.isolated = true;
    return view;
  }

  /** Keeps partitions once they are computed, until `engine.release` or until nothing refers to them. */
  cache(): this {
    this.stored = true;
    return this;
  }

  /**
   * Each partition here is a list of `numPartitions` buckets. Partition i of the result holds bucket i
   * from each of them, in order. Caches this dataset.
   */
  shuffle<Bucket>(this: Dataset<readonly Bucket[]>, numPartitions: number): Dataset<Bucket[]> {
    this.cache().bucketed = true;
    return new Dataset(numPartitions, (bucket) =>
      list(
        tabulate(this.numPartitions, (index) => ({
          kind: 'partition',
          dataset: this,
          index,
          bucket,
        })),
      ),
    );
  }

  /** Each of `numPartitions` partitions holds all of these, by reference. Caches this dataset. */
  everywhere(numPartitions: number): Dataset<P[]> {
    this.cache();
    return new Dataset(numPartitions, () => list(tabulate(this.numPartitions, (i) => this.at(i))));
  }

  private at(index: number): Recipe {
    return { kind: 'partition', dataset: this, index };
  }
}

const list = (items: readonly Recipe[]): Recipe => ({ kind: 'list', items });
