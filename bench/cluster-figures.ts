// Runs the same fits on threads and on a local Ray, and prints the result line of `workloads/cluster.ts`.
import { deepStrictEqual } from 'node:assert';
import { ALS, DenseVector, KMeans, Session, type DataFrame } from 'cinderml';
import { seededDraws } from './datasets.js';
import { bestOf, type Figure, type Measurement } from './workload.js';

const [cores, scale] = process.argv.slice(2).map(Number);
const ROWS = Math.ceil(500_000 * scale);
const RATINGS = Math.ceil(1_000_000 * scale);
/** More than one merge takes, so that treeAggregate has an inner level. */
const PARTITIONS = 64;
const RUNS = 5;

const threads = new Session({ master: `local[${cores}]`, progressBar: false });
const ray = new Session({ master: 'ray', ray: { executors: cores }, progressBar: false });

/** A cached DataFrame whose rows are made where they will lie. */
async function generated(
  session: Session,
  [rows, partitions]: [number, number],
  schema: string,
  makeRow: (uniform: () => number) => unknown[],
): Promise<DataFrame> {
  const frame = session
    .range(0, partitions, 1, partitions)
    .flatMap((partition) => {
      const draws = seededDraws(partition * 7919);
      return Array.from({ length: Math.ceil(rows / partitions) }, () =>
        makeRow(() => draws.uniform()),
      );
    })
    .toDF(schema)
    .cache();
  await frame.count();
  return frame;
}

const points = (
  session: Session,
  rows: number,
  size: number,
  partitions = PARTITIONS,
): Promise<DataFrame> =>
  generated(session, [rows, partitions], 'features vector', (uniform) => [
    new DenseVector(new Float64Array(size).map(uniform)),
  ]);

/** The bytes that have gone through the driver, and between executors. */
async function traffic(): Promise<[driver: number, peers: number]> {
  const { cluster } = ray.engine;
  const driver = cluster?.driverBytes ?? 0;
  const statuses = (await cluster?.statuses()) ?? [];
  return [driver, statuses.reduce((sum, { bytesFromPeers }) => sum + bytesFromPeers, 0)];
}

interface Timed {
  readonly seconds: number;
  readonly result: unknown;
  readonly driverBytes: number;
  readonly peerBytes: number;
}

/** The best time on each frame. They take turns, so that a slow spell of the machine falls on all. */
async function timed(
  frames: readonly DataFrame[],
  fit: (frame: DataFrame) => Promise<unknown>,
): Promise<Timed[]> {
  const before = await traffic();
  const best = frames.map((): Pick<Timed, 'seconds' | 'result'> => ({
    seconds: Infinity,
    result: undefined,
  }));
  for (let run = 0; run < RUNS; run++) {
    for (const [i, frame] of frames.entries()) {
      const [seconds, result] = await bestOf(1, () => fit(frame));
      best[i] = { seconds: Math.min(seconds, best[i].seconds), result };
    }
  }
  const [driverBytes, peerBytes] = (await traffic()).map((bytes, i) => (bytes - before[i]) / RUNS);
  for (const frame of frames) frame.unpersist();
  return best.map((own) => ({ ...own, driverBytes, peerBytes }));
}

/** The fit on threads and on Ray, which must agree exactly. */
async function compared(
  make: (session: Session) => Promise<DataFrame>,
  fit: (frame: DataFrame) => Promise<unknown>,
): Promise<[Timed, Timed]> {
  const [local, remote] = await timed([await make(threads), await make(ray)], fit);
  deepStrictEqual(remote.result, local.result);
  return [local, remote];
}

const kMeans = (k: number, maxIter: number) => async (frame: DataFrame) => {
  const { summary } = await new KMeans({ k, maxIter, initMode: 'random', tol: 0, seed: 1 }).fit(
    frame,
  );
  if (summary.numIter < maxIter)
    throw new Error(`K-means ended after ${summary.numIter} iterations.`);
  return summary.trainingCost;
};

const [tinyLocal, tiny] = await compared((session) => points(session, 20_000, 4), kMeans(8, 30));
const [fewLocal, few] = await compared(
  (session) => points(session, 20_000, 4, cores),
  kMeans(8, 30),
);
const [largeLocal, large] = await compared((session) => points(session, ROWS, 64), kMeans(64, 20));
const [hugeLocal, huge] = await compared(
  (session) => points(session, 4 * ROWS, 64),
  kMeans(64, 20),
);
const [tenth] = await timed([await points(ray, ROWS / 10, 64)], kMeans(64, 20));
const [finer] = await timed([await points(ray, 20_000, 4, 4 * PARTITIONS)], kMeans(8, 30));
const [alsLocal, als] = await compared(
  (session) =>
    generated(session, [RATINGS, 16], 'user int, item int, rating float', (uniform) =>
      [50_000, 10_000, 5].map((count) => Math.floor(uniform() * count)),
    ),
  async (frame) => (await new ALS({ rank: 16, maxIter: 5, seed: 1 }).fit(frame)).recommend(1, 3),
);
await Promise.all([threads.stop(), ray.stop()]);

const figure = (label: string, value: number, unit: string, atMost?: number): Figure => ({
  label,
  value,
  unit,
  atMost,
});
const measurement: Measurement = {
  seconds: large.seconds,
  figures: [
    figure(
      'Overhead per iteration, a partition for each executor',
      (1000 * (few.seconds - fewLocal.seconds)) / 30,
      'ms',
      20,
    ),
    figure(
      'Overhead per iteration, 64 partitions',
      (1000 * (tiny.seconds - tinyLocal.seconds)) / 30,
      'ms',
      20,
    ),
    figure(
      'Time of each further partition',
      (1e6 * (finer.seconds - tiny.seconds)) / 30 / (3 * PARTITIONS),
      'µs',
    ),
    figure('K-means on Ray over threads', large.seconds / largeLocal.seconds, '×', 1.3),
    figure('The same with four times the rows', huge.seconds / hugeLocal.seconds, '×', 1.3),
    figure(
      'Bytes through the driver, ten times the rows',
      large.driverBytes / tenth.driverBytes,
      '×',
      1.2,
    ),
    figure('K-means, through the driver per iteration', large.driverBytes / 20 / 1e3, 'kB'),
    figure('K-means, between executors per iteration', large.peerBytes / 20 / 1e3, 'kB'),
    figure(
      'Through the driver for each further partition',
      (finer.driverBytes - tiny.driverBytes) / 30 / (3 * PARTITIONS),
      'B',
    ),
    figure('ALS on Ray over threads; 1M ratings, rank 16', als.seconds / alsLocal.seconds, '×'),
    figure('ALS, between executors per fit', als.peerBytes / 1e6, 'MB'),
    figure('ALS, through the driver per fit', als.driverBytes / 1e6, 'MB'),
  ],
};
console.log(JSON.stringify(measurement));
