import { beforeEach, describe, expect, test } from 'vitest';
import { lloydPass } from '#dist/clustering/lloyd-pass.js';
import { scanNumbers } from '#dist/io/csv/scan-numbers.js';
import { comomentsOfBlock } from '#dist/linalg/distributed/cores/block-comoments.js';
import { momentsOfBlock } from '#dist/linalg/distributed/cores/block-moments.js';
import { blasKernels } from '#dist/linalg/kernels/blas-module.js';
import { gemm, syrk } from '#dist/linalg/kernels/blas.js';
import { useHostKernels } from '#dist/linalg/kernels/module.js';
import { loadNativeKernels, useNativeKernels } from '#dist/linalg/kernels/native.js';
import { withWorkspace } from '#dist/linalg/kernels/workspace.js';
import { lossOfBlock } from '#dist/optim/linear-loss/block-pass.js';
import { solveBlock } from '#dist/recommendation/als/solve.js';
import { seededRandom } from '../support/numbers';

const addon = loadNativeKernels();
const random = seededRandom(1);
const draw = (length) => Float64Array.from({ length }, () => (random() - 0.5) * 1e3 ** random());
const bytesOf = (values) => Buffer.from(values.buffer);

// Once it has chosen, a solver leaves the choice to these tests.
useNativeKernels();
beforeEach(() => useHostKernels(undefined));

test.runIf(
  process.env.CINDERML_ALL_TESTS && process.platform === 'linux' && process.arch === 'x64',
)('the native kernels are built', () => expect(addon).toBeDefined());

