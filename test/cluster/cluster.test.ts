import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { Session } from 'cinderml';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { available, python, root, scratchFolder, sharedPath } from '../support/environment';
import { PARTITIONS } from './data.js';
import { algorithms, jobs } from './programs.js';

const offlineRay = sharedPath('tools', 'offline-ray');
const FIND = 'import importlib.util as u; assert all(map(u.find_spec, ["ray", "moto", "pyarrow"]))';
const hasRay = available(
  'offline-ray, and test/cluster/requirements.txt in .venv',
  existsSync(offlineRay) && spawnSync(offlineRay, [python, '-c', FIND]).status === 0,
);
const scratch = scratchFolder();

test.each([
  [{ ray: {} }, 'ray is for master "ray"'],
  [{ master: 'ray', backend: 'tfjs' }, 'runs on one machine only'],
  [{ master: 'ray', ray: { adress: 'auto' } }, 'Did you mean "address"'],
  [{ master: 'ray', ray: { executors: 0 } }, 'ray.executors must be a whole number of at least 1'],
  [{ master: 'ray', ray: { address: 6379 } }, 'ray.address must be a string'],
])('the options %j are refused', (options, message) => {
  expect(() => new Session(options)).toThrow(message);
});

describe.skipIf(!hasRay)('a Ray cluster of three nodes', () => {
  let host;
  let ended;

  async function check(name, ...args) {
    host.send({ name, args });
    const [{ value, failure }] = await Promise.race([once(host, 'message'), ended]);
    if (failure) throw new Error(failure);
    return value;
  }

  beforeAll(() => {
    const args = [process.execPath, join(root, 'test', 'cluster', 'host.js'), python, scratch];
    host = spawn(offlineRay, args, { stdio: [0, 1, 2, 'ipc'], serialization: 'advanced' });
    ended = once(host, 'exit').then(() => [{ failure: 'The host has ended.' }]);
    return check('start');
  });

  afterAll(() => {
    host.send({ name: 'exit' });
    return ended;
  });

  test('has an executor on each node, which runs its own copy of the package', async () => {
    const { statuses, folders } = await check('places');
    expect(new Set(statuses.map(({ rayNode }) => rayNode)).size).toBe(3);
    expect(statuses.map(({ blocksHeld }) => blocksHeld)).toEqual([4, 4, 4]);
    for (const folder of folders) {
      expect(folder.startsWith(scratch)).toBe(true);
      expect(existsSync(join(folder, 'dist', 'index.js'))).toBe(true);
    }
  });

  test.each(Object.keys({ ...algorithms, ...jobs }))('%s: the bits of local mode', async (name) => {
    const { value, expected, tasks } = await check('both', name);
    expect(value).toEqual(expected);
    expect(Object.keys(value).length).toBeGreaterThan(1);
    expect(tasks).toBeGreaterThan(10);
  });

  test('ten times the rows send no more through the driver, from the file to the model', async () => {
    const [few, many] = [await check('fitTraffic', 300), await check('fitTraffic', 3000)];
    expect(many.driver).toBeLessThan(1.5 * few.driver);
  });

  test('a shuffle goes between executors', async () => {
    const { peers, driver } = await check('shuffleTraffic', 90_000);
    expect(peers).toBeGreaterThan(0.6 * 90_000 * 100);
    expect(driver).toBeLessThan(0.01 * peers);
  });

  test('the inner levels of treeAggregate go between executors', async () => {
    const { peers, driver } = await check('partialTraffic', 80, 10_000);
    // Executors have the runs from 0, 27 and 54, and merge those from 0, 32 and 64: 5 + 10 travel.
    expect(peers).toBeGreaterThan(15 * 80_000);
    expect(peers).toBeLessThan(20 * 80_000);
    expect(driver).toBeLessThan(15 * 80_000);
  });

  test("an iteration's merges leave with its other tasks", async () => {
    // Without that, each plans two merges. One that overtakes a peer's tasks is planned after all.
    const merges = (await check('plannedTasks')) - 10 * PARTITIONS;
    expect(merges).toBeGreaterThan(-PARTITIONS);
    expect(merges).toBeLessThan(2 * 10);
  });

  test('tasks go to cached blocks, and unpersist frees those', async () => {
    expect(await check('cachedPasses')).toMatchObject({ peers: 0, moved: 0, freed: true });
  });

  test('executors spill what does not fit, and serve it to their peers', async () => {
    const { sum, spilled } = await check('spill');
    expect(sum).toBe(500_000 * ((35 * 36) / 2));
    expect(spilled).toBeGreaterThan(50e6);
  });

  test('failures name their cause, and the session goes on', async () => {
    const failure = (name, pattern) => ({ name, message: expect.stringMatching(pattern) });
    expect(await check('failures')).toEqual({
      cancelled: failure('AbortError', /cancelled/),
      thrown: failure('TaskError', /checks\.js:\d+, failed in partition \d, at the element \d/),
      unportable: failure('TaskError', /cannot run on a cluster: it .*"weak"/),
      mutating: failure(
        'TaskError',
        /cannot run on a cluster: it changes the outer variable "seen"/,
      ),
      exiting: failure('TaskError', /lost its executor 4 times.*code 3/),
      badCast: failure('DataError', /column "kind".*checks\.js:\d+/),
      afterwards: [3, 2, 2, 2, 3, 4],
    });
  });

  test('files at s3:// addresses read as they do from disk', async () => {
    const { expected, cluster, threads, changed, absent, nested } = await check('remoteFiles');
    expect(cluster).toEqual(expected);
    expect(expected.map((rows) => rows.length ?? rows)).toEqual([1800, 1200, 600, 50, 2, 10]);
    expect(threads).toEqual(expected[0]);
    expect(changed).toEqual({ name: 'FileError', message: expect.stringContaining('has changed') });
    expect(absent.message).toBe('Cannot read s3://bucket/in/none.csv: it does not exist.');
    expect(nested.message).toContain('holds the folder "parts"');
  });

  test.each([
    ['noPython', /Python cannot be run as .*no-python.*Install Python/],
    ['noRay', /Ray is not installed .* -m pip install/],
    ['noNode', /no-node was not found\. Install Node \d+ on every node/],
    ['otherNode', /is version v18\.0\.0\. Install Node \d+ on every node/],
    ['otherRay', /runs Ray (\S+) on Python .* `pip install ray==\1`/],
    ['noAnswer', /No answer came from the Ray cluster at 127\.0\.0\.1:\d+ in 2000 ms/],
  ])('%s: the message says what to do', async (name, message) => {
    expect(await check(name)).toEqual({
      name: 'StateError',
      message: expect.stringMatching(message),
    });
  });

  test('Ctrl-C in mid-task leaves no actor behind', async () => {
    expect(await check('interrupted')).toMatchObject({ executors: 2, signal: 'SIGINT', left: [] });
  });

  test('every algorithm gives the same bits when a node is killed, and its executor returns', async () => {
    const { values, expected, finishedAtKill, victim, nodesAfter } = await check('nodeKilled');
    expect(finishedAtKill).toEqual([]);
    expect(values).toEqual(expected);
    expect(nodesAfter).toHaveLength(3);
    expect(nodesAfter).not.toContain(victim);
  });

  test.each(['ALS', 'k-means', 'logistic regression', 'RDD shuffles'])(
    '%s gives the same bits when an executor is killed half-way',
    async (name) => {
      const { value, expected, killed } = await check('executorKilled', name);
      expect(killed).toBe(true);
      expect(value).toEqual(expected);
    },
  );

  test('stop ends the executors', async () => {
    expect(await check('stop')).toBe(true);
  });

  test('without an address a local Ray starts, and ends with the program', async () => {
    const seen = await check('localRay');
    expect(seen).toMatchObject({ sum: 9900, executors: 2, code: 0, left: [] });
    expect(seen.pids.length).toBeGreaterThan(6);
  });
});
