import { TaskError } from '../errors.js';
import { Slot, type BlockStore } from './block-store.js';
import type { Block } from './codec.js';
import type { Dataset } from './dataset.js';
import type { TaskRequest } from './executor.js';
import { DataLost, fetchData, handlesIn, type Fetch } from './handle.js';
import { MERGE_FAN_IN } from './merge-groups.js';
import type { Overflow, Placement, Pool } from './pool.js';
import { TaskPlan } from './task-plan.js';
import { deliverReports } from './task-runner.js';

/** How often one task may find that an input is gone. */
const MAX_LOSSES = 8;

/** Whom a partition is computed for. */
export interface Requester {
  readonly signal: AbortSignal;
  /** Stands for one pass over a dataset, whose blocks never displace each other. */
  readonly pass: object;
  /** Set while a task is tried again, because its isolated inputs have reported already. */
  readonly repeating?: boolean;
  taskPlanned(): void;
  taskFinished(): void;
}

interface Storage {
  readonly slots: Slot[];
  readonly reported: Set<number>;
}

/** What becomes of a task's result. */
interface Destination {
  readonly keep?: TaskRequest['keep'];
  /** The slot that awaits it, or the joined input if there is one. */
  readonly slot?: Slot;
  readonly joined?: Dataset<unknown>;
}

/** The action that began a block was cancelled, so another that wants it must begin it again. */
class Abandoned extends Error {}

/**
 * Computes partitions from their lineage. There are no stages: a partition waits for just the stored
 * partitions that it reads, and whichever of those is missing is computed in the same way.
 */
export class Scheduler {
  private readonly storage = new WeakMap<Dataset<unknown>, Storage>();
  private readonly unreachable = new FinalizationRegistry((storage: Storage) => this.drop(storage));

  constructor(
    private readonly pool: Pool,
    private readonly store: BlockStore,
    private readonly fetch: Fetch,
    private readonly driverTaskCost: number,
    private readonly tfjs?: string,
  ) {}

  /** Computes a partition of a cached dataset unless it is there, and gives its size in bytes. */
  ensure(
    dataset: Dataset<unknown>,
    partition: number,
    requester: Requester,
    compute?: (slot: Slot) => Promise<Block>,
  ): Promise<number> {
    return this.retrying(requester, async (requester) => {
      const slot = this.store.hold(this.slotOf(dataset, partition, requester, compute));
      try {
        await slot.ready;
        return (slot.block as Block).bytes;
      } finally {
        this.store.drop(slot);
      }
    });
  }

  /** One partition with its data at hand. `accept` sees its size first, and may throw. */
  async read(
    dataset: Dataset<unknown>,
    partition: number,
    requester: Requester,
    accept?: (bytes: number) => void,
  ): Promise<Block> {
    const [origin, index] = originOf(dataset, partition);
    if (!origin.stored) {
      const block = await this.compute(origin, index, requester, {});
      accept?.(block.bytes);
      await report(block);
      return block;
    }
    return this.retrying(requester, async (requester, reading) => {
      const slot = this.store.beginRead(this.slotOf(origin, index, requester));
      reading.push(slot);
      await slot.ready;
      const block = slot.block as Block;
      accept?.(block.bytes);
      accept = undefined;
      requester.signal.throwIfAborted();
      return { ...block, data: await fetchData(block.data, this.fetch) };
    });
  }

  /** Stores the block of a dataset without lineage. Blocks of one `owner` never displace each other. */
  adopt(dataset: Dataset<unknown>, block: Block, owner: object): Promise<void> {
    const slot = this.store.hold(new Slot(owner));
    this.storageOf(dataset).slots.push(slot);
    this.pool.reclaimMemory();
    return this.store.fill(slot, block);
  }

  /** Frees a dataset's stored partitions. Its lineage can still compute them again. */
  release(dataset: Dataset<unknown>): void {
    const storage = this.storage.get(dataset);
    if (storage === undefined) return;
    this.storage.delete(dataset);
    this.unreachable.unregister(storage);
    this.drop(storage);
  }

  private drop({ slots }: Storage): void {
    slots.splice(0).forEach((slot) => this.store.drop(slot));
  }

  private storageOf(dataset: Dataset<unknown>): Storage {
    let storage = this.storage.get(dataset);
    if (storage === undefined) {
      storage = { slots: [], reported: new Set() };
      this.storage.set(dataset, storage);
      this.unreachable.register(dataset, storage, storage);
    }
    return storage;
  }

