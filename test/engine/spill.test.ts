import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { totalmem } from 'node:os';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { ALS, avg, col, count, FileError, MemoryError, Session, Vectors } from 'cinderml';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ALGORITHMS } from '../../bench/algorithms';
import { Dataset } from '#dist/engine/dataset.js';
import { collectGarbage } from '#dist/engine/garbage.js';
import { readSettings } from '#dist/engine/settings.js';
import { root, scratchFolder } from '../support/environment';
import { testSession } from '../support/sessions';
import * as tasks from './tasks.js';

const folder = scratchFolder();
const newFolder = () => mkdtempSync(join(folder, 'spill-'));
const filesIn = (path) =>
  readdirSync(path, { recursive: true })
    .map((name) => join(path, name))
    .filter((file) => statSync(file, { throwIfNoEntry: false })?.isFile());

const roomy = testSession();
const tight = testSession({ memory: 64, driverTaskCost: 0, spillDir: newFolder() });

const opened = [];
afterEach(() => Promise.all(opened.splice(0).map((session) => session.stop())));

/** A session whose blocks get half of `memory`. */
function open(memory, spillDir = newFolder()) {
  const session = new Session({ master: 'local[2]', memory, spillDir });
  opened.push(session);
  const { engine } = session;
  const collect = (dataset) => engine.run('test', {}, (job) => job.collect(dataset));
  return { session, engine, store: engine.store, spillDir, collect };
}

/** Ten cached blocks of a little over 80 kB. Block i is filled with i. */
const tenBlocks = () =>
  Dataset.of(Array.from({ length: 10 }, (_, i) => i))
    .map(tasks.filled, 10_000)
    .cache();
const SUMS = Array.from({ length: 10 }, (_, i) => 10_000 * i);

const nodeArguments = (body, ...flags) => [
  ...flags,
  '--input-type=module',
  '-e',
  `import { Session } from 'cinderml'; ${body}`,
];
const inChild = { cwd: root, encoding: 'utf8', timeout: 100_000 };

describe('the same bits when every block spills', () => {
  test.each(Object.entries(ALGORITHMS))('%s', async (_, algorithm) => {
    const before = tight.engine.store.spilledBytes;
    expect(await algorithm(tight)).toStrictEqual(await algorithm(roomy));
    expect(tight.engine.store.spilledBytes).toBeGreaterThan(before);
  });

  const rows = Array.from({ length: 5000 }, (_, i) => [
    (i * 37) % 101,
    i % 7 ? Math.sin(i) : null,
    `row ${i}`,
    [i, null],
    i % 2 ? Vectors.dense([i, 1]) : Vectors.sparse(2, [1], [i]),
  ]);
  const schema = 'k int, x double, s string, a array<int>, v vector';
  test.each([
    ['a sort', (t) => t.drop('v').orderBy(col('x').desc())],
    ['a sort of vectors', (t) => t.orderBy('k')],
    [
      'an outer join',
      (t) => t.drop('v').join(t.limit(60).select('k', col('s').alias('t')), 'k', 'full'),
    ],
    ['a grouping', (t) => t.groupBy('k').agg(avg('x'), count('s'))],
    ['dropDuplicates', (t) => t.drop('v').dropDuplicates('k')],
    ['SQL', (t) => (t.createOrReplaceTempView('t'), t.session.sql('select s, 2 * x from t'))],
  ])('%s', async (_, query) => {
    const partitionsIn = (session) =>
      query(session.createDataFrame(rows, { schema, numPartitions: 4 }))
        .rdd.glom()
        .collect();
    expect(await partitionsIn(tight)).toStrictEqual(await partitionsIn(roomy));
  });

  test('a result of many partitions has each row once, in order', async () => {
    const { session, store } = open('1m');
    const numbers = session.sql('select range::int as n from range(2500000)');
    const sorted = numbers.orderBy(col('n').desc()).filter('n % 500000 < 2');
    const expected = [4, 3, 2, 1, 0].flatMap((i) => [{ n: i * 500_000 + 1 }, { n: i * 500_000 }]);
    expect(await sorted.collect()).toEqual(expected);
    expect([await numbers.getNumPartitions(), await sorted.getNumPartitions()]).toEqual([3, 3]);
    expect(store.spilledBytes).toBeGreaterThan(10_000_000);
  });

  test('an Arrow file is written and read a part at a time', async () => {
    const { session, store } = open('1m');
    const path = join(folder, 'large.arrow');
    const numbers = session.sql('select range::double as n from range(5500000)');
    await numbers.write.arrow(path, { singleFile: true });
    const before = store.spilledBytes;
    const back = session.read.arrow(path);
    expect([await back.count(), await back.tail(1)]).toEqual([5_500_000, [{ n: 5_499_999 }]]);
    expect(store.spilledBytes - before).toBeGreaterThan(44_000_000);
  });

  test('a checkpoint', async () => {
    const numbers = tight.range(0, 1000, 1, 3).checkpoint();
    expect([await numbers.sum(), numbers.isCheckpointed]).toEqual([499_500, true]);
  });

  test('text that is compressed or in another encoding is decoded to disk, once', async () => {
    const { session, spillDir } = open('8k');
    const lines = Array.from({ length: 3000 }, (_, i) => `café ${i}`);
    const path = join(folder, 'lines.gz');
    writeFileSync(path, gzipSync(Buffer.from(`\ufeff${lines.join('\n')}`, 'utf16le')));
    for (let read = 0; read < 2; read++) {
      expect(await session.textFile(path, 3).collect()).toEqual(lines);
      expect(filesIn(spillDir)).toHaveLength(2);
    }
  });
});

