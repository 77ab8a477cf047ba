import type { ExportAddress } from '../support/portable.js';
import type { Block, Shipment } from './codec.js';
import type { Fetch, Handle } from './handle.js';
import type { SpillTarget } from './spill-file.js';
import type { TaskContext } from './task.js';

/** A recipe whose stored inputs have been looked up. It is plain data. */
export type Step =
  | {
      readonly kind: 'value';
      readonly data: unknown;
      /** Given when only this item of the data is meant. */
      readonly bucket?: number;
    }
  | { readonly kind: 'list'; readonly items: readonly Step[] }
  | {
      readonly kind: 'task';
      readonly task: ExportAddress;
      readonly args: unknown;
      readonly input: Step;
      readonly context: TaskContext;
    };

/** All that an executor needs to compute one partition. */
export interface TaskRequest {
  readonly step: Step;
  /** The modules to import first. */
  readonly modules: readonly string[];
  /** The broadcasts that the step uses. An executor need send each only once. */
  readonly broadcasts: readonly Shipment[];
  /** The address of the tfjs thread, if large products are to go there. */
  readonly tfjs?: string;
  /** Given when other tasks will read the result: an executor may keep it, and answer with handles. */
  readonly keep?: 'whole' | 'buckets';
  /** Whether the input of the last step is a result too, which other tasks will read whole. */
  readonly givesInput?: boolean;
  /** Given when the block to be stored would not fit in memory. That is the input, if `givesInput`. */
  readonly spill?: SpillTarget;
}

/**
 * Somewhere that tasks run: the driver, a thread, or a remote process. Requests and results are
 * plain data, and the scheduler never looks inside a block's items, so a remote executor may give
 * handles in their place. An executor holds nothing that the driver cannot send again.
 */
export interface Executor {
  /** Rejects with the task's error, or with `ExecutorLost`. */
  run(request: TaskRequest): Promise<Block>;
  /** Drops a broadcast that nothing will use again. */
  forget(broadcastId: number): void;
  /** Lets go of shared memory that finished tasks used. */
  reclaimMemory(): void;
  /** Ends the executor, and with it any running task. */
  stop(): Promise<void>;
  /** Whether it has ended, for whatever reason. */
  readonly stopped: boolean;
}

/** Where a session's workers come from. */
export interface Workers {
  start(): Executor;
  /** Brings the data of the workers' own handles to the driver. */
  readonly fetch?: Fetch;
  /** Frees the data of such handles, which nothing will read again. */
  readonly free?: (handles: readonly Handle[]) => void;
}

/** The executor ended before it answered, so the task may run elsewhere. */
export class ExecutorLost extends Error {}
