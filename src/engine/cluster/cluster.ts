// The driver's side of a cluster: it sends tasks to the executors, and knows where each block lies.
import { StateError, TaskError } from '../../errors.js';
import type { Block } from '../codec.js';
import { unpackError } from '../error-codec.js';
import type { TaskRequest } from '../executor.js';
import { DataLost, fetchInputs, handlesOf, type Handle } from '../handle.js';
import type { Member } from '../merge-groups.js';
import { isSpilled, readSpilled } from '../spill-file.js';
import { NeedsDriver } from '../task.js';
import { Connection } from './connection.js';
import { addEarlyMerges } from './early-merges.js';
import { groupBy } from './group-by.js';
import { Unreachable } from './link.js';
import type { RaySettings } from './options.js';
import { place, Ticket } from './placement.js';
import type { Outcome, Status } from './protocol.js';
import type { RemoteExecutor } from './remote-executor.js';
import { handleOfKept } from './wire-steps.js';

const MAX_DEATHS = 4;
/** What executors may drop goes along with their next tasks, or by itself after this long. */
const CHORES_MS = 200;

export class Cluster {
  private connection?: Connection;
  private closing: Promise<unknown> = Promise.resolve();
  private readonly waiting = new Set<Ticket>();
  /** The executors that have each block. A block without any is lost. */
  private readonly holders = new Map<number, RemoteExecutor[]>();
  private callers = 0;
  private dispatchIsDue = false;
  private choresTimer?: NodeJS.Timeout;

  constructor(private readonly settings: RaySettings) {}

  /** The bytes that have passed between the driver and the cluster, both ways. */
  get driverBytes(): number {
    const socket = this.connection?.child.link.socket;
    return socket ? socket.bytesRead + socket.bytesWritten : 0;
  }

  /** What each executor that is up says of itself. */
  statuses(): Promise<Status[]> {
    const asked = this.up.map((executor) => executor.ask({ kind: 'status' }));
    return this.keepingAlive(Promise.all(asked));
  }

  /** Runs a task, joining the cluster first if need be. Its owner calls `cancel` when `signal` aborts. */
  async run(request: TaskRequest, signal: AbortSignal, member?: Member): Promise<Block> {
    const spilled = handlesOf(request.step).filter(isSpilled);
    const step = await fetchInputs(request.step, readSpilled, spilled);
    signal.throwIfAborted();
    this.connection ??= new Connection(this.settings, {
      changed: () => this.dispatchSoon(),
      failed: (error) => this.disconnect(new StateError(error.message)),
    });
    this.dispatchSoon();
    return this.keepingAlive(
      new Promise((resolve, reject) =>
        this.waiting.add(new Ticket({ ...request, step }, signal, resolve, reject, member)),
      ),
    );
  }

  /** Rejects the tasks of an aborted signal, at once. */
  cancel(signal: AbortSignal): void {
    for (const ticket of this.waiting) {
      if (ticket.signal === signal && this.waiting.delete(ticket)) ticket.reject(signal.reason);
    }
    for (const executor of this.up) {
      const tickets = [...executor.out.values()].filter((ticket) => ticket.signal === signal);
      if (tickets.length === 0) continue;
      for (const ticket of tickets) ticket.reject(signal.reason);
      executor
        .ask({ kind: 'cancel', ids: tickets.map(({ id }) => id) })
        .catch((error: Error) => this.lose(executor, error));
    }
  }

  /** Brings kept blocks to the driver. */
  async fetch(handles: readonly Handle[]): Promise<unknown[]> {
    const ids = handles.map(({ key }) => Number(key));
    const found = new Map<number, unknown>();
    const reads = [...groupBy(ids, (id) => this.holdersOf(id).at(0))].map(async ([holder, own]) => {
      const answers = await holder
        ?.ask({ kind: 'read', wanted: own.map((id) => [id] as const) })
        .catch((error: Error) => void this.lose(holder, error));
      answers?.forEach((answer, i) => answer && found.set(own[i], answer.data));
    });
    await this.keepingAlive(Promise.all(reads));
    const lost = ids.filter((id) => !found.has(id));
    if (lost.length > 0) throw lossOf(lost);
    return ids.map((id) => found.get(id));
  }

  /** Frees kept blocks, which nothing will read again. */
  free(handles: readonly Handle[]): void {
    for (const id of handles.map(({ key }) => Number(key))) {
      for (const holder of this.holdersOf(id)) holder.free(id);
      this.holders.delete(id);
    }
    this.doChoresSoon();
  }

  /** Drops a broadcast that nothing will use again. */
  forget(broadcastId: number): void {
    for (const executor of this.up) executor.forget(broadcastId);
    this.doChoresSoon();
  }

  async stop(): Promise<void> {
    this.disconnect(new StateError('The session was stopped.'));
    await this.closing;
  }

  private get up(): RemoteExecutor[] {
    return this.connection?.up ?? [];
  }

  private readonly holdersOf = (id: number): RemoteExecutor[] => this.holders.get(id) ?? [];

  private async keepingAlive<T>(work: Promise<T>): Promise<T> {
    this.callers++;
    this.connection?.child.keepAlive(true);
    try {
      return await work;
    } finally {
      if (--this.callers === 0) this.connection?.child.keepAlive(false);
    }
  }

  /** Fails all work. The next task joins the cluster anew. */
  private disconnect(error: Error): void {
    const out = this.up.flatMap((executor) => [...executor.out.values()]);
    for (const ticket of [...this.waiting, ...out]) ticket.reject(error);
    this.waiting.clear();
    this.holders.clear();
    this.closing = Promise.all([this.closing, this.connection?.close()]);
    this.connection = undefined;
  }

