import { acceleratorFor } from '../../linalg/backend/accelerator.js';
import { acceleratorIn, countWork, type Race } from '../../linalg/backend/race.js';
import { withWorkspace } from '../../linalg/kernels/workspace.js';
import { binarySearch } from '../../support/arrays.js';
import { dotRows } from './factors.js';
import { alsKernels } from './kernels.js';
import { exactScorer, screeningScorer, type TileScorer } from './tile-scorers.js';
import { TopScores } from './top-scores.js';

/** The room that `floorOfBest` needs. */
const MAXIMA_BYTES = 128;

/** For each query, some candidates in ascending order: `positions[offsets[q]..offsets[q + 1])`. */
export interface CandidateLists {
  readonly offsets: Int32Array;
  readonly positions: Int32Array;
}

/** For each query its best candidates, best first, with their scores. */
export interface Rankings extends CandidateLists {
  readonly scores: Float32Array;
}

/**
 * The `count` candidates with the largest dot product for each query. Both are rows of `rank`. An
 * accelerator only screens the candidates, so it changes no bit. A race counts the pairs scored.
 */
export function rankCandidates(
  queries: Float32Array,
  candidates: Float32Array,
  rank: number,
  count: number,
  excluded: CandidateLists,
  race?: Race,
): Rankings {
  const [numQueries, numCandidates] = [queries.length / rank, candidates.length / rank];
  const capacity = Math.min(count, numCandidates);
  const offsets = new Int32Array(numQueries + 1);
  const positions = new Int32Array(numQueries * capacity);
  const bestScores = new Float32Array(positions.length);
  const heaps: TopScores[] = [];

  withWorkspace((workspace) => {
    const kernels = alsKernels(workspace);
    const maxima = workspace.reserve(MAXIMA_BYTES);
    let exact: TileScorer | undefined;
    let screening: TileScorer | undefined;

    const nextScorer = (): TileScorer => {
      const accelerator = acceleratorFor(queries.length * numCandidates) ?? acceleratorIn(race);
      if (accelerator)
        screening ??= screeningScorer(queries, candidates, rank, workspace, accelerator);
      if (accelerator && screening) return screening;
      return (exact ??= exactScorer(queries, candidates, rank, workspace));
    };

    const offer = (
      { scores, doubts }: TileScorer,
      query: number,
      heap: TopScores,
      start: number,
      end: number,
      firstCandidate: number,
    ): void => {
      const address = scores.byteOffset;
      const doubt = doubts ? doubts[query] : 0;
      // An empty heap would take in dozens of candidates, only to drop them again.
      const needed = capacity + excluded.offsets[query + 1] - excluded.offsets[query];
      const floor =
        firstCandidate === 0 ? kernels.floorOfBest(address, start, end, needed, maxima) : -Infinity;
      for (
        let k = start;
        (k = kernels.firstAbove(address, k, end, Math.max(floor, heap.threshold) - doubt)) < end;
        k++
      ) {
        const candidate = firstCandidate + k - start;
        const score = doubts ? dotRows(queries, query, candidates, candidate, rank) : scores[k];
        if (score <= heap.threshold) continue;
        const seenAt = binarySearch(
          excluded.positions,
          candidate,
          excluded.offsets[query],
          excluded.offsets[query + 1],
        );
        if (seenAt < 0) heap.add(candidate, score);
      }
    };

    for (let first = 0; first < numQueries;) {
      const scorer = nextScorer();
      const rows = Math.min(scorer.queriesAtOnce, numQueries - first);
      while (heaps.length < rows) heaps.push(new TopScores(capacity));
      for (let from = 0; from < numCandidates; from += scorer.candidatesAtOnce) {
        const columns = Math.min(scorer.candidatesAtOnce, numCandidates - from);
        const n = scorer.fill(first, rows, from, columns);
        for (let i = 0; i < rows; i++)
          offer(scorer, first + i, heaps[i], i * n, i * n + columns, from);
        countWork(race, rows * columns);
      }
      for (let i = 0; i < rows; i++, first++) {
        offsets[first + 1] =
          offsets[first] + heaps[i].drainInto(positions, bestScores, offsets[first]);
      }
    }
  });
  const total = offsets[numQueries];
  return {
    offsets,
    positions: positions.subarray(0, total),
    scores: bestScores.subarray(0, total),
  };
}