  /** The slot of a partition, which is being filled if it was not. The caller must hold it at once. */
  private slotOf(
    dataset: Dataset<unknown>,
    partition: number,
    requester: Requester,
    compute?: (slot: Slot) => Promise<Block>,
  ): Slot {
    const storage = dataset.stored ? this.storageOf(dataset) : undefined;
    const known = storage?.slots[partition];
    if (known && !known.lost) return known;

    // A cached view of cached partitions shares their slots, and so counts once.
    const recipe = dataset.recipe(partition);
    const [origin, index] =
      recipe.kind === 'partition' ? originOf(recipe.dataset, recipe.index) : [dataset, partition];
    let slot: Slot;
    if (origin !== dataset && origin.stored) slot = this.slotOf(origin, index, requester);
    else {
      slot = new Slot(
        dataset.whole ?? storage ?? requester.signal,
        dataset.bucketed,
        requester.pass,
      );
      const keep = dataset.forDriver ? undefined : dataset.bucketed ? 'buckets' : 'whole';
      slot.ready = this.fill(slot, requester, async () => {
        const block = await (compute?.(slot) ??
          this.compute(origin, index, requester, { keep, slot }));
        // A stored partition that was lost and computed again has reported already.
        const repeated = storage ? storage.reported.has(partition) : requester.repeating;
        storage?.reported.add(partition);
        await report(block, repeated);
        const inLineage = origin.recipe(index).kind === 'value' && !handlesIn(block.data).length;
        if (inLineage) slot.block = block;
        else await this.store.fill(slot, { ...block, reports: undefined });
      });
      // Its readers may have given up by then.
      slot.ready.catch(() => undefined);
    }
    if (storage) storage.slots[partition] = this.store.hold(slot);
    if (known) this.store.drop(known);
    return slot;
  }

  private async fill(slot: Slot, { signal }: Requester, work: () => Promise<void>): Promise<void> {
    // Starts on an empty stack, since a lineage of stored steps may be thousands deep.
    await Promise.resolve();
    try {
      await work();
    } catch (error) {
      slot.lost = true;
      throw signal.aborted ? new Abandoned() : error;
    }
  }

  private async compute(
    dataset: Dataset<unknown>,
    partition: number,
    requester: Requester,
    destination: Destination,
  ): Promise<Block> {
    const { joined } = dataset;
    let result: Block | undefined;
    if (joined?.stored && !joined.bucketed) {
      await this.ensure(joined, partition, requester, async (slot) => {
        const both = { ...destination, slot, joined };
        const { input, ...own } = await this.runTask(dataset, partition, requester, both);
        result = own;
        return input as Block;
      });
    }
    return result ?? this.runTask(dataset, partition, requester, destination);
  }

  private async runTask(
    dataset: Dataset<unknown>,
    partition: number,
    requester: Requester,
    { keep, slot, joined }: Destination,
  ): Promise<Block> {
    requester.taskPlanned();
    const block = await this.retrying(requester, async (requester, reading): Promise<Block> => {
      const beginRead = (input: Dataset<unknown>, index: number): Slot => {
        const slot = this.store.beginRead(this.slotOf(input, index, requester));
        reading.push(slot);
        return slot;
      };
      const plan = new TaskPlan(dataset, partition, beginRead, joined);
      // Going depth first reads a new block while it is warm, and lets go of it early.
      const urgent = reading.some((slot) => slot.block === undefined);
      await Promise.all(reading.map((slot) => slot.ready));
      const request = { ...plan.request(keep), tfjs: this.tfjs };
      const { step, modules, broadcasts } = request;
      if (step.kind === 'value' && !reading.length && !plan.driverOnly && !broadcasts.length)
        return { data: step.data, modules, bytes: plan.cost };
      const group = dataset.foreseenMerges?.[Math.floor(partition / MERGE_FAN_IN)];
      const member = group && { group, partition };
      const overflow = slot && this.overflowOf(slot);
      return this.pool.run(request, this.placementOf(plan), requester.signal, {
        urgent,
        overflow,
        member,
      });
    });
    requester.taskFinished();
    return block;
  }

  /** Runs `work` until the slots that it lists in `reading` hold out, and ends those reads. */
  private async retrying<T>(
    requester: Requester,
    work: (requester: Requester, reading: Slot[]) => Promise<T>,
  ): Promise<T> {
    for (let losses = 0; ; requester = { ...requester, repeating: true }) {
      requester.signal.throwIfAborted();
      const reading: Slot[] = [];
      try {
        return await work(requester, reading);
      } catch (error) {
        if (error instanceof Abandoned) continue;
        if (!(error instanceof DataLost)) throw error;
        if (++losses === MAX_LOSSES) {
          const message = `A task lost its input ${MAX_LOSSES} times. ${error.message}`;
          throw new TaskError(message, { cause: error });
        }
        const keys = new Set(error.keys);
        for (const slot of reading)
          slot.lost ||= handlesIn(slot.block?.data).some(({ key }) => keys.has(key));
      } finally {
        for (const slot of reading) this.store.endRead(slot);
      }
    }
  }

  private overflowOf(slot: Slot): Overflow {
    return {
      target: () => this.store.spillTargetFor(slot),
      discard: (path) => this.store.removeFile(path),
    };
  }

  private placementOf({ driverOnly, cost }: TaskPlan): Placement {
    if (driverOnly) return 'driver';
    return cost < this.driverTaskCost ? 'anywhere' : 'worker';
  }
}

/** The partition that this one is a mere view of: a stored one, or the one that does the work. */
function originOf(dataset: Dataset<unknown>, partition: number): [Dataset<unknown>, number] {
  while (!dataset.stored) {
    const recipe = dataset.recipe(partition);
    if (recipe.kind !== 'partition') break;
    ({ dataset, index: partition } = recipe);
  }
  return [dataset, partition];
}

async function report({ reports }: Block, repeated = false): Promise<void> {
  if (reports && !repeated) await deliverReports(reports);
}
