import { AbortError, ParamError, StateError } from '../errors.js';
import { describeValue } from '../support/messages.js';
import { checkOptionNames } from '../support/options.js';
import { Backend } from './backend.js';
import { BlockStore } from './block-store.js';
import { divideBudget, type Budget } from './budget.js';
import type { Cluster } from './cluster/cluster.js';
import { Broadcast } from './codec.js';
import type { Dataset } from './dataset.js';
import { DriverExecutor } from './driver-executor.js';
import type { Workers } from './executor.js';
import type { Fetch } from './handle.js';
import { findDroppedDatasets } from './garbage.js';
import { Job } from './job.js';
import { Pool } from './pool.js';
import { ProgressBar, type ActionOptions } from './progress.js';
import { Scheduler } from './scheduler.js';
import type { Settings } from './settings.js';
import { isSpilled, readSpilled } from './spill-file.js';
import { SpillFolder } from './spill-folder.js';
import { ThreadExecutor } from './thread-executor.js';

const IDLE_MS = 100;

/** Runs actions over datasets. One engine serves a session's RDDs, DataFrames and fits. */
export class Engine {
  stopped = false;
  readonly budget: Budget;
  readonly store: BlockStore;
  readonly backend: Backend;
  private readonly pool: Pool;
  private readonly scheduler: Scheduler;
  private readonly life = new AbortController();
  private idleTimer?: NodeJS.Timeout;
  private readonly actions = new Set<AbortController>();
  private readonly unreachableBroadcasts = new FinalizationRegistry((id: number) =>
    this.forget(id),
  );

  constructor(
    readonly settings: Settings,
    workers?: Workers,
  ) {
    workers ??= {
      start: () => new ThreadExecutor(),
      fetch: (handles) => (this.cluster as Cluster).fetch(handles),
      free: (handles) => this.cluster?.free(handles),
    };
    const fetch = fetchOnDriver(workers);
    this.budget = divideBudget(settings.memoryBytes, settings.workers);
    this.store = new BlockStore(
      this.budget.blockBytes,
      new SpillFolder(settings.spillDir),
      (handles) => workers.free?.(handles),
    );
    this.pool = new Pool(
      settings.workers,
      new DriverExecutor(fetch),
      () => workers.start(),
      () => this.store.isBacklogged,
    );
    this.store.onWritten = () => this.pool.dispatch();
    this.backend = new Backend(settings);
    this.scheduler = new Scheduler(
      this.pool,
      this.store,
      fetch,
      settings.driverTaskCost,
      this.backend.address,
    );
  }

  /** There from the first action on, if the master is Ray. */
  get cluster(): Cluster | undefined {
    return this.pool.cluster;
  }

  /** Runs `work` as one action: it reports progress, can be cancelled, and leaves no task behind. */
  async run<T>(action: string, options: ActionOptions, work: (job: Job) => Promise<T>): Promise<T> {
    checkActionOptions(action, options);
    if (this.settings.ray && !this.cluster) {
      const { Cluster } = await import('./cluster/cluster.js');
      this.pool.cluster ??= new Cluster(this.settings.ray);
    }
    if (this.stopped)
      throw new StateError(`${action} cannot run, because its session has stopped.`);
    const { signal, onProgress } = options;
    const controller = new AbortController();
    const cancel = (): void =>
      controller.abort(new AbortError(`${action} was cancelled.`, { cause: signal?.reason }));
    const interrupted = new Promise<never>((_, reject) => {
      controller.signal.addEventListener('abort', () => {
        this.pool.cancel(controller.signal);
        reject(controller.signal.reason as Error);
      });
    });
    const bar =
      this.settings.progressBar && !onProgress ? new ProgressBar(process.stderr) : undefined;
    const job = this.newJob(action, controller, onProgress ?? bar?.update.bind(bar));

    this.actions.add(controller);
    signal?.addEventListener('abort', cancel);
    if (signal?.aborted) cancel();
    try {
      const result = await Promise.race([
        interrupted,
        controller.signal.aborted ? interrupted : this.backend.whenReady(() => work(job)),
      ]);
      job.advanceTo(1);
      return result;
    } finally {
      signal?.removeEventListener('abort', cancel);
      this.actions.delete(controller);
      controller.abort(ACTION_ENDED);
      bar?.clear();
      this.reclaimWhenIdle();
    }
  }

  /** Wraps a value that many tasks read. Executors drop it once nothing refers to it. */
  broadcast<T>(value: T): Broadcast<T> {
    const broadcast = Broadcast.of(value);
    if (broadcast.shipment)
      this.unreachableBroadcasts.register(broadcast.shipment, broadcast.shipment.id);
    return broadcast;
  }

  /** Stops caching a dataset, and frees its stored partitions. */
  uncache(dataset: Dataset<unknown>): void {
    dataset.stored = false;
    this.scheduler.release(dataset);
    this.reclaimWhenIdle();
  }

  /** Ends running actions and the workers, frees all blocks and removes the spill files. */
  async stop(): Promise<void> {
    this.stopped = true;
    for (const action of this.actions) action.abort(new StateError('The session was stopped.'));
    await Promise.all([this.cluster, ...this.pool.executors].map(async (part) => part?.stop()));
    this.life.abort();
    await this.store.close();
  }

  private newJob(
    action: string,
    controller: AbortController,
    report: ActionOptions['onProgress'],
  ): Job {
    const start = performance.now();
    let done = 0;
    const { scheduler, store, budget } = this;
    const sessionEnd = this.life.signal;
    const running = {
      name: action,
      signal: controller.signal,
      scheduler,
      store,
      budget,
      sessionEnd,
      ray: this.settings.ray,
      smallPartials: new Set<object>(),
    };
    return new Job(running, (gain) => {
      done += gain;
      // Sums of shares stop a rounding error short of 1.
      const fraction = done > 1 - 1e-9 ? 1 : done;
      if (controller.signal.aborted) return;
      try {
        report?.({ action, fraction, elapsedMs: performance.now() - start });
      } catch (error) {
        controller.abort(error);
      }
    });
  }

  /** Running tasks see to their own garbage, but no task may follow, and a dataset may have been dropped. */
  private reclaimWhenIdle(): void {
    this.idleTimer ??= setTimeout(() => {
      this.idleTimer = undefined;
      if (this.stopped) return;
      this.pool.reclaimMemory();
      findDroppedDatasets();
    }, IDLE_MS).unref();
  }

  private forget(broadcastId: number): void {
    for (const executor of this.pool.executors) executor.forget(broadcastId);
    this.cluster?.forget(broadcastId);
  }
}

/** Reads spill files here, and asks the workers' side for any other data. */
function fetchOnDriver(workers: Workers): Fetch {
  return async (handles) => {
    const remote = handles.filter((handle) => !isSpilled(handle));
    if (!workers.fetch || remote.length === 0) return readSpilled(handles);
    const [near, far] = await Promise.all([
      readSpilled(handles.filter(isSpilled)),
      workers.fetch(remote),
    ]);
    return handles.map((handle) => (isSpilled(handle) ? near : far).shift());
  };
}

const ACTION_ENDED = new AbortError('The action has ended.');

function checkActionOptions(action: string, options: ActionOptions): void {
  checkOptionNames(action, options, ['signal', 'onProgress']);
  const { signal, onProgress } = options;
  if (signal !== undefined && !(signal instanceof AbortSignal)) {
    throw new ParamError(`signal must be an AbortSignal, but got ${describeValue(signal)}.`);
  }
  if (onProgress !== undefined && typeof onProgress !== 'function') {
    throw new ParamError(`onProgress must be a function, but got ${describeValue(onProgress)}.`);
  }
}