describe.each([4, 8])('the native code of %i lanes', (lanes) => {
  const testIfThere = test.skipIf(lanes > (addon?.lanes ?? 0));

  function expectSameBits(compute, kernel = 'multiplyPanels') {
    const expected = compute();
    let calls = 0;
    const counted = (...args) => (calls++, addon[kernel](...args));
    useHostKernels({ ...addon, lanes, [kernel]: counted });
    expect(bytesOf(compute()).equals(bytesOf(expected))).toBe(true);
    expect(calls).toBeGreaterThan(0);
  }

  // Between them, the shapes leave every remainder of a tile in each direction.
  const shapes = [
    [1, 515, 300],
    [131, 1, 259],
    [23, 141, 70],
    ...Array.from({ length: 16 }, (_, k) => [24 + k, 47 - k, 33 + 19 * k]),
  ];
  testIfThere.each(shapes)(
    'gives the bits of WebAssembly for a product of %i × %i × %i',
    (m, n, k) => {
      const a = { numRows: m, numCols: k, byRows: m % 2 === 0, values: draw(m * k) };
      const b = { numRows: k, numCols: n, byRows: n % 3 === 0, values: draw(k * n) };
      expectSameBits(() => gemm(a, b));
    },
  );

  testIfThere.each(shapes)('and for one of %i × %i × %i in float32', (m, n, k) => {
    const factors = [draw(m * k), draw(k * n), draw(m * n)].map((x) => Float32Array.from(x));
    const product = (workspace) => {
      const kernels = blasKernels(workspace);
      const [a, b, c] = factors.map((values) => workspace.copyOf(values));
      const scratch = workspace.array(Uint8Array, kernels.gemmScratchBytes()).byteOffset;
      // prettier-ignore
      kernels.sgemm(m, n, k, a.byteOffset, 4 * k, 4, b.byteOffset, 4 * n, 4, c.byteOffset, 4 * n, scratch);
      return c.slice();
    };
    expectSameBits(() => withWorkspace(product), 'multiplyFloats');
  });

  testIfThere.each(
    [1, 3, 4, 6, 7, 8, 9, 12, 20, 33, 55, 64, 100].flatMap((n) => [
      [n, false],
      [n, true],
    ]),
  )(
    'and for the centred products of %i columns, with labels and weights %s',
    (size, isLabelled) => {
      const length = 300;
      const block = {
        features: { kind: 'dense', length, size, values: draw(length * size) },
        labels: isLabelled ? draw(length) : undefined,
        weights: isLabelled ? draw(length).map((weight) => Math.max(0, weight)) : undefined,
      };
      const sums = () => {
        const { offset, triangle } = comomentsOfBlock(block);
        return Float64Array.from([...offset, ...triangle]);
      };
      expectSameBits(sums, 'addCentred');
    },
  );

  testIfThere.each([1, 2, 3, 4, 5, 14, 23])('and for the moments of %i columns', (size) => {
    // Zeros of either sign tie for the least and for the greatest.
    const zeroed = (x, i) =>
      [x, Math.max(x, 0) || (i % 7 ? 0 : -0), -Math.max(x, 0) || (i % 7 ? 0 : -0)][(i % size) % 3];
    const features = { kind: 'dense', length: 9003, size, values: draw(9003 * size).map(zeroed) };
    const sums = () =>
      [['variance', 'min', 'max'], ['variance'], []].flatMap((wanted) => {
        const { offset, squares = [], min = [], max = [] } = momentsOfBlock({ features }, wanted);
        return [...offset, ...squares, ...min, ...max];
      });
    expectSameBits(() => Float64Array.from(sums()), 'addRowsInFours');
  });

  testIfThere.each([1, 2, 3, 4, 7, 30, 101, 1100])(
    'and for the logistic loss of %i columns',
    (size) => {
      const length = 1500 + (size % 9);
      const block = {
        features: { kind: 'dense', length, size, values: draw(length * size) },
        labels: draw(length).map((x) => Number(x > 0)),
        weights: size % 2 ? draw(length).map((weight) => Math.max(0, weight)) : undefined,
      };
      // From margins near 0 to those whose odds underflow.
      const betas = [0, 1e-5, 1e-3, 1].map((scale) => draw(size + 1).map((x) => scale * x));
      const sums = () =>
        betas.flatMap((coefficients) => {
          const { loss, gradient } = lossOfBlock(block, { loss: 'logistic', coefficients });
          return [loss, ...gradient];
        });
      expectSameBits(() => Float64Array.from(sums()), 'logisticTiles');
    },
  );

  testIfThere.each([13, 16, 20, 33, 101])('and for a Gramian of %i columns', (n) => {
    const rows = draw(250 * n);
    expectSameBits(() => syrk(rows, n));
  });

  testIfThere.each(
    [9, 16, 30, 67].flatMap((size) => ['ownDistances', 'addRows'].map((kernel) => [size, kernel])),
  )('and for a pass of k-means over %i columns, in %s', (size, kernel) => {
    const length = 700 + size;
    const features = { kind: 'dense', length, size, values: draw(length * size) };
    const block = { features, weights: size % 2 ? draw(length).map(Math.abs) : undefined };
    const centres = { ...features, length: 5, values: features.values.slice(0, 5 * size) };
    const secondPass = () => {
      const { bounds } = lloydPass(block, centres);
      const { totals } = lloydPass(block, centres, { bounds, drifts: new Float64Array(5) });
      return Float64Array.of(totals.cost, ...totals.sums.values);
    };
    expectSameBits(secondPass, kernel);
  });

  testIfThere.each(['ownDistances', 'addRows'])(
    '%s refuses a label outside the memory',
    (kernel) => {
      const memory = new Uint8Array(4096);
      const run = () => addon[kernel](memory, lanes, 1, 4, 64, 0, 1024, 128);
      new Int32Array(memory.buffer)[0] = 95;
      expect(run).not.toThrow();
      new Int32Array(memory.buffer)[0] = 96;
      expect(run).toThrow(RangeError);
    },
  );

  // Widths of 8n and 8n + 4, rows of every length modulo 4, and both exact and counted steps.
  const problems = [3, 24, 27, 32, 36, 64, 100].flatMap((rank) =>
    [false, true].flatMap((implicit) => [2, undefined].map((steps) => [rank, implicit, steps])),
  );
  testIfThere.each(problems.filter(([rank, , steps]) => steps || rank > 3))(
    'and for conjugate gradient at rank %i, implicit %s, steps %s',
    (rank, implicitPrefs, cgSteps) => {
      const [width, items, rows] = [4 * Math.ceil(rank / 4), 90, Math.max(120, 5 * rank)];
      const factorsOf = (count) =>
        Float32Array.from({ length: count * width }, (_, i) =>
          i % width < rank ? random() - 0.5 : 0,
        );
      const offsets = new Int32Array(rows + 1);
      for (let row = 0; row < rows; row++) offsets[row + 1] = offsets[row] + 1 + (row % 83);
      const fixed = factorsOf(items);
      const problem = {
        ratings: {
          offsets,
          columns: Int32Array.from({ length: offsets[rows] }, () => items * random()),
          ratings: Float32Array.from({ length: offsets[rows] }, () => 5 * random() - 1),
          touched: Int32Array.from({ length: items }, (_, i) => i),
        },
        fixed: [fixed],
        gramians: implicitPrefs ? [syrk(fixed, width)] : undefined,
        guess: factorsOf(rows),
      };
      const objective = { regParam: 0.5, alpha: 0.7, nonnegative: false, implicitPrefs, cgSteps };
      expectSameBits(() => solveBlock(problem, rank, objective, String).slice(), 'iterateRow');
    },
  );

  const pick = (choices) => choices[Math.floor(random() * choices.length)];
  const digits = (count) => Array.from({ length: count }, () => pick('0123456789')).join('');
  const whole = (count) => pick(['', '-']) + pick(['0', pick('123456789') + digits(count)]);
  const upTo = (most) => Math.floor(random() * (most + 1));
  const cellKinds = [
    () => whole(upTo(13)),
    (n = upTo(12)) => `${whole(n)}.${digits(upTo(12 - n))}`,
  ];
  const rareCells = ['', 'NA', '1e5', '1234567890123456', '0.12345678901234567'];

  function scan(text, width, staysDouble) {
    return withWorkspace((workspace) => {
      const padded = workspace.copyOf(Buffer.from(text + '\n'.repeat(64), 'latin1'));
      const bytes = Buffer.from(padded.buffer, padded.byteOffset, text.length);
      const rows = scanNumbers(
        { workspace, bytes, atEndOfFile: true },
        text.length,
        width,
        ',',
        staysDouble,
      );
      const columns = rows?.columns.map((column) => ({ ...column, values: [...column.values] }));
      return rows && { ...rows, columns };
    });
  }

  testIfThere.each([1, 2, 7, 300])('reads %i columns of text as WebAssembly does', (width) => {
    for (const [lineSep, rarity] of ['\n', '\r\n'].flatMap((end) =>
      [0, 0.003, 0.3].map((r) => [end, r]),
    )) {
      const cell = (column) =>
        column > 0 && random() < rarity ? pick(rareCells) : cellKinds[(column + 1) % 2]();
      const line = () => Array.from({ length: width }, (_, column) => cell(column)).join();
      const text = Array.from({ length: 9 + upTo(3) + Math.floor(4000 / width) }, line).join(
        lineSep,
      );
      useHostKernels(undefined);
      const expected = scan(text, width);
      let runs = 0;
      const readShortCells = (...args) => (runs = addon.readShortCells(...args));
      useHostKernels({ ...addon, lanes, readShortCells });
      expect(expected).toBeDefined();
      expect(scan(text, width)).toEqual(expected);
      const staysDouble = Array.from({ length: width }, (_, column) => column % 3 !== 1);
      expect(scan(text, width, staysDouble)).toEqual(expected);
      if (rarity === 0) expect(runs).toBe(1);
    }
  });

  testIfThere('and gives up on the same rows', () => {
    const cells = [
      '-',
      '.',
      '.5',
      '-.5',
      '00',
      '-01.5',
      '1.2.3',
      '1-',
      '12345678.9.',
      '1 ',
      'N',
      'NAN',
      '1\xb1',
      '123456789:',
    ];
    const lines = [
      ...cells.flatMap((cell) => [`${cell},1`, `1,${cell}`]),
      '',
      ',',
      'NA,',
      '1',
      '1,2,3',
      '1\n1,2,3',
      '1\r,2',
    ];
    let refused = 0;
    for (const line of lines) {
      for (let row = 0; row < 4; row++) {
        const text = `${'1,2\n'.repeat(row)}${line}\n${'3.5,4\n'.repeat(8)}`;
        useHostKernels(undefined);
        const expected = scan(text, 2);
        useHostKernels({ ...addon, lanes });
        expect(scan(text, 2), line).toEqual(expected);
        if (!expected) refused++;
      }
    }
    expect(refused).toBeGreaterThan(3 * lines.length);
  });

  testIfThere('refuses a table that leaves its memory', () => {
    const memory = new Uint8Array(8192);
    const table = {
      text: 0,
      length: 8,
      rows: 4,
      width: 2,
      sep: 44,
      marks: 256,
      starts: 512,
      runs: 320,
      columns: [new Float64Array(4), new Float64Array(4)],
    };
    const read = (changes) => () =>
      addon.readShortCells(memory, lanes, ...Object.values({ ...table, ...changes }));
    expect(read({})).not.toThrow();
    for (const name of ['text', 'length', 'rows', 'width', 'marks', 'starts', 'runs'])
      expect(read({ [name]: 8184 }), name).toThrow(RangeError);
    for (const second of [undefined, new Float64Array(3), new Float32Array(4)])
      expect(read({ columns: [table.columns[0], second] })).toThrow(RangeError);
  });

  testIfThere('refuses a rating whose factor lies outside the memory', () => {
    const memory = new Uint8Array(4096);
    const iterate = () => addon.iterateRow(memory, lanes, 4, 1, 0, 16, 1024, 32, 1, 64, 0, 0);
    new Int32Array(memory.buffer)[0] = 191;
    expect(iterate).not.toThrow();
    new Int32Array(memory.buffer)[0] = 192;
    expect(iterate).toThrow(RangeError);
  });

  testIfThere('refuses panels that leave their memory', () => {
    const memory = new Uint8Array(4096);
    const multiply = (changes) => () => {
      const product = { m: 8, n: 8, depth: 4, a: 0, b: 256, c: 3584, cStride: 64, ...changes };
      addon.multiplyPanels(memory, lanes, 0, ...Object.values(product));
    };
    expect(multiply({})).not.toThrow();
    for (const changes of [{ c: 3592 }, { a: 3848 }, { b: -8 }, { depth: 2 ** 31 }, { m: 9 }]) {
      expect(multiply(changes)).toThrow(RangeError);
    }
  });

  testIfThere('refuses float32 panels that leave their memory', () => {
    const memory = new Uint8Array(4096);
    const multiply = (changes) => () => {
      const product = { m: 8, n: 8, depth: 4, a: 0, b: 256, c: 3840, cStride: 32, ...changes };
      addon.multiplyFloats(memory, lanes, ...Object.values(product));
    };
    expect(multiply({})).not.toThrow();
    for (const changes of [{ c: 3844 }, { a: 3972 }, { b: 3972 }, { depth: 2 ** 31 }, { m: 9 }]) {
      expect(multiply(changes)).toThrow(RangeError);
    }
  });

  testIfThere('refuses rows to centre that leave their memory', () => {
    const memory = new Uint8Array(4096);
    const addresses = {
      x: 0,
      labels: 256,
      steps: 512,
      origin: 768,
      offset: 1024,
      upper: 1280,
      panels: 2048,
    };
    const add = (changes) => () =>
      addon.addCentred(memory, lanes, 4, 4, ...Object.values({ ...addresses, ...changes }));
    expect(add({})).not.toThrow();
    for (const name of Object.keys(addresses)) expect(add({ [name]: 4072 })).toThrow(RangeError);
  });
});
