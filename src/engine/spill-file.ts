// A spilled block is one file. Each bucket of a shuffle is a stretch of it that can be read alone.
import { closeSync, openSync, read, readSync, writev, writevSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { promisify } from 'node:util';
import { isMainThread } from 'node:worker_threads';
import { sum } from '../support/arrays.js';
import { decode, encode, type Allocate } from './binary.js';
import type { Block } from './codec.js';
import { DataLost, type Handle } from './handle.js';

/** Less than this is over sooner than the trip to Node's file threads. A worker has nothing else to do. */
const MAX_BLOCKING_BYTES = isMainThread ? 2 ** 20 : Infinity;
const MAX_WRITE_BYTES = 2 ** 28;

const readLater = promisify(read);
const writeLater = promisify(writev);

/** A stretch of the file whose path is `key`. */
interface FileHandle extends Handle {
  readonly scheme: 'file';
  readonly start: number;
}

/** Whether the data lies on the driver's disk. */
export const isSpilled = (handle: Handle): handle is FileHandle => handle.scheme === 'file';

/** Where and how a block is written. */
export interface SpillTarget {
  readonly path: string;
  /** Whether its items are the buckets of a shuffle. */
  readonly bucketed: boolean;
}

/** Writes a block, and gives it with handles in the place of its data. */
export async function spillBlock(block: Block, { path, bucketed }: SpillTarget): Promise<Block> {
  const buckets = bucketed ? (block.data as unknown[]) : [];
  const handles = await writeSpilled(path, buckets.length > 0 ? buckets : [block.data]);
  return { ...block, data: buckets.length > 0 ? handles : handles[0] };
}

/** Writes packed values to a new file, and gives a handle for each. A failure leaves no file. */
export async function writeSpilled(path: string, values: readonly unknown[]): Promise<Handle[]> {
  // Narrowing takes time and scratch, which only a worker has to spare.
  const encoded = values.map((value) => encode(value, { narrows: !isMainThread }));
  try {
    await writePieces(path, encoded.flat());
  } catch (error) {
    await rm(path, { force: true }).catch(() => undefined);
    throw error;
  }
  let end = 0;
  return encoded.map((pieces): FileHandle => {
    const bytes = sum(pieces.map((piece) => piece.length));
    end += bytes;
    return { $cinder: 'handle', scheme: 'file', key: path, start: end - bytes, bytes };
  });
}

async function writePieces(path: string, pieces: Uint8Array[]): Promise<void> {
  const file = openSync(path, 'wx');
  try {
    for (let next = 0; next < pieces.length;) {
      let [end, bytes] = [next, 0];
      while (end < pieces.length && bytes < MAX_WRITE_BYTES) bytes += pieces[end++].length;
      const batch = pieces.slice(next, end);
      let bytesWritten =
        bytes <= MAX_BLOCKING_BYTES
          ? writevSync(file, batch)
          : (await writeLater(file, batch)).bytesWritten;
      while (next < end && bytesWritten >= pieces[next].length)
        bytesWritten -= pieces[next++].length;
      // A disk that fills up takes a part, and refuses only the next write.
      if (next < end) pieces[next] = pieces[next].subarray(bytesWritten);
    }
  } finally {
    closeSync(file);
  }
}

/** Fetches spilled data. A file that is gone or cut short is `DataLost`. */
export async function readSpilled(
  handles: readonly Handle[],
  allocate?: Allocate,
): Promise<unknown[]> {
  const values: unknown[] = [];
  const lost: string[] = [];
  let reason = '';
  for (const handle of handles) {
    try {
      values.push(await readStretch(handle as FileHandle, allocate));
    } catch (error) {
      if (!(error instanceof Error && 'syscall' in error) && !(error instanceof DataLost))
        throw error;
      lost.push(handle.key);
      reason = error.message;
    }
  }
  if (lost.length > 0) throw new DataLost(lost, `A spill file cannot be read: ${reason}`);
  return values;
}

async function readStretch({ key, start }: FileHandle, allocate?: Allocate): Promise<unknown> {
  const file = openSync(key, 'r');
  let position = start;
  const fill = async (target: Uint8Array): Promise<void> => {
    for (let filled = 0; filled < target.length;) {
      const wanted = target.length - filled;
      const count =
        wanted <= MAX_BLOCKING_BYTES
          ? readSync(file, target, filled, wanted, position)
          : (await readLater(file, target, filled, wanted, position)).bytesRead;
      if (count === 0) throw new DataLost([key], `${key} is cut short`);
      filled += count;
      position += count;
    }
  };
  try {
    return await decode(fill, allocate);
  } finally {
    closeSync(file);
  }
}
