// Which executor gets which waiting task.
//
// A task goes to the block that it reads. A result that is kept decides where later tasks run, so
// those are dealt out evenly. Any other task goes to whoever is free.
import type { Block } from '../codec.js';
import type { TaskRequest } from '../executor.js';
import type { Member } from '../merge-groups.js';
import type { RemoteExecutor } from './remote-executor.js';
import { keptInputs } from './wire-steps.js';

/** The most tasks in one exchange. */
const MAX_TASKS = 256;
/** The most of those without a block to go to, whose data may have to travel with them. */
const MAX_LOOSE_TASKS = 32;
/** The most neighbouring partitions that go to one executor, so that a busy stretch is shared out. */
const MAX_RUN = 32;

let nextTicketId = 0;
let nextTurn = 0;

/** A task, from when it is asked for until it is answered. */
export class Ticket {
  readonly id = nextTicketId++;
  /** Names the input of its last step, if that is kept too. */
  readonly inputId?: number;
  readonly inputs: ReturnType<typeof keptInputs>;
  /** The block that it should run beside. */
  readonly anchor?: number;
  /** Picks one of some executors for it, if its result is kept and it has no anchor. */
  readonly deal?: (count: number) => number;
  deaths = 0;
  /** Whether it was sent before its inputs were made. It is then never tried again. */
  isEarly = false;

  constructor(
    readonly request: TaskRequest,
    readonly signal: AbortSignal,
    readonly resolve: (block: Block) => void,
    readonly reject: (error: unknown) => void,
    readonly member?: Member,
  ) {
    const { step, keep, givesInput } = request;
    if (givesInput) this.inputId = nextTicketId++;
    const inputs = (this.inputs = keptInputs(step));
    // The buckets of many blocks come from everywhere, wherever the task runs.
    this.anchor = (inputs.length === 1 ? inputs[0] : inputs.find(({ whole }) => whole))?.block;
    if (this.anchor !== undefined || (keep === undefined && !givesInput)) return;
    if (step.kind === 'task' && step.context.numPartitions > 1) {
      // This puts like partitions of two datasets together, and the neighbours that one task merges.
      const { partition, numPartitions } = step.context;
      this.deal = (count) => {
        const runs = count * Math.ceil(numPartitions / (count * MAX_RUN));
        return Math.floor((partition * runs) / numPartitions) % count;
      };
    } else {
      const turn = nextTurn++;
      this.deal = (count) => turn % count;
    }
  }
}

/** The tickets for each executor that can take an exchange now. The others go on waiting. */
export function place(
  waiting: Iterable<Ticket>,
  up: readonly RemoteExecutor[],
  holdersOf: (block: number) => readonly RemoteExecutor[],
): Map<RemoteExecutor, Ticket[]> {
  const batches = new Map(up.filter((one) => !one.exchanging).map((one) => [one, [] as Ticket[]]));
  if (batches.size === 0) return batches;
  const inUse = new Map(
    up.map((one) => [one, new Set([...one.out.values()].map((t) => t.anchor))]),
  );
  const loadOf = (one: RemoteExecutor): number => one.out.size + (batches.get(one)?.length ?? 0);
  const hasRoom = (one: RemoteExecutor, most: number): boolean =>
    batches.has(one) && loadOf(one) < most;
  const loose: Ticket[] = [];
  const contended: Ticket[] = [];

  for (const ticket of waiting) {
    const { anchor, deal } = ticket;
    if (anchor !== undefined) {
      const unused = holdersOf(anchor).filter((one) => !inUse.get(one)?.has(anchor));
      const [best] = unused
        .filter((one) => hasRoom(one, MAX_TASKS))
        .sort((a, b) => loadOf(a) - loadOf(b));
      batches.get(best)?.push(ticket);
      inUse.get(best)?.add(anchor);
      if (unused.length === 0) contended.push(ticket);
    } else if (deal === undefined) loose.push(ticket);
    else if (hasRoom(up[deal(up.length)], MAX_LOOSE_TASKS))
      batches.get(up[deal(up.length)])?.push(ticket);
  }

  const share = Math.min(Math.ceil(loose.length / (2 * up.length)), MAX_LOOSE_TASKS);
  for (const [one, batch] of batches) {
    if (loadOf(one) > 0) continue;
    // Where tasks queue for one block, as the fits of a search do, an idle executor takes a copy.
    batch.push(...(loose.length > 0 ? loose.splice(0, share) : contended.splice(0, 1)));
  }
  return batches;
}