describe('the block store', () => {
  test('a scan in a cycle keeps a fixed part in memory, and writes the rest once', async () => {
    const { store, spillDir, collect } = open(2 * 330_000);
    const blocks = tenBlocks();
    for (let pass = 0; pass < 3; pass++) {
      expect(await collect(blocks.map(tasks.total))).toEqual(SUMS);
      expect(filesIn(spillDir)).toHaveLength(6);
      expect([store.residentBytes, store.spilledBytes]).toEqual([4 * 80_008, 6 * 80_008]);
    }
  });

  test('new blocks displace those of a dataset that nothing is reading', async () => {
    const { engine, store, collect } = open(2 * 810_000);
    const [old, recent] = [tenBlocks(), tenBlocks()];
    for (const blocks of [old, recent, old])
      expect(await collect(blocks.map(tasks.total))).toEqual(SUMS);
    engine.uncache(old);
    expect([store.residentBytes, store.spilledBytes]).toEqual([800_080, 800_080]);
  });

  test('the results of a pass do not displace the blocks that it has just cached', async () => {
    const { engine, spillDir } = open(2 * 401_000);
    const runs = new Int32Array(new SharedArrayBuffer(8192));
    const blocks = Dataset.of(SUMS).map(tasks.filled, 10_000).map(tasks.countRun, runs).cache();
    const copies = blocks.map(tasks.identity, undefined, { joinsInput: true });
    await engine.run('test', {}, (job) => job.materialize(copies));
    // What was on disk must now be computed again, and the first block was not.
    for (const file of filesIn(spillDir)) rmSync(file);
    const runsAfter = (i) =>
      engine.run('test', {}, (job) => job.collect(blocks, [i]).then(() => runs[0]));
    expect([await runsAfter(0), await runsAfter(9)]).toEqual([10, 11]);
  });

  test('ALS does not store the columns of a parsed file a second time', async () => {
    const paths = Array.from({ length: 4 }, (_, part) => join(folder, `ratings-${part}.csv`));
    const lines = Array.from({ length: 20_000 }, (_, i) => `${i % 50},${i % 31},${i % 5}\n`);
    for (const path of paths) writeFileSync(path, lines.join(''));
    const { session, store } = open(64);
    const ratings = session.read.csv(paths, {
      schema: 'user int, item int, rating float, time int',
    });
    const spilledBy = async (data) => {
      const before = store.spilledBytes;
      await new ALS({ maxIter: 1, rank: 2 }).fit(data);
      return store.spilledBytes - before;
    };
    await ratings.count();
    const [direct, derived] = [
      await spilledBy(ratings),
      await spilledBy(ratings.filter('user >= 0')),
    ];
    expect(derived - direct).toBeGreaterThanOrEqual(4 * 20_000 * 12);
  });

  test('a cached view of cached blocks counts once, and outlives them', async () => {
    const { engine, store, collect } = open('4m');
    const blocks = tenBlocks();
    const view = blocks.view().cache();
    await collect(view);
    expect(store.residentBytes).toBe(800_080);
    engine.uncache(blocks);
    expect(store.residentBytes).toBe(800_080);
    engine.uncache(view);
    expect(store.residentBytes).toBe(0);
  });

  test('a result that is part of a spilled input survives the next read, and a growing workspace', async () => {
    const blocks = tenBlocks().map(tasks.growWorkspace).cache().map(tasks.identity);
    const arrays = await tight.engine.run('test', {}, (job) => job.collect(blocks));
    expect(arrays.map(tasks.total.run)).toEqual(SUMS);
  });

  test('large partials merge in smaller groups, whatever the budget', async () => {
    const { engine } = open('1g');
    const aggregator = { add: tasks.heavyName, merge: tasks.joinHeavyNames };
    const { name } = await engine.run('test', {}, (job) =>
      job.treeAggregate(Dataset.of(['a', 'b', 'c', 'd', 'e']), aggregator, 40 * 2 ** 20),
    );
    expect(name).toBe('(((a b) (c d)) ((e)))');
  });

  test('what is unreachable is released, from memory and from disk', async () => {
    const { store, spillDir, collect } = open(2 * 330_000);
    await collect(tenBlocks().map(tasks.total));
    expect(store.spilledBytes).toBeGreaterThan(0);
    const released = () => (collectGarbage(), store.residentBytes + filesIn(spillDir).length === 0);
    await vi.waitUntil(released, 60_000);
  });

  test('every algorithm gives back all that it stored', async () => {
    const { session, store } = open('1g');
    for (const algorithm of Object.values(ALGORITHMS)) await algorithm(session);
    await vi.waitUntil(() => (collectGarbage(), store.residentBytes === 0), 60_000);
  });
});

