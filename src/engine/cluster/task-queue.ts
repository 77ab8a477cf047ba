// An executor's tasks. They run on a thread, so the main one is always free to serve blocks to peers.
import type { Block, Shipment } from '../codec.js';
import { packError } from '../error-codec.js';
import { ExecutorLost, type Executor, type TaskRequest } from '../executor.js';
import { collectGarbage, collectionIsDue } from '../garbage.js';
import { COPIES, InputsMissing, type KeptBlocks } from './kept-blocks.js';
import type { Exchange, Outcome, WireTask } from './protocol.js';
import { expand, keptSteps, type Operation, type WireStep } from './wire-steps.js';

/** While one task runs, the next fetches its inputs and waits at the thread. */
const LANES = 2;
/** How long finished tasks wait for the rest of their exchange before they are reported. */
const REPORT_MS = 100;
/** How long a cancelled task may run on before its thread is replaced. */
const CANCEL_GRACE_MS = 500;

interface Queued {
  readonly task: WireTask;
  readonly operations: ReadonlyMap<number, Operation>;
  readonly modules: readonly string[];
  readonly broadcasts: readonly Shipment[];
}

export class TaskQueue {
  tasksRun = 0;
  private thread: Executor;
  private readonly shipments = new Map<number, Shipment>();
  private readonly queue: Queued[] = [];
  private readonly running = new Set<number>();
  /** A cancellation may overtake its task, so it holds until the next exchange has arrived. */
  private readonly cancelledEarly = new Set<number>();
  private readonly outcomes: Outcome[] = [];
  /** For each task that is queued or running, those who wait for its end. */
  private readonly unfinished = new Map<number, (() => void)[]>();
  /** The modules of the classes in kept results, which the driver cannot name for an early merge. */
  private readonly resultModules = new Set<string>();
  private onOutcome = (): void => undefined;

  constructor(
    private readonly blocks: KeptBlocks,
    private readonly startThread: () => Executor,
  ) {
    this.thread = startThread();
  }

  /** Takes new work, and answers when all work is done or some has been done for a while. */
  async exchange(exchange: Exchange): Promise<Outcome[]> {
    this.accept(exchange);
    let overdue = false;
    await new Promise<void>((report) => {
      const timer = setTimeout(() => {
        overdue = true;
        this.onOutcome();
      }, REPORT_MS);
      this.onOutcome = () => {
        const idle = this.queue.length + this.running.size === 0;
        if (!idle && !(overdue && this.outcomes.length > 0)) return;
        clearTimeout(timer);
        report();
      };
      this.advance();
    });
    return this.outcomes.splice(0);
  }

  /** Waits for those of some blocks that are still to be made here. */
  async whenMade(ids: readonly number[]): Promise<void> {
    for (const id of ids) {
      const waiters = this.unfinished.get(id);
      if (waiters) await new Promise<void>((resume) => waiters.push(resume));
    }
  }

  cancel(ids: readonly number[]): void {
    const cancelled = new Set(ids);
    for (const id of ids) this.cancelledEarly.add(id);
    for (const queued of this.queue.splice(0)) {
      const { id } = queued.task;
      if (cancelled.has(id)) this.finish({ id, died: 'It was cancelled.' });
      else this.queue.push(queued);
    }
    for (const id of this.running) if (cancelled.has(id)) this.stopIfStillRunning(id);
    this.onOutcome();
  }

  private finish(outcome: Outcome): void {
    this.outcomes.push(outcome);
    for (const resume of this.unfinished.get(outcome.id) ?? []) resume();
    this.unfinished.delete(outcome.id);
  }

  private stopIfStillRunning(id: number): void {
    setTimeout(() => {
      if (!this.running.has(id)) return;
      void this.thread.stop();
      // It may have been waiting for its inputs, and so reach the next thread.
      this.stopIfStillRunning(id);
    }, CANCEL_GRACE_MS);
  }

  private accept({ tasks, operations: list, modules, shipments, forget, free }: Exchange): void {
    for (const shipment of shipments) this.shipments.set(shipment.id, shipment);
    const operations = new Map(list.map((operation) => [operation.id, operation]));
    for (const task of tasks) {
      const broadcasts = task.broadcasts.map((id) => this.shipments.get(id) as Shipment);
      this.unfinished.set(task.id, []);
      this.queue.push({ task, operations, modules, broadcasts });
    }
    for (const id of forget) {
      this.shipments.delete(id);
      this.thread.forget(id);
    }
    for (const id of free) this.blocks.free(id);
    this.cancel(tasks.map(({ id }) => id).filter((id) => this.cancelledEarly.has(id)));
    this.cancelledEarly.clear();
  }

  private advance(): void {
    if (collectionIsDue()) {
      this.thread.reclaimMemory();
      collectGarbage();
    }
    for (const queued of this.queue.splice(0, LANES - this.running.size)) {
      const { id } = queued.task;
      this.running.add(id);
      void this.outcomeOf(queued).then((outcome) => {
        this.running.delete(id);
        this.finish(outcome);
        this.advance();
      });
    }
    this.onOutcome();
  }

  private async outcomeOf({ task, operations, modules, broadcasts }: Queued): Promise<Outcome> {
    const { id, step, keep, inputId } = task;
    const givesInput = inputId !== undefined;
    try {
      const kept = keptSteps(step);
      await this.whenMade(kept.map(([, block]) => block));
      modules = [...modules, ...this.resultModules];
      let block = await this.blocks.lend(kept, (inputs) =>
        this.run({ step: expand(step, operations, inputs), modules, broadcasts, givesInput }),
      );
      if (givesInput && block.input && step[0] === 't')
        block = { ...block, input: await this.keep(inputId, block.input, step[3]) };
      return { id, block: keep ? await this.keep(id, block, step, keep === 'buckets') : block };
    } catch (error) {
      if (givesInput) this.blocks.free(inputId);
      if (error instanceof InputsMissing) return { id, missing: error.copies };
      if (error instanceof ExecutorLost) return { id, died: error.message };
      return { id, error: packError(error) };
    }
  }

  /** Keeps what `step` made, and gives the block without its data. */
  private async keep(id: number, block: Block, step: WireStep, bucketed = false): Promise<Block> {
    const { data, modules, bytes } = block;
    for (const module of modules) this.resultModules.add(module);
    await this.blocks.keep(
      id,
      { data, modules, bytes },
      step[0] === 't' ? step[1] : COPIES,
      bucketed,
    );
    return { ...block, data: undefined };
  }

  private run(request: TaskRequest): Promise<Block> {
    if (this.thread.stopped) this.thread = this.startThread();
    this.tasksRun++;
    return this.thread.run(request);
  }
}
