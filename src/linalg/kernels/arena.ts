// Large float64 arrays live in WebAssembly memories of their own, which any thread can open, so
// that kernels read them where they lie. A kernel sees one memory only, so each arena also has a
// few scratch slots. Their pages cost nothing until they are touched.
//
//     | slot locks | id | data | slot 0 | slot 1 | … |
import { threadId } from 'node:worker_threads';
import type { TypedArray, TypedArrayType } from '../../support/arrays.js';
import { aligned, markAsScratch, PAGE_BYTES, withWorkspace, Workspace } from './workspace.js';

const HEADER_BYTES = 64;
const SLOTS = 8;
const SLOT_BYTES = 4 * 2 ** 20;
const MIN_ARENA_BYTES = 2 * 2 ** 20;
const MAX_ARENA_BYTES = 2 ** 31;
const MIN_MAPPED_BYTES = 2 ** 16;

const arenas = new WeakMap<ArrayBufferLike, WebAssembly.Memory>();
const scratchArenas = new WeakSet<WebAssembly.Memory>();
const opened = new Map<number, WeakRef<WebAssembly.Memory>>();
const closed = new FinalizationRegistry((id: number) => {
  if (opened.get(id)?.deref() === undefined) opened.delete(id);
});
let arenasMade = 0;
let allocatedBytes = 0;
let mapsPages = false;

/**
 * From now on, this thread's shared arrays go back to the system when they are freed. malloc is
 * quicker, since it keeps freed pages for later, but so it would keep all that has been spilled.
 */
export const startMappingPages = (): void => void (mapsPages = true);

export const isMappingPages = (): boolean => mapsPages;

/** Where an arena keeps the number that tells it from all others in the process. */
const idOf = (arena: WebAssembly.Memory): Float64Array =>
  new Float64Array(arena.buffer, 4 * SLOTS, 1);

/** How much shared memory this thread has allocated since it started. */
export const sharedBytesAllocated = (): number => allocatedBytes;

/** Gives zeros in scratch, if it has room for them. */
export type Lender = <T extends TypedArray>(
  type: TypedArrayType<T>,
  length: number,
) => T | undefined;

let lender: Lender | undefined;

/** While a task's result is not to stay in memory, its arrays need no memory of their own. */
export const lendSharedArrays = (from: Lender | undefined): void => void (lender = from);

/** Zeros for a task's result, which threads can share without a copy. They may be lent. */
export function allocateShared<T extends TypedArray>(type: TypedArrayType<T>, length: number): T {
  return lender?.(type, length) ?? allocateLasting(type, length);
}

/** Shared zeros that are never lent. */
export function allocateLasting<T extends TypedArray>(type: TypedArrayType<T>, length: number): T {
  const bytes = length * type.BYTES_PER_ELEMENT;
  allocatedBytes += bytes;
  const wanted = (type as unknown) === Float64Array && bytes >= MIN_ARENA_BYTES;
  const arena = wanted && bytes <= MAX_ARENA_BYTES ? tryNewArena(bytes) : undefined;
  if (arena) return new type(openArena(arena), HEADER_BYTES, length);
  // A buffer that may grow is mapped from the system, while any other comes from malloc.
  const growth = mapsPages && bytes >= MIN_MAPPED_BYTES ? [{ maxByteLength: bytes }] : [];
  const buffer = Reflect.construct(SharedArrayBuffer, [bytes, ...growth]) as SharedArrayBuffer;
  return new type(buffer, 0, length);
}

function tryNewArena(dataBytes: number): WebAssembly.Memory | undefined {
  const pages = Math.ceil((HEADER_BYTES + aligned(dataBytes) + SLOTS * SLOT_BYTES) / PAGE_BYTES);
  try {
    const arena = new WebAssembly.Memory({ initial: pages, maximum: pages, shared: true });
    idOf(arena)[0] = threadId * 2 ** 32 + ++arenasMade;
    return arena;
  } catch (error) {
    // Each memory reserves gigabytes of address space; without it, kernels copy tiles instead.
    if (error instanceof RangeError) return undefined;
    throw error;
  }
}

/**
 * Each message brings a new object for the same memory. The first one serves for all, so that kernels
 * are not instantiated again for every task.
 */
function firstSeen(arena: WebAssembly.Memory): WebAssembly.Memory {
  const [id] = idOf(arena);
  const known = opened.get(id)?.deref();
  if (known) return known;
  opened.set(id, new WeakRef(arena));
  closed.register(arena, id);
  return arena;
}

/** The buffer of an arena, made known to this thread. */
export function openArena(received: WebAssembly.Memory): ArrayBufferLike {
  const arena = firstSeen(received);
  // When any shared memory grows, V8 gives every one a new buffer object.
  const { buffer } = arena;
  arenas.set(buffer, arena);
  if (scratchArenas.has(arena)) markAsScratch(buffer);
  return buffer;
}

/** Shared memory that this thread overwrites from time to time, so that `isScratch` holds for it. */
export function allocateScratch(length: number): Float64Array {
  const array = allocateLasting(Float64Array, length);
  const arena = arenaOf(array);
  if (arena) scratchArenas.add(arena);
  markAsScratch(array.buffer);
  return array;
}

/** The arena that holds `array`, if one does. */
export const arenaOf = (array: TypedArray): WebAssembly.Memory | undefined =>
  arenas.get(array.buffer);

/** Gives the address of `values[start..end)`, good until the next call. Kernels only read it. */
export type TileAddress = (start: number, end: number) => number;

/**
 * Runs kernels over `values`, tile by tile: in place when they lie in an arena, and otherwise on
 * copies. `work` may take `scratchBytes` from the workspace, each array rounded up to 64 bytes.
 */
export function withTiles<T>(
  values: Float64Array,
  { tileLength, scratchBytes }: { tileLength: number; scratchBytes: number },
  work: (workspace: Workspace, addressOf: TileAddress) => T,
): T {
  const arena = scratchBytes <= SLOT_BYTES ? arenaOf(values) : undefined;
  if (arena) {
    const locks = new Int32Array(arena.buffer, 0, SLOTS);
    for (let slot = 0; slot < SLOTS; slot++) {
      if (Atomics.compareExchange(locks, slot, 0, 1) !== 0) continue;
      const start = arena.buffer.byteLength - (slot + 1) * SLOT_BYTES;
      try {
        const workspace = new Workspace(arena, start, start + SLOT_BYTES);
        return work(workspace, (first) => values.byteOffset + first * 8);
      } finally {
        Atomics.store(locks, slot, 0);
      }
    }
  }
  return withWorkspace((workspace) => {
    const tile = workspace.array(Float64Array, Math.min(tileLength, values.length));
    return work(workspace, (start, end) => {
      tile.set(values.subarray(start, end));
      return tile.byteOffset;
    });
  });
}