describe('a worker whose result finds no room', () => {
  const onWorkers = { cost: 1e9 };
  const numbers = (count) => Dataset.of(Array.from({ length: count }, (_, i) => i + 1));

  test('writes it in fewer bytes, from memory that it uses again', async () => {
    const { store, spillDir, collect } = open(64);
    const blocks = numbers(20).map(tasks.sharedAndScratch, 50_000, onWorkers).cache();
    const expected = Array.from({ length: 20 }, (_, i) => [50_000 * (i + 1), -50_000 * (i + 1)]);
    const joined = blocks.map(tasks.totals, undefined, { joinsInput: true });
    expect(await collect(joined)).toEqual(expected);
    expect(await collect(blocks.map(tasks.totals, undefined, onWorkers))).toEqual(expected);
    expect((await collect(blocks)).map(tasks.totals.run)).toEqual(expected);
    // The first few tasks start before the size of any block is known.
    const narrowed = filesIn(spillDir).filter((file) => statSync(file).size < 110_000);
    expect(narrowed.length).toBeGreaterThanOrEqual(14);
    expect(store.spilledBytes).toBeGreaterThan(20 * 800_000);
  });

  test('leaves no file if its action was cancelled meanwhile', async () => {
    const { engine, spillDir } = open(64);
    const gate = new Int32Array(new SharedArrayBuffer(8192));
    const blocks = numbers(12)
      .map(tasks.filled, 10_000, onWorkers)
      .map(tasks.held, { from: 8, gate });
    const controller = new AbortController();
    const action = engine.run('test', { signal: controller.signal }, (job) =>
      job.materialize(blocks),
    );
    await vi.waitUntil(() => Atomics.load(gate, 1) === 2, 60_000);
    controller.abort();
    await expect(action).rejects.toThrow(/cancelled/);
    Atomics.store(gate, 0, 1);
    Atomics.notify(gate, 0);
    // A worker takes its tasks in order, so after these it has finished the cancelled ones.
    await engine.run('test', {}, (job) =>
      job.collect(numbers(8).map(tasks.identity, undefined, onWorkers)),
    );
    engine.uncache(blocks);
    await vi.waitUntil(() => filesIn(spillDir).length === 0, 10_000);
  });

  test.skipIf(process.platform === 'win32')('and no disk either, ends in a clear error', () => {
    const body = `const session = new Session({ master: 'local[2]', memory: 64, spillDir: ${JSON.stringify(newFolder())} });
      session.engine.scheduler.driverTaskCost = 0;
      const growing = session.range(0, 20, 1, 20).map((n) => new Uint8Array(n < 15 ? 10 : 50_000)).cache();
      console.log((await growing.count().catch((error) => error)).message);`;
    const command = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath];
    expect(spawnSync('sh', [...command, ...nodeArguments(body)], inChild).stdout).toMatch(
      /cannot be spilled to .*: the disk is full/,
    );
  });
});

