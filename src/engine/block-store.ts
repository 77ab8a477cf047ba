// Holds computed partitions within the memory budget, and spills the rest.
//
// A new block makes room by spilling the least recently read blocks of other datasets. It never
// spills its own dataset's, nor those that the same pass makes, and a spilled block is never brought
// back to stay. So a fit that scans more than fits keeps a fixed part in memory, where plain LRU would
// lose each block just before its next turn, and no block is written twice. A block that is expected
// to find no room is written by the worker that computes it.
import { rm } from 'node:fs/promises';
import { startMappingPages } from '../linalg/kernels/arena.js';
import { sum } from '../support/arrays.js';
import type { Block } from './codec.js';
import { countGarbage, countKept } from './garbage.js';
import { handlesIn, type Handle } from './handle.js';
import { isSpilled, spillBlock, type SpillTarget } from './spill-file.js';
import type { SpillFolder } from './spill-folder.js';

/** No task starts while more than this waits to be written. */
const MAX_BACKLOG_BYTES = 32 * 2 ** 20;
/** The most of the capacity that malloc may keep after its blocks are gone. */
const MALLOC_SHARE = 1 / 8;

/** The place of one block, from before it is computed until nothing holds it. */
export class Slot {
  block?: Block;
  /** Resolves once `block` can be read. */
  ready: Promise<void> = Promise.resolve();
  /** Whether it failed or its data is gone, so that the partition needs a new slot. */
  lost = false;
  /** The datasets and readers that hold it. */
  holders = 0;
  /** The tasks, running or waiting, that refer to its data. Spilling it would free nothing. */
  readers = 0;
  /** What it takes of the budget. */
  residentBytes = 0;

  constructor(
    /** Blocks of one owner never displace each other. */
    readonly owner: object,
    /** Whether its items are the buckets of a shuffle. */
    readonly bucketed = false,
    /** Nor do blocks of one pass, such as a cached partition and a sum over it. */
    readonly pass = owner,
  ) {}
}

export class BlockStore {
  /** The size in memory of all that has gone to disk so far. */
  spilledBytes = 0;
  /** Called when `isBacklogged` may have turned false. */
  onWritten = (): void => undefined;
  private usedBytes = 0;
  private backlogBytes = 0;
  private closed = false;
  /** The slots that can be spilled, the least recently read first. */
  private readonly inMemory = new Set<Slot>();
  /** The size of each owner's latest block, which foretells that of its next. */
  private readonly latestBytes = new WeakMap<object, number>();
  private readonly diskWork = new Set<Promise<unknown>>();

  constructor(
    private readonly capacityBytes: number,
    readonly folder: SpillFolder,
    /** Frees data that executors hold. */
    private readonly freeRemote?: (handles: readonly Handle[]) => void,
  ) {}

  /** What blocks and reservations take of the budget now. */
  get residentBytes(): number {
    return this.usedBytes;
  }

  /** Whether results come faster than the disk takes them. */
  get isBacklogged(): boolean {
    return this.backlogBytes > MAX_BACKLOG_BYTES;
  }

  /** Puts a block in its slot: in memory if room can be made, and otherwise on disk. */
  async fill(slot: Slot, block: Block): Promise<void> {
    slot.block = block;
    if (slot.holders === 0 || this.closed) return this.free(slot);
    this.latestBytes.set(slot.owner, block.bytes);
    const remote = handlesIn(block.data);
    if (remote.some(isSpilled)) return void (this.spilledBytes += block.bytes);
    slot.residentBytes = Math.max(0, block.bytes - sum(remote.map(({ bytes }) => bytes)));
    this.usedBytes += slot.residentBytes;
    countKept(slot.residentBytes);
    if (remote.length > 0) return;
    if (this.usedBytes > MALLOC_SHARE * this.capacityBytes) startMappingPages();
    this.inMemory.add(slot);
    const victims = this.victims(slot);
    if (this.usedBytes - bytesIn(victims) > this.capacityBytes) await this.spill(slot);
    else if (victims.length > 0) await this.evict(victims);
  }

