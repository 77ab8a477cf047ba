import { TaskError } from '../errors.js';
import type { Cluster } from './cluster/cluster.js';
import type { Block } from './codec.js';
import type { DriverExecutor } from './driver-executor.js';
import { ExecutorLost, type Executor, type TaskRequest } from './executor.js';
import { collectionIsDue } from './garbage.js';
import type { Member } from './merge-groups.js';
import type { SpillTarget } from './spill-file.js';
import { NeedsDriver } from './task.js';

/** Where a task may run. A cheap one goes to the driver, or to a worker that is free first. */
export type Placement = 'driver' | 'anywhere' | 'worker';

const MAX_ATTEMPTS = 3;
/** Cheap tasks start the workers once the driver has spent about a thread's start-up time on them. */
const DRIVER_PATIENCE_MS = 100;
/** How long a cancelled task may run on before its worker is replaced. */
const CANCEL_GRACE_MS = 500;

/** Lets a worker write a task's result to disk itself. */
export interface Overflow {
  /** Asked as the task starts: the file, if memory is full. */
  target(): SpillTarget | undefined;
  /** Told of a file that nothing will read, because its task failed or was cancelled. */
  discard(path: string): void;
}

interface Hints {
  /** Whether the task goes ahead of the others. */
  readonly urgent: boolean;
  readonly overflow?: Overflow;
  readonly member?: Member;
}

interface Ticket {
  readonly overflow?: Overflow;
  readonly request: TaskRequest;
  readonly placement: Placement;
  readonly signal: AbortSignal;
  readonly resolve: (block: Block) => void;
  readonly reject: (error: unknown) => void;
  attempts: number;
}

/** Hands queued tasks to executors, starting workers on demand and replacing those that are lost. */
export class Pool {
  /** Takes the workers' place. It gets cheap tasks too, since their blocks lie there. */
  cluster?: Cluster;
  private workers: Executor[] = [];
  private readonly queues: Record<Placement, Ticket[]> = { driver: [], anywhere: [], worker: [] };
  private readonly running = new Map<Ticket, Executor>();

  constructor(
    readonly size: number,
    private readonly driver: DriverExecutor,
    private readonly startWorker: () => Executor,
    /** Holds back queued tasks. Call `dispatch` when it may have turned false. */
    private readonly paused: () => boolean,
  ) {}

  /** Runs a task. Its owner calls `cancel` when `signal` aborts. */
  run(
    request: TaskRequest,
    placement: Placement,
    signal: AbortSignal,
    { urgent, overflow, member }: Hints,
  ): Promise<Block> {
    if (this.cluster && placement !== 'driver') return this.cluster.run(request, signal, member);
    return new Promise((resolve, reject) => {
      signal.throwIfAborted();
      const ticket = { request, placement, signal, overflow, resolve, reject, attempts: 0 };
      this.queues[placement][urgent ? 'unshift' : 'push'](ticket);
      this.dispatch();
    });
  }

  /** Rejects the tasks of an aborted signal, at once. */
  cancel(signal: AbortSignal): void {
    this.cluster?.cancel(signal);
    for (const placement of ['driver', 'anywhere', 'worker'] as const) {
      const queue = this.queues[placement];
      this.queues[placement] = queue.filter((ticket) => ticket.signal !== signal);
      for (const ticket of queue) if (ticket.signal === signal) ticket.reject(signal.reason);
    }
    for (const [ticket, executor] of this.running) {
      if (ticket.signal !== signal) continue;
      ticket.reject(signal.reason);
      if (executor === this.driver) continue;
      const stopIfBusy = (): void => void (this.running.has(ticket) && executor.stop());
      setTimeout(stopIfBusy, CANCEL_GRACE_MS).unref();
    }
  }

  /** The driver's executor and the workers that have started. */
  get executors(): Executor[] {
    return [this.driver, ...this.workers];
  }

  /** Has every executor let go of unused shared memory, if enough of it may have come together. */
  reclaimMemory(): void {
    if (collectionIsDue())
      for (const executor of this.executors.reverse()) executor.reclaimMemory();
  }

  /** Starts as many queued tasks as there is room for. */
  dispatch(): void {
    if (this.driver.stopped || this.paused()) return;
    const { driver, anywhere, worker } = this.queues;
    if (this.loadOf(this.driver) === 0 && driver.length + anywhere.length > 0) {
      this.start(driver.length > 0 ? driver : anywhere, this.driver);
    }
    this.workers = this.workers.filter((executor) => !executor.stopped);
    this.feedWorkers(worker, true);
    this.feedWorkers(anywhere, this.driver.busyMs > DRIVER_PATIENCE_MS);
  }

  private feedWorkers(queue: Ticket[], mayStartWorkers: boolean): void {
    while (queue.length > 0) {
      let executor = this.workers.find((worker) => this.loadOf(worker) === 0);
      if (!executor && mayStartWorkers && this.workers.length < this.size) {
        this.workers.push((executor = this.startWorker()));
      }
      // With a backlog, a second task waits at each worker to hide the round trip.
      if (queue.length > this.size)
        executor ??= this.workers.find((worker) => this.loadOf(worker) === 1);
      if (!executor) return;
      this.start(queue, executor);
    }
  }

  private loadOf(executor: Executor): number {
    let load = 0;
    for (const busy of this.running.values()) if (busy === executor) load++;
    return load;
  }

  private start(queue: Ticket[], executor: Executor): void {
    const [ticket] = queue.splice(0, 1);
    // Only the task at the front can be the one that kills its worker.
    if (this.loadOf(executor) === 0) ticket.attempts++;
    this.running.set(ticket, executor);
    const { request, overflow, signal } = ticket;
    const spill = executor === this.driver ? undefined : overflow?.target();
    executor.run({ ...request, spill }).then(
      (block) => {
        if (spill && signal.aborted) overflow?.discard(spill.path);
        this.finish(ticket, () => ticket.resolve(block));
      },
      (error: unknown) => {
        if (spill) overflow?.discard(spill.path);
        this.finish(ticket, () => this.retryOrFail(ticket, error));
      },
    );
  }

  private finish(ticket: Ticket, settle: () => void): void {
    this.running.delete(ticket);
    settle();
    this.reclaimMemory();
    this.dispatch();
  }

  private retryOrFail(ticket: Ticket, error: unknown): void {
    if (error instanceof NeedsDriver && !ticket.signal.aborted) {
      return void this.queues.driver.unshift(ticket);
    }
    if (!(error instanceof ExecutorLost) || ticket.signal.aborted) return ticket.reject(error);
    if (ticket.attempts < MAX_ATTEMPTS) return void this.queues[ticket.placement].unshift(ticket);
    const message = `A task lost its worker ${MAX_ATTEMPTS} times. ${error.message}`;
    ticket.reject(new TaskError(message, { cause: error.cause ?? error }));
  }
}
