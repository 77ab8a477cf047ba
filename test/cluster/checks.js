// What the tests ask of `host.js`. Each check gives what it saw, and the test judges that.
import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { KMeans, Session, VectorAssembler } from 'cinderml';
import { writeTable } from './data.js';
import { eventually, familyOf, isAlive, startProgram } from './processes.js';
import { algorithms, csvOf, jobs } from './programs.js';

const [python, scratch] = process.argv.slice(2);
const beside = (name) => fileURLToPath(new URL(name, import.meta.url));
const folder = join(scratch, 'table');
const programs = { ...algorithms, ...jobs };
const local = new Session({ master: 'local[2]' });
const expected = new Map();
let nodes, s3, session, address;

const statuses = () => session.engine.cluster.statuses();
const total = async (figure) => (await statuses()).reduce((sum, one) => sum + one[figure], 0);
const failureOf = (work) =>
  work.then(
    () => undefined,
    ({ name, message }) => ({ name, message }),
  );

/** What `work` adds to the cluster's counts. */
async function trafficOf(work) {
  const read = async () => ({
    peers: await total('bytesFromPeers'),
    tasks: await total('tasksRun'),
    driver: session.engine.cluster.driverBytes,
  });
  const before = await read();
  await work();
  return Object.fromEntries(
    Object.entries(await read()).map(([name, n]) => [name, n - before[name]]),
  );
}

async function onThreads(name) {
  if (!expected.has(name)) expected.set(name, await programs[name](local, folder, {}));
  return expected.get(name);
}

async function failureToStart(ray) {
  const other = new Session({ master: 'ray', ray: { address, executors: 1, ...ray } });
  return failureOf(other.range(5).count()).finally(() => other.stop());
}

function script(name, text) {
  writeFileSync(join(scratch, name), `#!/bin/sh\n${text}\n`, { mode: 0o755 });
  return join(scratch, name);
}

/** Lends `work` the address of a server that accepts connections and never answers. */
async function withSilentServer(work) {
  const server = createServer((socket) => socket.on('error', () => {})).listen(0, '127.0.0.1');
  await once(server, 'listening');
  return work(`127.0.0.1:${server.address().port}`).finally(() => server.close());
}

async function upload(key, body) {
  const headers = { authorization: 'AWS test:test', 'content-type': 'application/octet-stream' };
  const response = await fetch(`${process.env.AWS_ENDPOINT_URL}/${key}`, {
    method: 'PUT',
    headers,
    body,
  });
  if (!response.ok) throw new Error(await response.text());
}

async function runDriver(ray, then) {
  const args = [beside('driver.js'), JSON.stringify(ray), then];
  const { child, exited, said } = await startProgram(process.execPath, args, { detached: true });
  // A terminal sends Ctrl-C to the whole process group.
  if (then === 'spin') setTimeout(() => process.kill(-child.pid, 'SIGINT'), 500);
  const [code, signal] = await exited;
  await eventually(() => !said.pids.some(isAlive));
  return { ...said, code, signal, left: said.pids.filter(isAlive) };
}

