// The entry point of a worker thread.
import { parentPort } from 'node:worker_threads';
import { sharedBytesAllocated, startMappingPages } from '../linalg/kernels/arena.js';
import { packError } from './error-codec.js';
import type { TaskRequest } from './executor.js';
import { collectGarbage } from './garbage.js';
import { readIntoLanding, resetLanding } from './landing.js';
import { TaskRunner } from './task-runner.js';
import type { FromThread, ToThread } from './thread-executor.js';

const runner = new TaskRunner(readIntoLanding);

async function answer(request: TaskRequest): Promise<void> {
  resetLanding(request.spill !== undefined);
  const before = sharedBytesAllocated();
  const outcome = await runner.run(request).then(
    (block) => ({ block }),
    (error: unknown) => ({ error: packError(error) }),
  );
  const reply: FromThread = { ...outcome, allocatedBytes: sharedBytesAllocated() - before };
  // Once it has answered, this thread no longer keeps the process alive to print what a task wrote.
  for (const stream of [process.stdout, process.stderr]) {
    if (stream.writableLength > 0) await new Promise((flushed) => stream.write('', flushed));
  }
  parentPort?.postMessage(reply);
}

let previous = Promise.resolve();

parentPort?.on('message', (message: ToThread) => {
  if (message.kind === 'run' && message.mapPages) startMappingPages();
  previous = previous.then(async () => {
    if (message.kind === 'run') await answer(message.request);
    else if (message.kind === 'forget') runner.forget(message.broadcastId);
    else collectGarbage();
  });
});
