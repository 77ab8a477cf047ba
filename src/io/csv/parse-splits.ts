// Splits are parsed side by side, each on two guesses: that its first line starts a row, and that
// the types that fit its cells fit the whole table. Only one that guessed wrong is parsed again.
import { Dataset } from '../../engine/dataset.js';
import type { Job } from '../../engine/job.js';
import { costOf } from '../text/lines.js';
import type { Split } from '../text/splits.js';
import {
  parseSplit,
  reportOf,
  type NamedFormat,
  type ParsedSplit,
  type SplitReport,
  type SplitRequest,
} from './parse-split.js';
import type { Problem } from './read-columns.js';

/** A problem in a split that is known to have started in the right place. */
export interface Failure {
  readonly split: Split;
  readonly problem: Problem;
}

/** The splits of a table, each with its latest attempt. */
export class SplitParser {
  readonly reports: SplitReport[] = [];
  private readonly parsed: Dataset<ParsedSplit>[] = [];

  /** `files` holds the splits of each file. */
  constructor(
    private readonly files: readonly (readonly Split[])[],
    private readonly format: NamedFormat,
    readonly splits = files.flat(),
  ) {}

  /** Parses every split, until each starts where the one before it ends. */
  async parseAll(job: Job): Promise<Failure | undefined> {
    const firsts = new Set(this.files.map(([first]) => first));
    let requests = new Map<number, SplitRequest>(
      this.splits.map((split, i) => [
        i,
        { split, from: firsts.has(split) ? split.start : undefined },
      ]),
    );
    for (let share = 0.9; requests.size > 0; share = 0) {
      await this.attempt(requests, job.part(share));
      requests = new Map();
      for (const [i, split] of this.splits.entries()) {
        const { from, problem } = this.reports[i];
        const before = firsts.has(split) ? undefined : this.reports[i - 1];
        if (before && !before.problem && before.to !== from)
          requests.set(i, { split, from: before.to });
        if (problem && requests.size === 0) return { split, problem };
      }
    }
    return undefined;
  }

  /** Parses again until all splits agree on each column's candidate, from `least` on. Gives those. */
  async agree(job: Job, least: readonly number[] = []): Promise<number[] | Failure> {
    for (;;) {
      const choices = this.format.types.map((_, column) =>
        this.reports.reduce(
          (most, { columns }) => Math.max(most, columns[column].choice),
          least[column] ?? 0,
        ),
      );
      const requests = new Map<number, SplitRequest>();
      for (const [i, { from, columns }] of this.reports.entries()) {
        if (columns.every(({ choice }, column) => choice === choices[column])) continue;
        requests.set(i, { split: this.splits[i], from, choices });
      }
      if (requests.size === 0) return choices;
      await this.attempt(requests, job.part(0));
      for (const [i, { problem }] of this.reports.entries()) {
        if (problem) return { split: this.splits[i], problem };
      }
    }
  }

  /** The latest attempts, which stay in the block store. */
  get dataset(): Dataset<ParsedSplit> {
    return Dataset.union(this.parsed);
  }

  release(job: Job): void {
    for (const attempt of this.parsed) job.release(attempt);
  }

  private async attempt(requests: ReadonlyMap<number, SplitRequest>, job: Job): Promise<void> {
    const indices = [...requests.keys()];
    for (const [i, request] of requests) {
      if (this.parsed[i]) job.release(this.parsed[i]);
      this.parsed[i] = Dataset.of([request])
        .map(parseSplit, this.format, costOf([request.split], 1))
        .cache();
      this.parsed[i].whole = this.splits;
    }
    const reportsOf = indices.map((i) =>
      this.parsed[i].map(reportOf, undefined, { joinsInput: true }),
    );
    const reports = await job.collect(Dataset.union(reportsOf));
    indices.forEach((i, k) => (this.reports[i] = reports[k]));
  }
}
