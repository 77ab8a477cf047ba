// Fresh memory costs a page fault for every 4 KB, and a collection in each thread to free it. So a
// worker uses one arena again and again, for spilled inputs and for results that go straight to disk.
// `pack` copies whatever a task's result shares with it, as it does for the workspace.
import {
  allocateLasting,
  allocateScratch,
  lendSharedArrays,
  type Lender,
} from '../linalg/kernels/arena.js';
import { aligned, clear } from '../linalg/kernels/workspace.js';
import type { Fetch } from './handle.js';
import { readSpilled } from './spill-file.js';

/** Pages cost nothing until they are touched. Arrays beyond this get memory of their own. */
const LANDING_BYTES = 64 * 2 ** 20;

let landing: Float64Array | undefined;
let usedBytes = 0;

const take: Lender = (type, length) => {
  const start = usedBytes;
  const end = start + aligned(length * type.BYTES_PER_ELEMENT);
  if (end > LANDING_BYTES) return undefined;
  landing ??= allocateScratch(LANDING_BYTES / 8);
  usedBytes = end;
  return new type(landing.buffer, landing.byteOffset + start, length);
};

const takeZeros: Lender = (type, length) => {
  const array = take(type, length);
  return array && clear(array);
};

/** Begins a task, in a thread that runs one at a time. What the last one had here is overwritten. */
export function resetLanding(lendsArrays: boolean): void {
  usedBytes = 0;
  lendSharedArrays(lendsArrays ? takeZeros : undefined);
}

/** Reads spilled data, which is good until the next task begins. */
export const readIntoLanding: Fetch = (handles) =>
  readSpilled(handles, (type, length) => take(type, length) ?? allocateLasting(type, length));
