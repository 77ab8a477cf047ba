import { readdirSync, statSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { Vectors } from 'cinderml';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { decode, encode } from '#dist/engine/binary.js';
import { loadModules, pack, unpack } from '#dist/engine/codec.js';
import { readSpilled, writeSpilled } from '#dist/engine/spill-file.js';
import { arenaOf } from '#dist/linalg/kernels/arena.js';
import { scratchFolder } from '../support/environment';

const folder = scratchFolder();

async function throughBytes(value, options) {
  const { data, modules } = pack(value);
  const bytes = Buffer.concat(encode(data, options));
  let position = 0;
  const decoded = await decode((target) => {
    target.set(bytes.subarray(position, (position += target.length)));
  });
  expect(position).toBe(bytes.length);
  await loadModules(modules);
  return unpack(decoded);
}

test('any packed value comes back from its bytes', () =>
  fc.assert(
    fc.asyncProperty(
      fc.anything({
        withBigInt: true,
        withDate: true,
        withMap: true,
        withSet: true,
        withTypedArray: true,
      }),
      async (value) => void expect(await throughBytes(value)).toEqual(value),
    ),
    { seed: 1, numRuns: 200 },
  ));

test('values that look like our own marks stay as they are', async () => {
  const values = [
    { $cinder: 'array', index: 0 },
    { $cinder: 'handle', key: '/x' },
    { $cinder: 'arena' },
    JSON.parse('{"__proto__": 1, "$cinder": 2}'),
    Vectors.sparse(5, [1], [2]),
    new Int32Array(5000).fill(7),
  ];
  expect(await throughBytes(values)).toEqual(values);
});

test('large arrays keep their bits, and land once in shared memory or an arena', async () => {
  const words = Uint32Array.from({ length: 600_000 }, (_, i) => 0xfff00000 + i);
  const nans = new Float64Array(words.buffer);
  const [first, second, longs] = await throughBytes([
    nans,
    nans,
    new BigInt64Array(2000).fill(-3n),
  ]);
  const back = Buffer.from(first.buffer, first.byteOffset, first.byteLength);
  expect(back.equals(new Uint8Array(words.buffer))).toBe(true);
  expect(arenaOf(first)).toBeInstanceOf(WebAssembly.Memory);
  expect(second.buffer).toBe(first.buffer);
  expect([longs.buffer.constructor, longs[1999]]).toEqual([SharedArrayBuffer, -3n]);
});

test('an array of over 4 GB travels in pieces that one read or write can move', async () => {
  // Pages that are never touched cost nothing.
  const huge = new Float64Array(new SharedArrayBuffer(2 ** 32 + 80));
  huge[huge.length - 1] = 42;
  const pieces = encode({ huge });
  expect(Math.max(...pieces.map((piece) => piece.length))).toBeLessThan(2 ** 31);
  const [head, ...rest] = pieces;
  const sources = [head.subarray(0, 4), head.subarray(4), ...rest];
  const back = await decode((target) => {
    const source = sources.shift();
    expect(target.length).toBe(source.length);
    if (source.length < 1000) target.set(source);
  });
  expect([sources.length, back.huge.length, back.huge.at(-1)]).toEqual([0, huge.length, 42]);
});

const bitsOf = (array) => Buffer.from(array.buffer, array.byteOffset, array.byteLength);
const ODD_VALUES = [-0, NaN, Infinity, Math.PI, 5e-324, 2 ** 31, -(2 ** 31), 2 ** 53, 0.1 + 0.2];

test('narrowed arrays keep every bit, whatever stands among their short numbers', () =>
  fc.assert(
    fc.asyncProperty(
      fc.record({
        type: fc.constantFrom(Float64Array, Float32Array, Int32Array, Uint32Array, Int16Array),
        length: fc.oneof(
          fc.integer({ min: 2048, max: 2100 }),
          fc.integer({ min: 32_760, max: 66_000 }),
        ),
        least: fc.oneof(fc.integer(), fc.integer({ min: -300, max: 300 })),
        spread: fc.constantFrom(0, 255, 256, 65_535, 65_536, 2 ** 24 - 1, 2 ** 24, 2 ** 32 - 1),
        decimals: fc.oneof(fc.constant(0), fc.nat(10)),
        odd: fc.array(fc.tuple(fc.nat(), fc.constantFrom(...ODD_VALUES)), { maxLength: 1 }),
      }),
      async ({ type, length, least, spread, decimals, odd }) => {
        const codeAt = (i) => least + (i === length - 1 ? spread : (i * 7919) % (spread + 1));
        const array = type.from({ length }, (_, i) => codeAt(i) / 10 ** decimals);
        for (const [place, value] of odd) array[place % length] = value;
        const back = await throughBytes(array, { narrows: true });
        expect(back).toBeInstanceOf(type);
        expect(bitsOf(back).equals(bitsOf(array))).toBe(true);
      },
    ),
    { seed: 1, numRuns: 400 },
  ));

test.each([
  ['counts', Float64Array, (i) => i % 200, 1],
  ['prices', Float64Array, (i) => Number(`-${i % 600}.${i % 97}`) || 1, 2],
  ['six decimals', Float64Array, (i) => Number((100 * Math.sin(i + 1)).toFixed(6)), 4],
  ['half stars', Float32Array, (i) => (i % 10) / 2, 1],
  ['neighbouring ids', Int32Array, (i) => 1e9 + i, 2],
  ['hashed features', Int32Array, (i) => (i * 7919) % 2 ** 20, 3],
  ['other doubles', Float64Array, Math.sin, 8],
])('narrowed %s take their least width', (_, type, valueAt, width) => {
  const array = type.from({ length: 100_000 }, (_, i) => valueAt(i));
  const [, ...pieces] = encode(array, { narrows: true });
  expect(Buffer.concat(pieces)).toHaveLength(width * array.length);
});

test('each value of a spill file is read alone, and one that is cut short counts as lost', async () => {
  const path = join(folder, 'block');
  const values = [[1, 'a'], new Float32Array(500_000).fill(2), undefined, new Uint8Array(9000)];
  const handles = await writeSpilled(path, values);
  expect(readdirSync(folder)).toEqual(['block']);
  const [none, floats, list] = await readSpilled([handles[2], handles[1], handles[0]]);
  expect([none, floats.length, floats.at(-1), list]).toEqual([undefined, 500_000, 2, [1, 'a']]);
  truncateSync(path, statSync(path).size - 1);
  await expect(readSpilled(handles)).rejects.toMatchObject({ name: 'DataLost', keys: [path] });
});