describe('spill files', () => {
  const spilling = (spillDir) => `
    const session = new Session({ memory: 64, spillDir: ${JSON.stringify(spillDir)} });
    const numbers = session.range(50000).cache();`;

  test('go away on stop', async () => {
    const { session, spillDir, collect } = open(64);
    const blocks = tenBlocks();
    await collect(blocks);
    expect(filesIn(spillDir)).toHaveLength(10);
    await session.stop();
    expect([readdirSync(spillDir), blocks.stored]).toEqual([[], true]);
  });

  test.each(['', 'process.exit(2)', 'throw new Error()'])('go away on exit: %s', (ending) => {
    const spillDir = newFolder();
    const body = `${spilling(spillDir)} await numbers.count();
      console.log(String(session.engine.store.spilledBytes > 0)); ${ending}`;
    expect(spawnSync(process.execPath, nodeArguments(body), inChild).stdout).toBe('true\n');
    expect(readdirSync(spillDir)).toEqual([]);
  });

  test('of a killed process go at the next start, and those of a living one stay', async () => {
    const spillDir = newFolder();
    const body = `${spilling(spillDir)} await numbers.count();
      console.log('ready'); setInterval(() => numbers, 1000);`;
    const start = () => spawnSync(process.execPath, nodeArguments(spilling(spillDir)), inChild);
    const child = spawn(process.execPath, nodeArguments(body), { cwd: root });
    try {
      await once(child.stdout, 'data');
      start();
    } finally {
      child.kill('SIGKILL');
    }
    await once(child, 'exit');
    expect(filesIn(spillDir)).toHaveLength(1);
    start();
    expect(readdirSync(spillDir)).toEqual([]);
  });

  test('that something else removes are computed again, or else named', async () => {
    const { session, spillDir, collect } = open(64);
    const blocks = tenBlocks();
    const checkpointed = session.range(100).checkpoint();
    const tidy = () => rmSync(join(spillDir, readdirSync(spillDir)[0]), { recursive: true });
    await Promise.all([collect(blocks), checkpointed.count()]);
    tidy();
    expect(await collect(blocks.map(tasks.total, undefined, { cost: 1e9 }))).toEqual(SUMS);
    tidy();
    expect((await collect(blocks)).map(tasks.total.run)).toEqual(SUMS);
    await expect(checkpointed.count()).rejects.toThrow(/spill file is gone.*no lineage/);
  });

  test.skipIf(process.platform === 'win32')('that fill the disk are a clear error', () => {
    const spillDir = newFolder();
    const body = `${spilling(spillDir)}
      const error = await numbers.count().catch((error) => error);
      console.log(error.code, error.message, String(await session.range(10).cache().count()));`;
    // A limit on the size of files fails a write half-way, as a full disk does.
    const command = ['-c', 'ulimit -f 8; exec "$@"', 'sh', process.execPath];
    expect(spawnSync('sh', [...command, ...nodeArguments(body)], inChild).stdout).toMatch(
      /^FILE_ERROR .* cannot be spilled to .*: the disk is full .* spillDir .* 10\n$/,
    );
  });

  test('need a folder only once something spills', async () => {
    const notAFolder = join(folder, 'file');
    writeFileSync(notAFolder, 'kept');
    const { session, collect } = open('100k', notAFolder);
    expect(await session.sql('select 1 as a').collect()).toEqual([{ a: 1 }]);
    await expect(collect(tenBlocks())).rejects.toThrow(FileError);
    expect(readFileSync(notAFolder, 'utf8')).toBe('kept');
  });
});

describe('limits', () => {
  test('the default budget follows the machine, or its container', () => {
    const limit = vi.spyOn(process, 'constrainedMemory');
    const budgetUnder = (bytes) => (limit.mockReturnValue(bytes), readSettings({}).memoryBytes);
    const half = Math.floor(totalmem() / 2);
    expect([0, undefined, 2 ** 64, 2 ** 29].map(budgetUnder)).toEqual([half, half, half, 2 ** 28]);
    limit.mockRestore();
    expect(() => new Session({ spillDir: 3 })).toThrow(/spillDir must be/);
  });

  test('a collect beyond the budget is refused with advice', async () => {
    const { collect } = open('1m');
    const heavy = Dataset.of([...'abcdefgh']).map(tasks.heavyName, 40 * 2 ** 20);
    const error = await collect(heavy).catch((error) => error);
    expect(error).toBeInstanceOf(MemoryError);
    expect(error.message).toMatch(/memory of 1 MB.*toLocalIterator/);
    expect(await collect(heavy.map(tasks.nameOf))).toHaveLength(8);
  });

  test('rows that would fill the heap are refused before the process dies', () => {
    const body = `const session = new Session();
      const frame = session.sql('select range::int as a, 1.5::double as b from range(2000000)');
      const objects = session.range(1500000).map((n) => ({ n, half: n / 2 }));
      for (const data of [frame, objects]) console.log((await data.collect().catch((e) => e)).code);
      console.log(String((await frame.limit(50000).collect()).length));`;
    const child = spawnSync(
      process.execPath,
      nodeArguments(body, '--max-old-space-size=48'),
      inChild,
    );
    expect(child.stdout).toBe('OUT_OF_MEMORY\nOUT_OF_MEMORY\n50000\n');
  });

  test('a query that cannot spill is refused, and the session goes on', async () => {
    const { session } = open('1m');
    await expect(session.sql('select list(range) from range(100000000)').count()).rejects.toThrow(
      MemoryError,
    );
    expect(await session.sql('select 1').count()).toBe(1);
  });
});
