// Counts hashed tokens straight from the text that they were split from, on the SIMD kernels.
import type { SparseColumn } from '../../columns/column.js';
import { readerOf } from '../../columns/read.js';
import { allocateShared } from '../../linalg/kernels/arena.js';
import { kernelModule } from '../../linalg/kernels/module.js';
import { overwrite, withWorkspace } from '../../linalg/kernels/workspace.js';
import { SEPARATOR, Splitter, type SplitRule, type Splitting } from './split-bytes.js';
import { countRun, type CountingRule } from './term-frequencies.js';
import { bucketOf, standardHash } from './term-hash.js';
import { TokenWriter } from './token-writer.js';

/** The exports of `assembly/terms.ts`. Arrays are addresses. */
// prettier-ignore
interface TermKernels {
  readonly lowerAscii: (text: number, length: number) => void;
  readonly tablePoints: () => number;
  readonly tallyScratchBytes: () => number;
  readonly countRows: (
    row: number, end: number, text: number, starts: number, separators: number, minLength: number,
    size: number, offsets: number, indices: number, counts: number, scratch: number,
    table: number, reasons: number,
  ) => number;
}

const termKernels = kernelModule<TermKernels>('terms');

/** Any byte may end a token, so the kernels need 13 times the text in addresses, if not in pages. */
const MAX_TEXT_BYTES = 2 ** 27;
/** How many entries the kernels may touch beyond the end of an array. */
const OVERHANG = 64;

/** Each text's counts under the standard hash. Undefined if the texts are too large for the kernels. */
export function countsOfText(splitting: Splitting, rule: CountingRule): SparseColumn | undefined {
  const { length, offsets: starts, bytes } = splitting.texts;
  const { toLowercase, minTokenLength } = splitting.rule;
  if (starts[length] + length > MAX_TEXT_BYTES) return undefined;
  return withWorkspace((workspace) => {
    const { lowerAscii, tablePoints, tallyScratchBytes, countRows } = termKernels(workspace);
    const tokens = new TokenWriter(0, 0, 0);
    const splitter = new Splitter(splitting, tokens);
    const separators = workspace.copyOf(separatorBits(splitter.ascii)).byteOffset;
    const startsAt = workspace.copyOf(starts).byteOffset;
    const scratch = workspace.reserve(tallyScratchBytes());
    const table = workspace.zeros(Uint32Array, tablePoints());
    const reasons = workspace.array(Int32Array, 2);
    const offsets = workspace.zeros(Int32Array, length + 1);
    const text = workspace.array(Uint8Array, starts[length] + OVERHANG);
    const indices = workspace.array(Int32Array, text.length + length);
    const counts = workspace.array(Float64Array, indices.length);
    overwrite(text.subarray(0, starts[length]), bytes.subarray(0, starts[length]));
    if (toLowercase) lowerAscii(text.byteOffset, starts[length]);

    const textOf = readerOf(splitting.texts);
    const minLength = Math.min(minTokenLength, MAX_TEXT_BYTES);
    const { size } = rule;
    // prettier-ignore
    const countFrom = (row: number): number => countRows(
      row, length, text.byteOffset, startsAt, separators, minLength, size,
      offsets.byteOffset, indices.byteOffset, counts.byteOffset, scratch,
      table.byteOffset, reasons.byteOffset,
    );
    for (let row = countFrom(0); row < length; row = countFrom(row)) {
      const [obstacle, first] = [reasons[0], offsets[row]];
      if (obstacle > 0) {
        table[obstacle] = entryFor(obstacle, splitting.rule);
        learnCharacters(textOf(row) as string, splitting.rule, table);
        continue;
      }
      let count = reasons[1];
      if (obstacle < 0) {
        tokens.count = 0;
        splitter.split(row);
        count = writeBuckets(tokens, size, indices, first);
      }
      offsets[++row] = countRun(indices, first, first + count, rule, counts, first);
    }

    const stored = offsets[length];
    const values = allocateShared(Float64Array, stored);
    if (rule.binary) values.fill(1);
    else overwrite(values, counts.subarray(0, stored));
    const buckets = overwrite(allocateShared(Int32Array, stored), indices.subarray(0, stored));
    const rows = { offsets: offsets.slice(), indices: buckets, values };
    return { kind: 'sparse', type: 'vector', length, size, ...rows };
  });
}

/** The kernel starts a text again after each unknown character, so all of the text's are learnt at once. */
function learnCharacters(text: string, rule: SplitRule, table: Uint32Array): void {
  for (const character of rule.toLowercase ? text + text.toLowerCase() : text) {
    const point = character.codePointAt(0) as number;
    if (point >= 0x80 && table[point] === 0) table[point] = entryFor(point, rule);
  }
}

/** As in assembly/terms/unicode.ts. */
const DIFFICULT = 1;

/** What the kernel is to put in the place of a character beyond ASCII. */
function entryFor(point: number, { toLowercase, minTokenLength, isSeparator }: SplitRule): number {
  const character = String.fromCodePoint(point);
  const written = toLowercase ? character.toLowerCase() : character;
  const bytes = Buffer.from(written);
  const isOneOfItsWidth =
    bytes.toString() === written &&
    [...written].length === 1 &&
    bytes.length === Buffer.byteLength(character);
  // The kernel measures tokens in bytes, and only Σ has a lower case that depends on its neighbours.
  const isSimple =
    isOneOfItsWidth && minTokenLength <= 1 && character !== 'Σ' && !isSeparator(written);
  return isSimple ? bytes.readUIntLE(0, bytes.length) : DIFFICULT;
}

/** Writes the bucket of each token from `first` on, and gives their number. */
function writeBuckets(
  { count, bytes, ends }: TokenWriter,
  size: number,
  buckets: Int32Array,
  first: number,
): number {
  for (let k = 0; k < count; k++)
    buckets[first + k] = bucketOf(standardHash(bytes, ends[k], ends[k + 1]), size);
  return count;
}

/** Bit h of byte l tells whether the character 16 h + l parts tokens. */
function separatorBits(ascii: Int32Array): Uint8Array {
  const bits = new Uint8Array(16);
  for (let byte = 0; byte < 0x80; byte++) {
    if (ascii[byte] === SEPARATOR) bits[byte & 15] |= 1 << (byte >> 4);
  }
  return bits;
}
