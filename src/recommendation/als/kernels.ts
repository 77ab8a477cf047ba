import { kernelModule } from '../../linalg/kernels/module.js';

/** The exports of `assembly/als.ts`. */
interface AlsKernels {
  scratchBytes(rank: number): number;
  // prettier-ignore
  solveRows(
    count: number, offsets: number, columns: number, ratings: number, factors: number,
    rank: number, regParam: number, nonnegative: boolean, gramian: number, alpha: number,
    out: number, done: number, scratch: number,
  ): number;
  // prettier-ignore
  iterateRows(
    count: number, offsets: number, columns: number, ratings: number, factors: number,
    rank: number, regParam: number, implicit: boolean, alpha: number,
    base: number, typical: number, steps: number, out: number, done: number, scratch: number,
  ): number;
  packFactors(
    count: number,
    rank: number,
    factors: number,
    panelWidth: number,
    panels: number,
  ): void;
  score(
    m: number,
    n: number,
    rank: number,
    queries: number,
    candidates: number,
    scores: number,
  ): void;
  firstAbove(scores: number, start: number, end: number, threshold: number): number;
  floorOfBest(scores: number, start: number, end: number, count: number, maxima: number): number;
}

export const alsKernels = kernelModule<AlsKernels>('als');
