// Tasks for the engine's tests. Workers import this file, so it is plain JavaScript.
import { existsSync, writeFileSync } from 'node:fs';
import process from 'node:process';
import { threadId } from 'node:worker_threads';
import { defineTask } from '#dist/engine/task.js';
import { DataError } from '#dist/errors.js';
import { allocateShared } from '#dist/linalg/kernels/arena.js';
import { withWorkspace } from '#dist/linalg/kernels/workspace.js';

const task = (name, run) => defineTask(import.meta.url, name, run);

export const identity = task('identity', (input) => input);
export const whichThread = task('whichThread', () => threadId);
export const total = task('total', (numbers) => numbers.reduce((sum, x) => sum + x, 0));
export const joined = task('joined', (texts) => `(${texts.join(' ')})`);
export const readBroadcast = task('readBroadcast', (index, broadcast) => broadcast.value[index]);
export const countRun = task('countRun', (input, counter) => (Atomics.add(counter, 0, 1), input));
export const scribble = task('scribble', (array) => void (array[0] = 42));
export const byRemainder = task('byRemainder', (numbers, count) =>
  Array.from({ length: count }, (_, bucket) => numbers.filter((x) => x % count === bucket)),
);
export const spin = task('spin', (_, started) => {
  Atomics.store(started, 0, 1);
  for (;;);
});
export const fail = task('fail', () => {
  throw Object.assign(new RangeError('out of range', { cause: new Error('root') }), { detail: 7 });
});
export const failOnRow = task('failOnRow', (input) => {
  if (input === 'bad') throw new DataError('It is bad.', { column: 'x', row: 3 });
});
export const dieUnless = task('dieUnless', (input, { marker, create }) => {
  if (existsSync(marker)) return input;
  if (create) writeFileSync(marker, '');
  process.exit(3);
});
export const filled = task('filled', (value, length) => new Float64Array(length).fill(value));
// The ballast is never touched, so it counts as large but takes no memory.
export const heavyName = task('heavyName', (name, bytes) => ({
  name,
  ballast: new Uint8Array(new SharedArrayBuffer(bytes)),
}));
export const joinHeavyNames = task('joinHeavyNames', (parts) => ({
  name: joined.run(parts.map(({ name }) => name)),
  ballast: parts[0].ballast,
}));
export const growWorkspace = task('growWorkspace', (input) =>
  withWorkspace((workspace) => (workspace.reserve(workspace.memory.buffer.byteLength), input)),
);
export const nameOf = task('nameOf', ({ name }) => name);
/** Adds to zeros from `allocateShared`, and leaves a second array in the workspace. */
export const sharedAndScratch = task('sharedAndScratch', (value, length) => {
  const shared = allocateShared(Float64Array, length);
  for (let i = 0; i < length; i++) shared[i] += value;
  return [shared, withWorkspace((workspace) => workspace.array(Float64Array, length).fill(-value))];
});
export const totals = task('totals', (arrays) => arrays.map(total.run));
/** Waits, from the given partition on, until `gate[0]` is set. `gate[1]` counts those that wait. */
export const held = task('held', (input, { from, gate }, { partition }) => {
  if (partition < from) return input;
  Atomics.add(gate, 1, 1);
  Atomics.wait(gate, 0, 0);
  return input;
});
