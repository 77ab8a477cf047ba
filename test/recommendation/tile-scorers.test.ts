import { expect, test } from 'vitest';
import { loadNativeKernels } from '#dist/linalg/kernels/native.js';
import { withWorkspace } from '#dist/linalg/kernels/workspace.js';
import { rankCandidates } from '#dist/recommendation/als/score-blocks.js';
import { exactScorer } from '#dist/recommendation/als/tile-scorers.js';
import { seededRandom } from '../support/numbers';

const addon = loadNativeKernels();
const random = seededRandom(1);
const draw = (length) => Float32Array.from({ length }, () => (random() - 0.5) * 1e3 ** random());

const dotInOrder = (x, y) =>
  x.reduce((sum, value, k) => Math.fround(sum + Math.fround(value * y[k])), 0);

for (const lanes of [0, 4, 8]) {
  const name = lanes ? `the native tile of ${lanes} lanes` : 'the WebAssembly tile';
  test.skipIf(lanes > (addon?.lanes ?? 0))(`${name} sums float32 products in order`, () => {
    for (const [rows, columns, rank] of [
      [1, 1, 1],
      [5, 65, 3],
      [64, 130, 17],
      [7, 1024, 64],
      [3, 19, 300],
    ]) {
      const [queries, candidates] = [draw((64 + rows) * rank), draw((1024 + columns) * rank)];
      const rowOf = (factors, i) => factors.subarray(i * rank, (i + 1) * rank);
      withWorkspace((workspace) => {
        const native = lanes ? { scorePanels: addon.scorePanels, lanes } : null;
        const scorer = exactScorer(queries, candidates, rank, workspace, native);
        const stride = scorer.fill(64, rows, 1024, columns);
        for (let i = 0; i < rows; i++) {
          const expected = Float32Array.from({ length: columns }, (_, j) =>
            dotInOrder(rowOf(queries, 64 + i), rowOf(candidates, 1024 + j)),
          );
          expect(scorer.scores.slice(i * stride, i * stride + columns)).toEqual(expected);
        }
      });
    }
  });
}

test.each([
  ['distinct scores', draw],
  ['many ties', (length) => Float32Array.from({ length }, () => Math.floor(3 * random()) - 1)],
  ['scores that underflow', (length) => draw(length).map((value) => 1e-22 * value)],
])('the best candidates are those of a full sort, with %s', (_, factorsOf) => {
  const [numQueries, rank] = [12, 2];
  for (const total of [31, 32, 50, 1100]) {
    const [queries, candidates] = [factorsOf(numQueries * rank), factorsOf(total * rank)];
    const rowOf = (factors, i) => factors.subarray(i * rank, (i + 1) * rank);
    const sorted = Array.from({ length: numQueries }, (_, query) =>
      Array.from({ length: total }, (_, j) => [
        j,
        dotInOrder(rowOf(queries, query), rowOf(candidates, j)),
      ])
        .sort((a, b) => b[1] - a[1])
        .map(([j]) => j),
    );
    // Query q has seen its q best.
    const seen = sorted.map((order, query) => order.slice(0, query).sort((a, b) => a - b));
    const excluded = {
      offsets: Int32Array.from({ length: numQueries + 1 }, (_, q) => (q * (q - 1)) / 2),
      positions: Int32Array.from(seen.flat()),
    };
    for (const count of [1, 10, 26, 40]) {
      const { positions } = rankCandidates(queries, candidates, rank, count, excluded);
      const expected = sorted.flatMap((order, query) => order.slice(query, query + count));
      expect([...positions]).toEqual(expected);
    }
  }
});
