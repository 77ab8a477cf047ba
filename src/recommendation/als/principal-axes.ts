import { largestEigenpairs } from '../../linalg/distributed/cores/eigen.js';
import { blasKernels, padded } from '../../linalg/kernels/blas-module.js';
import { syrk } from '../../linalg/kernels/blas.js';
import { clear, overwrite, type Workspace } from '../../linalg/kernels/workspace.js';

/** Rows are rotated this many at a time, so that they stay in the cache. */
const CHUNK_ROWS = 512;
/** An axis that the sample hardly uses counts as this share of the widest, to bound the preconditioner. */
const LEAST_SHARE = 1e-6;

/** The axes along which a side's factors are uncorrelated. Its arrays live in a workspace. */
export class PrincipalAxes {
  /** The diagonal of the whole side's Gramian, or zeros if none was given. */
  readonly base: Float32Array;
  /** The mean square of the sample along each axis. */
  readonly typical: Float32Array;
  /** A unit vector in each row. */
  private readonly axes: Float32Array;
  private readonly width: number;

  /** The axes are those of `gramian` if there is one, and otherwise the sample's. */
  constructor(
    private readonly workspace: Workspace,
    rank: number,
    sample: Float32Array,
    gramian: Float64Array | undefined,
  ) {
    const width = (this.width = padded(rank));
    const moments = gramian ?? syrk(sample, width);
    const unpadded = new Float64Array(rank * rank);
    for (let i = 0; i < rank; i++)
      unpadded.set(moments.subarray(i * width, i * width + rank), i * rank);
    const { values, vectors } = largestEigenpairs(unpadded, rank);
    this.axes = workspace.zeros(Float32Array, width * width);
    for (let i = 0; i < rank; i++)
      this.axes.set(vectors.subarray(i * rank, (i + 1) * rank), i * width);

    // The padding holds zeros, and any positive base keeps it so.
    this.base = workspace.zeros(Float32Array, width).fill(1, rank);
    if (gramian) this.base.set(values.map((value) => Math.max(0, value)));

    const rotated = workspace.copyOf(sample);
    this.enter(rotated);
    const squares = columnSquares(rotated, width);
    const least = LEAST_SHARE * Math.max(...squares);
    this.typical = workspace.array(Float32Array, width);
    this.typical.set(squares.map((square) => (Math.max(least, square) * width) / rotated.length));
  }

  /** Rotates rows in the workspace onto the axes, in place. */
  enter(rows: Float32Array): void {
    this.multiply(rows, 4, 4 * this.width);
  }

  /** Undoes `enter`. */
  leave(rows: Float32Array): void {
    this.multiply(rows, 4 * this.width, 4);
  }

  private multiply(rows: Float32Array, rowStride: number, columnStride: number): void {
    const { width, axes } = this;
    this.workspace.scoped((workspace) => {
      const kernels = blasKernels(workspace);
      const scratch = workspace.reserve(kernels.gemmScratchBytes());
      const copy = workspace.array(Float32Array, CHUNK_ROWS * width);
      for (let start = 0; start < rows.length; start += copy.length) {
        const chunk = rows.subarray(start, start + copy.length);
        overwrite(copy.subarray(0, chunk.length), chunk);
        clear(chunk);
        // prettier-ignore
        kernels.sgemm(
          chunk.length / width, width, width, copy.byteOffset, 4 * width, 4,
          axes.byteOffset, rowStride, columnStride, chunk.byteOffset, 4 * width, scratch,
        );
      }
    });
  }
}

function columnSquares(rows: Float32Array, width: number): Float64Array {
  const squares = new Float64Array(width);
  for (let start = 0; start < rows.length; start += width) {
    for (let j = 0; j < width; j++) squares[j] += rows[start + j] * rows[start + j];
  }
  return squares;
}