  /** A file for a slot's block, if that is likely to find no room in memory. */
  spillTargetFor(slot: Slot): SpillTarget | undefined {
    const bytes = this.latestBytes.get(slot.owner) ?? 0;
    const freed = bytesIn(this.victims(slot, bytes));
    if (bytes === 0 || this.usedBytes + bytes - freed <= this.capacityBytes) return undefined;
    const path = this.folder.newPathIfWritable();
    return path === undefined ? undefined : { path, bucketed: slot.bucketed };
  }

  /** Removes a spill file. What cannot be removed now goes with the folder. */
  removeFile(path: string): void {
    if (!this.closed) this.track(rm(path, { force: true })).catch(() => undefined);
  }

  /** Takes `bytes` of the budget for something else, until the function that it gives is called. */
  async reserve(bytes: number): Promise<() => void> {
    const giveBack = (): void => void (this.usedBytes -= bytes);
    this.usedBytes += bytes;
    try {
      await this.evict(this.victims());
    } catch (error) {
      giveBack();
      throw error;
    }
    return giveBack;
  }

  hold(slot: Slot): Slot {
    slot.holders++;
    return slot;
  }

  drop(slot: Slot): void {
    if (--slot.holders === 0) this.free(slot);
  }

  /** Keeps a slot's data where it is, from when it is ready until `endRead`. */
  beginRead(slot: Slot): Slot {
    slot.readers++;
    return this.hold(slot);
  }

  endRead(slot: Slot): void {
    slot.readers--;
    if (this.inMemory.delete(slot)) this.inMemory.add(slot);
    this.drop(slot);
  }

  /** Frees every block, and removes the spill folder. */
  async close(): Promise<void> {
    this.closed = true;
    for (const slot of this.inMemory) this.free(slot);
    while (this.diskWork.size > 0) await Promise.allSettled(this.diskWork);
    await this.folder.remove();
  }

  /** The slots to spill so that the rest and `comingBytes` fit, or as many as there are. */
  private victims(newcomer?: Slot, comingBytes = 0): Slot[] {
    const victims: Slot[] = [];
    let excess = this.usedBytes + comingBytes - this.capacityBytes;
    for (const slot of this.inMemory) {
      if (excess <= 0) break;
      if (slot.readers > 0 || slot.owner === newcomer?.owner || slot.pass === newcomer?.pass)
        continue;
      victims.push(slot);
      excess -= slot.residentBytes;
    }
    return victims;
  }

  private async evict(victims: readonly Slot[]): Promise<void> {
    const writes = victims.map((slot) => {
      const written = this.spill(slot);
      // If the write fails, the block is still in memory for its readers.
      slot.ready = Promise.allSettled([slot.ready, written]).then(() => undefined);
      return written;
    });
    await Promise.all(writes);
  }

  private async spill(slot: Slot): Promise<void> {
    const { block, residentBytes: bytes } = slot;
    if (block === undefined) return;
    this.hold(slot);
    this.leaveMemory(slot);
    this.backlogBytes += bytes;
    try {
      const target = { path: this.folder.newPath(), bucketed: slot.bucketed };
      slot.block = await this.track(spillBlock(block, target));
      this.spilledBytes += bytes;
      countGarbage(bytes);
    } catch (error) {
      this.usedBytes += slot.residentBytes = bytes;
      this.inMemory.add(slot);
      throw this.folder.failure(error);
    } finally {
      this.backlogBytes -= bytes;
      this.drop(slot);
      this.onWritten();
    }
  }

  private leaveMemory(slot: Slot): void {
    this.inMemory.delete(slot);
    this.usedBytes -= slot.residentBytes;
    slot.residentBytes = 0;
  }

  private free(slot: Slot): void {
    const handles = handlesIn(slot.block?.data);
    countGarbage(slot.residentBytes);
    this.leaveMemory(slot);
    slot.block = undefined;
    slot.lost = true;
    if (handles.length === 0 || this.closed) return;
    if (isSpilled(handles[0])) this.removeFile(handles[0].key);
    else this.freeRemote?.(handles);
  }

  private track<T>(work: Promise<T>): Promise<T> {
    const tracked = work.finally(() => this.diskWork.delete(tracked));
    this.diskWork.add(tracked);
    return tracked;
  }
}

const bytesIn = (slots: readonly Slot[]): number => sum(slots.map((slot) => slot.residentBytes));
