import { CinderError, DataError, TaskError } from '../errors.js';
import { withAccelerator, type Accelerator } from '../linalg/backend/accelerator.js';
import { tfjsAt } from '../linalg/backend/tfjs-client.js';
import {
  Broadcast,
  exportAt,
  loadModules,
  pack,
  packInPlace,
  unpack,
  type Block,
} from './codec.js';
import type { Step, TaskRequest } from './executor.js';
import { fetchInputs, type Fetch } from './handle.js';
import { readSpilled, spillBlock, type SpillTarget } from './spill-file.js';
import { NeedsDriver, type Epilogue, type Report, type Task } from './task.js';

/** Runs requests in this thread. Every kind of executor ends in one of these. */
export class TaskRunner {
  private readonly broadcasts = new Map<number, Broadcast<unknown>>();

  constructor(private readonly fetch: Fetch = readSpilled) {}

  async run({ step, modules, broadcasts, tfjs, givesInput, spill }: TaskRequest): Promise<Block> {
    for (const { id, block } of broadcasts) {
      if (this.broadcasts.has(id)) continue;
      await loadModules(block.modules);
      this.broadcasts.set(id, new Broadcast(unpack(block.data, this.broadcasts)));
    }
    await loadModules(modules);
    const accelerator = tfjs === undefined ? undefined : tfjsAt(tfjs);
    const ready = await fetchInputs(step, this.fetch);
    if (!givesInput || ready.kind !== 'task')
      return (await this.resultOf(ready, accelerator, spill)).block;
    const { block: input, data } = await this.resultOf(ready.input, accelerator, spill);
    await loadModules(input.modules);
    const last: Step = { ...ready, input: { kind: 'value', data } };
    return { ...(await this.resultOf(last, accelerator)).block, input };
  }

  forget(broadcastId: number): void {
    this.broadcasts.delete(broadcastId);
  }

  /** A step's block, and its packed data, which is at hand even if the block was spilled. */
  private async resultOf(
    step: Step,
    accelerator?: Accelerator,
    spill?: SpillTarget,
  ): Promise<{ block: Block; data: unknown }> {
    const epilogues: Epilogue[] = [];
    const output = await this.evaluate(step, epilogues, accelerator);
    const reports = epilogues.flatMap((epilogue) => epilogue() ?? []);
    const extras = reports.length === 0 ? {} : { reports: pack(reports) };
    if (spill) {
      const { data, modules, bytes } = packInPlace(output);
      // If this fails, the driver gets the data, and its own attempt tells the user why.
      const spilled = await spillBlock({ data, modules, bytes }, spill).catch(() => undefined);
      if (spilled) return { block: { ...spilled, ...extras }, data };
    }
    const { data, modules, bytes } = pack(output);
    return { block: { data, modules, bytes, ...extras }, data };
  }

  private async evaluate(
    step: Step,
    epilogues: Epilogue[],
    accelerator?: Accelerator,
  ): Promise<unknown> {
    if (step.kind === 'value') {
      const { data, bucket } = step;
      return unpack(bucket === undefined ? data : (data as unknown[])[bucket], this.broadcasts);
    }
    if (step.kind === 'list') {
      const items: unknown[] = [];
      for (const item of step.items) items.push(await this.evaluate(item, epilogues, accelerator));
      return items;
    }
    const input = await this.evaluate(step.input, epilogues, accelerator);
    const task = exportAt(step.task) as Task<unknown, unknown, unknown>;
    const { partition, numPartitions } = step.context;
    const context = { partition, numPartitions, onFinish: epilogues.push.bind(epilogues) };
    try {
      const args = unpack(step.args, this.broadcasts);
      return await withAccelerator(accelerator, () => task.run(input, args, context));
    } catch (error) {
      if (error instanceof DataError && numPartitions > 1) throw error.at({ partition });
      if (error instanceof CinderError || error instanceof NeedsDriver) throw error;
      const reason = error instanceof Error ? error.message : String(error);
      throw new TaskError(`Task ${task.name} failed on partition ${partition}: ${reason}`, {
        cause: error,
      });
    }
  }
}

/** Runs a finished task's reports in this thread. */
export async function deliverReports(reports: Block): Promise<void> {
  await loadModules(reports.modules);
  for (const { task, input } of unpack(reports.data) as Report[]) {
    await loadModules([task.module]);
    const receiver = exportAt(task) as Task<unknown, undefined, unknown>;
    await receiver.run(input, undefined, { partition: 0, numPartitions: 1 });
  }
}