  /** Waits a turn, so that all the tasks of a pass go in one exchange for each executor. */
  private dispatchSoon(): void {
    if (this.dispatchIsDue) return;
    this.dispatchIsDue = true;
    setImmediate(() => {
      this.dispatchIsDue = false;
      this.dispatch();
    });
  }

  private doChoresSoon(): void {
    this.choresTimer ??= setTimeout(() => {
      this.choresTimer = undefined;
      for (const executor of this.up.filter(({ hasChores }) => hasChores)) {
        if (executor.exchanging) this.doChoresSoon();
        else void this.exchange(executor, []);
      }
    }, CHORES_MS).unref();
  }

  private dispatch(): void {
    for (const ticket of this.waiting) {
      const adrift = ticket.anchor !== undefined && this.holdersOf(ticket.anchor).length === 0;
      if (adrift && !this.check(ticket)) this.waiting.delete(ticket);
    }
    const batches = place(this.waiting, this.up, this.holdersOf);
    const makers = new Map<number, RemoteExecutor>();
    for (const [executor, tickets] of batches) {
      const sound = tickets.filter((ticket) => this.waiting.delete(ticket) && this.check(ticket));
      batches.set(executor, sound);
      for (const { id } of sound) makers.set(id, executor);
    }
    const merges = addEarlyMerges(batches);
    if (merges.length > 0) void this.keepingAlive(Promise.all(merges));
    for (const [executor, tickets] of batches)
      if (tickets.length + executor.out.size > 0) void this.exchange(executor, tickets, makers);
  }

  /** Whether all of a ticket's inputs are there. If not, the scheduler is told to compute them again. */
  private check(ticket: Ticket): boolean {
    const lost = ticket.inputs.map(({ block }) => block).filter((id) => !this.holdersOf(id)[0]);
    if (lost.length === 0) return true;
    ticket.reject(lossOf(lost));
    this.dispatchSoon();
    return false;
  }

  /** `makers` tells where the blocks will be that tasks are only now being sent for. */
  private async exchange(
    executor: RemoteExecutor,
    tickets: readonly Ticket[],
    makers?: ReadonlyMap<number, RemoteExecutor>,
  ): Promise<void> {
    const nearest = (id: number): RemoteExecutor =>
      makers?.get(id) ?? (this.holdersOf(id).includes(executor) ? executor : this.holdersOf(id)[0]);
    try {
      const outcomes = await executor.exchange(tickets, nearest);
      if (this.up.includes(executor))
        for (const outcome of outcomes) this.settle(executor, outcome);
    } catch (error) {
      this.lose(executor, error as Error);
    }
    this.dispatchSoon();
  }

  private settle(executor: RemoteExecutor, outcome: Outcome): void {
    const ticket = executor.out.get(outcome.id) as Ticket;
    executor.out.delete(outcome.id);
    // The executor copies the whole blocks that a task reads, and some may have come before a failure.
    for (const { block: id, whole } of ticket.inputs) {
      const holders = this.holders.get(id);
      if (!whole || holders?.includes(executor)) continue;
      if (holders && 'block' in outcome) holders.push(executor);
      else executor.free(id);
    }
    if ('block' in outcome) this.deliver(executor, ticket, outcome.block);
    else if (ticket.isEarly) ticket.reject(undefined);
    else if ('error' in outcome) ticket.reject(failureOf(unpackError(outcome.error)));
    else if ('died' in outcome) this.retry(ticket, outcome.died);
    else {
      for (const [id, index] of outcome.missing) {
        const holders = this.holdersOf(id);
        const at = holders.findIndex((holder) => holder.index === index);
        if (at >= 0) holders.splice(at, 1)[0].free(id);
      }
      if (!ticket.signal.aborted) this.waiting.add(ticket);
    }
    if (executor.hasChores || 'missing' in outcome) this.doChoresSoon();
  }

  private deliver(executor: RemoteExecutor, ticket: Ticket, block: Block): void {
    const { id, inputId, request, signal } = ticket;
    const keptAs = (id: number, kept: Block): Block => {
      if (signal.aborted) executor.free(id);
      else this.holders.set(id, [executor]);
      return { ...kept, data: handleOfKept(id, kept.bytes) };
    };
    if (block.input && inputId !== undefined)
      block = { ...block, input: keptAs(inputId, block.input) };
    if (request.keep) block = keptAs(id, block);
    if (signal.aborted) ticket.reject(signal.reason);
    else ticket.resolve(block);
  }

  private retry(ticket: Ticket, reason: string): void {
    if (ticket.signal.aborted || ticket.isEarly) return ticket.reject(ticket.signal.reason);
    if (++ticket.deaths < MAX_DEATHS) return void this.waiting.add(ticket);
    ticket.reject(new TaskError(`A task lost its executor ${MAX_DEATHS} times. ${reason}`));
  }

  private lose(executor: RemoteExecutor, error: Error): void {
    if (!this.up.includes(executor)) return;
    if (!(error instanceof Unreachable)) return this.connection?.fail(error);
    this.connection?.lose(executor, error.message);
    for (const [id, holders] of this.holders) {
      this.holders.set(
        id,
        holders.filter((holder) => holder !== executor),
      );
    }
    for (const ticket of executor.out.values()) this.retry(ticket, error.message);
    this.dispatchSoon();
  }
}

const lossOf = (ids: readonly number[]): DataLost =>
  new DataLost(ids.map(String), 'The executor that kept it is gone.');

/** On one machine such a task would start again on the driver. Here that would pull all data there. */
const failureOf = (error: Error): Error =>
  error instanceof NeedsDriver ? new TaskError(error.message) : error;