export const checks = {
  async start() {
    writeTable(folder, 600);
    s3 = await startProgram(python, [beside('s3_server.py')]);
    Object.assign(process.env, {
      CINDERML_PYTHON: python,
      RAY_TMPDIR: scratch,
      AWS_ENDPOINT_URL: `http://127.0.0.1:${s3.said.port}`,
      AWS_ACCESS_KEY_ID: 'test',
      AWS_SECRET_ACCESS_KEY: 'test',
      AWS_REGION: 'us-east-1',
    });
    nodes = await startProgram(python, [beside('three_nodes.py')]);
    address = nodes.said.address;
    session = new Session({ master: 'ray', memory: '64m', ray: { address, executors: 3 } });
  },

  async places() {
    const places = session.range(0, 12, 1, 12).cache();
    const folders = await places.map(() => process.cwd()).collect();
    return { statuses: await statuses(), folders };
  },

  async both(name) {
    let value;
    const { tasks } = await trafficOf(
      async () => (value = await programs[name](session, folder, {})),
    );
    return { value, tasks, expected: await onThreads(name) };
  },

  async fitTraffic(rowsPerFile) {
    const path = join(scratch, `rows-${rowsPerFile}`);
    writeTable(path, rowsPerFile);
    const assembler = new VectorAssembler({
      inputCols: ['a', 'b', 'c', 'd'],
      outputCol: 'features',
    });
    const frame = assembler.transform(session.read.csv(path).filter('a >= 0'));
    return trafficOf(() =>
      new KMeans({ k: 3, maxIter: 5, tol: 0, initMode: 'random', seed: 1 }).fit(frame),
    );
  },

  /** How many tasks the scheduler plans in ten further iterations of k-means. */
  async plannedTasks() {
    const inputCols = ['a', 'b', 'c', 'd'];
    const assembler = new VectorAssembler({ inputCols, outputCol: 'features' });
    const frame = assembler.transform(csvOf(session, folder)).cache();
    await frame.count();
    const { cluster } = session.engine;
    const plannedIn = async (maxIter) => {
      let planned = 0;
      const { run } = Object.getPrototypeOf(cluster);
      cluster.run = (...args) => (planned++, run.apply(cluster, args));
      await new KMeans({ k: 8, maxIter, tol: 0, initMode: 'random', seed: 1 }).fit(frame);
      delete cluster.run;
      return planned;
    };
    const further = (await plannedIn(12)) - (await plannedIn(2));
    frame.unpersist();
    return further;
  },

  async shuffleTraffic(count) {
    const pairs = session.range(0, count, 1, 6).map((i) => [i, 'x'.repeat(100)]);
    return trafficOf(() => pairs.groupByKey(6).count());
  },

  async partialTraffic(partitions, length) {
    const add = (sums, x) => ((sums[0] += x), sums);
    const merge = (a, b) => a.map((sum, i) => sum + b[i]);
    const ones = session.range(0, partitions, 1, partitions);
    return trafficOf(() => ones.treeAggregate(new Float64Array(length), add, merge));
  },

  async cachedPasses() {
    const owners = session
      .range(0, 9, 1, 9)
      .map(() => process.pid)
      .cache();
    await owners.count();
    let moved;
    const traffic = await trafficOf(
      async () => (moved = await owners.filter((pid) => pid !== process.pid).count()),
    );
    const held = await total('blocksHeld');
    owners.unpersist();
    return {
      ...traffic,
      moved,
      freed: await eventually(async () => (await total('blocksHeld')) <= held - 9),
    };
  },

  async spill() {
    const arrays = session
      .range(0, 36, 1, 36)
      .map((i) => new Float64Array(500_000).fill(i))
      .cache();
    await arrays.count();
    const sums = arrays.repartition(9).map((array) => array.reduce((a, b) => a + b));
    const sum = await sums.sum();
    arrays.unpersist();
    return { sum, spilled: await total('bytesSpilled') };
  },

  async failures() {
    const numbers = session.range(0, 6, 1, 3);
    const weak = new WeakMap();
    const seen = [];
    const { distance } = createRequire(import.meta.url)('fastest-levenshtein');
    const cancelled = numbers.foreach(
      () => {
        for (;;);
      },
      { signal: AbortSignal.timeout(300) },
    );
    return {
      cancelled: await failureOf(cancelled),
      thrown: await failureOf(numbers.map((x) => x.toFixed(-1)).count()),
      unportable: await failureOf(numbers.map((x) => weak.get(x)).count()),
      mutating: await failureOf(numbers.foreach((x) => seen.push(x))),
      exiting: await failureOf(numbers.foreach((x) => x === 0 && process.exit(3))),
      badCast: await failureOf(csvOf(session, folder).selectExpr('cast(kind as int)').collect()),
      afterwards: await numbers.map((x) => distance('abc', 'a'.repeat(x))).collect(),
    };
  },

  async remoteFiles() {
    const files = join(scratch, 'files');
    mkdirSync(files);
    const big = `${'0123456789'.repeat(8)}\n`.repeat(120_000);
    writeFileSync(join(files, 'big.txt'), big);
    writeFileSync(
      join(files, 'packed.csv.gz'),
      gzipSync(readFileSync(join(folder, 'part-100.csv'))),
    );
    await csvOf(local, folder)
      .limit(50)
      .write.arrow(join(files, 'few.arrow'), { singleFile: true });
    const groups = `import pyarrow as pa, pyarrow.parquet as pq
pq.write_table(pa.table({'n': range(5_000_000)}), '${files}/groups.parquet', row_group_size=1_100_000)`;
    execFileSync(python, ['-c', groups]);
    mkdirSync(join(files, 'parts'));
    for (const name of ['part-100.csv', 'part-101.csv', 'part-102.csv'])
      writeFileSync(join(files, 'parts', name), readFileSync(join(folder, name)));
    writeFileSync(join(files, 'parts', '_SUCCESS'), '');

    await upload('bucket');
    for (const name of readdirSync(files, { recursive: true }).filter((name) => name !== 'parts'))
      await upload(`bucket/in/${name}`, readFileSync(join(files, name)));
    const readAll = async (from, root) => [
      await from.read.csv(`${root}/parts`).collect(),
      await from.read.csv(`${root}/p*/part-10{0,2}.csv`).count(),
      await from.read.csv(`${root}/packed.csv.gz`).collect(),
      await from.read.arrow(`${root}/few.arrow`).collect(),
      await from
        .textFile(`${root}/big.txt`)
        .glom()
        .map((lines) => lines.length)
        .collect(),
      await from.read.parquet(`${root}/groups.parquet`).filter('n % 500000 = 1').collect(),
    ];
    const changing = local.textFile('s3://bucket/in/parts/part-100.csv');
    await changing.count();
    const seen = {
      expected: await readAll(local, files),
      cluster: await readAll(session, 's3://bucket/in'),
    };
    const threads = await local.read.csv('s3a://bucket/in/parts').collect();
    await upload('bucket/in/parts/part-100.csv', 'other\n'.repeat(50_000));
    return {
      ...seen,
      threads,
      changed: await failureOf(changing.count()),
      absent: await failureOf(session.read.csv('s3://bucket/in/none.csv').count()),
      nested: await failureOf(session.read.csv('s3://bucket/in').count()),
    };
  },

  noPython: () => failureToStart({ python: join(scratch, 'no-python') }),

  noRay: () => failureToStart({ python: script('bare-python', `exec '${python}' -S "$@"`) }),

  noNode: () => failureToStart({ node: join(scratch, 'no-node') }),

  otherNode: () => failureToStart({ node: script('old-node', 'echo v18.0.0') }),

  otherRay() {
    const program = `import ray, runpy; ray.__version__ = '2.45.0'; runpy.run_module('$2', run_name='__main__')`;
    return failureToStart({ python: script('other-python', `exec '${python}' -c "${program}"`) });
  },

  noAnswer: () =>
    withSilentServer((silent) => failureToStart({ address: silent, timeoutMs: 2000 })),

  interrupted: () => runDriver({ address, executors: 2 }, 'spin'),

  localRay: () => runDriver({ executors: 2 }, 'end'),

  /** Runs all the algorithms side by side, and kills a node once they have begun to hold data. */
  async nodeKilled() {
    const names = Object.keys(algorithms);
    const [victim] = (await statuses()).filter(({ rayNode }) => rayNode in nodes.said.raylets);
    const finished = new Set();
    let finishedAtKill;
    const onProgress = ({ fraction }) => {
      if (fraction < 0.5 || finishedAtKill) return;
      finishedAtKill = [...finished];
      for (const pid of familyOf(nodes.said.raylets[victim.rayNode])) process.kill(pid, 'SIGKILL');
    };
    const values = await Promise.all(
      names.map((name) =>
        algorithms[name](session, folder, { onProgress }).finally(() => finished.add(name)),
      ),
    );
    await eventually(async () => (await statuses().catch(() => [])).length === 3);
    const byName = (all) => Object.fromEntries(names.map((name, i) => [name, all[i]]));
    return {
      values: byName(values),
      expected: byName(await Promise.all(names.map(onThreads))),
      finishedAtKill,
      victim: victim.rayNode,
      nodesAfter: (await statuses()).map(({ rayNode }) => rayNode),
    };
  },

  /** Kills an executor when a fit is half done, and gives the result. */
  async executorKilled(name) {
    await eventually(async () => (await statuses().catch(() => [])).length === 3);
    let [victim] = await statuses();
    const onProgress = ({ fraction }) => {
      if (fraction < 0.5 || !victim) return;
      process.kill(victim.pid, 'SIGKILL');
      victim = undefined;
    };
    const value = await algorithms[name](session, folder, { onProgress });
    return { value, killed: !victim, expected: await onThreads(name) };
  },

  async stop() {
    const pids = (await statuses()).map(({ pid }) => pid);
    await session.stop();
    return eventually(() => !pids.some(isAlive));
  },
};

export async function tidyUp() {
  await session?.stop();
  for (const program of [nodes, s3]) program?.child.stdin.end();
  await Promise.all([nodes?.exited, s3?.exited]);
}
