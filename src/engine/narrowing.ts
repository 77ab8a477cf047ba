// Numbers that came from text are mostly short: counts, ids, a few decimals. On disk, a stretch of them is
// small integers that a power of ten divides, provided that this gives back every bit of every entry.
import { allocateShared } from '../linalg/kernels/arena.js';
import { kernelModule } from '../linalg/kernels/module.js';
import { overwrite, withWorkspace } from '../linalg/kernels/workspace.js';
import { arrayTypeOf, tabulate, type TypedArray } from '../support/arrays.js';

/** The exports of `assembly/narrowing.ts`. Arrays are addresses. */
// prettier-ignore
const narrowingKernels = kernelModule<{
  toCodes(count: number, kind: number, values: number, scale: number, codes: number): 0 | 1;
  findRange(count: number, codes: number, range: number): void;
  shorten(count: number, codes: number, base: number, width: number): void;
  fromCodes(
    count: number, codes: number, width: number, base: number, scale: number, kind: number, values: number,
  ): void;
}>('narrowing');

const INTS = 2;
const KINDS = new Map<unknown, number>([
  [Float64Array, 0],
  [Float32Array, 1],
  [Int32Array, INTS],
  [Uint32Array, INTS],
]);
const SCALES = tabulate(10, (decimals) => Number(`1e${decimals}`));
/** A stretch stays in the cache while it is coded, and one odd value spoils no more than its stretch. */
const STRETCH_LENGTH = 2 ** 15;

/** An entry is `(code + base) / scale`, where a code has `width` bytes. */
export interface Narrowing {
  readonly width: number;
  readonly base: number;
  readonly scale: number;
}

/** A stretch in fewer bytes, or as it is. */
export interface Narrowed {
  readonly stored: TypedArray;
  readonly narrowing?: Narrowing;
}

/** The parts of an array that are narrowed one by one. */
export const stretchesOf = (array: TypedArray): TypedArray[] =>
  tabulate(Math.ceil(array.length / STRETCH_LENGTH), (k) =>
    array.subarray(k * STRETCH_LENGTH, (k + 1) * STRETCH_LENGTH),
  );

/** The kernels take entries in sixteens. */
const paddedCount = ({ length }: TypedArray): number => 16 * Math.ceil(length / 16);

export function narrow(stretch: TypedArray): Narrowed {
  const kind = KINDS.get(arrayTypeOf(stretch));
  if (kind === undefined) return { stored: stretch };
  return withWorkspace((workspace) => {
    const kernels = narrowingKernels(workspace);
    const [length, count] = [stretch.length, paddedCount(stretch)];
    const values = workspace.array(arrayTypeOf(stretch as Float64Array), count);
    overwrite(values.subarray(0, length), stretch as Float64Array);
    values.fill(values[0], length);
    const areInts = kind === INTS;
    const codes = areInts ? values.byteOffset : workspace.reserve(4 * count);
    const scale = SCALES.find(
      (tried) => areInts || kernels.toCodes(count, kind, values.byteOffset, tried, codes),
    );
    if (scale === undefined) return { stored: stretch };

    const range = workspace.array(Int32Array, 8);
    kernels.findRange(count, codes, range.byteOffset);
    const least = Math.min(...range);
    const spread = Math.max(...range) - least;
    const width = [1, 2, 3].find((bytes) => spread < 256 ** bytes) ?? 4;
    if (width === stretch.BYTES_PER_ELEMENT) return { stored: stretch };
    const base = width < 4 ? least : 0;
    if (width < 4) kernels.shorten(count, codes, base, width);
    const bytes = new Uint8Array(workspace.memory.buffer, codes, width * length);
    const stored = overwrite<Uint8Array>(allocateShared(Uint8Array, bytes.length), bytes);
    return { stored, narrowing: { width, base, scale } };
  });
}

/** The part of a stretch that its stored form is read into. */
export function placeOfStored(stretch: TypedArray, narrowing?: Narrowing): Uint8Array {
  const width = narrowing?.width ?? stretch.BYTES_PER_ELEMENT;
  return new Uint8Array(stretch.buffer, stretch.byteOffset, width * stretch.length);
}

/** Replaces the codes at `placeOfStored` by the stretch's entries. */
export function widen(stretch: TypedArray, narrowing: Narrowing): void {
  withWorkspace((workspace) => {
    const { width, base, scale } = narrowing;
    const [type, count] = [arrayTypeOf(stretch), paddedCount(stretch)];
    const codes = workspace.copyOf(placeOfStored(stretch, narrowing)).byteOffset;
    const values = workspace.array(type, count);
    const kernels = narrowingKernels(workspace);
    kernels.fromCodes(count, codes, width, base, scale, KINDS.get(type) ?? INTS, values.byteOffset);
    overwrite(stretch, values.subarray(0, stretch.length));
  });
}
