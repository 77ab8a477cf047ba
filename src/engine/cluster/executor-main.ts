// The entry point of an executor's process. `actor.py` starts it.
import { randomUUID } from 'node:crypto';
import { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { encode } from '../binary.js';
import { BlockStore } from '../block-store.js';
import { defaultMemoryBytes, divideBudget } from '../budget.js';
import { SpillFolder } from '../spill-folder.js';
import { ThreadExecutor } from '../thread-executor.js';
import { KeptBlocks } from './kept-blocks.js';
import { Link } from './link.js';
import type { ExecutorSettings } from './options.js';
import { fromPieces, type Message, type Replies } from './protocol.js';
import { TaskQueue } from './task-queue.js';

const {
  index,
  descriptor,
  rayNode,
  cpus,
  memoryBytes = defaultMemoryBytes() / cpus,
  spillDir = tmpdir(),
} = JSON.parse(process.argv[2]) as ExecutorSettings & {
  index: number;
  descriptor: number;
  rayNode: string;
  /** How many executors its node has room for. */
  cpus: number;
};

const life = randomUUID();
const link = new Link(new Socket({ fd: descriptor }), async (payload) =>
  encode(await answer((await fromPieces(payload)) as Message)),
);
const store = new BlockStore(divideBudget(memoryBytes, 1).blockBytes, new SpillFolder(spillDir));
const blocks = new KeptBlocks(index, link, store);
const tasks = new TaskQueue(blocks, () => new ThreadExecutor());

async function answer(message: Message): Promise<Replies[keyof Replies]> {
  switch (message.kind) {
    case 'exchange':
      return message.life === life ? tasks.exchange(message) : undefined;
    case 'read':
      await tasks.whenMade(message.wanted.map(([block]) => block));
      return blocks.read(message.wanted);
    case 'cancel':
      return void tasks.cancel(message.ids);
    case 'status':
      return {
        life,
        rayNode,
        pid: process.pid,
        tasksRun: tasks.tasksRun,
        blocksHeld: blocks.count,
        bytesSpilled: store.spilledBytes,
        bytesFromPeers: blocks.bytesFromPeers,
      };
  }
}

// The actor has ended. Exiting, unlike dying of a signal, removes the spill files.
link.socket.on('close', () => process.exit());
process.on('SIGTERM', () => process.exit());
