// Packed data as bytes, for a file or a pipe. Large arrays are written from where they lie and read
// to where they will stay, in pieces, so nothing is copied twice and no size is too large.
//
//     | outline's length: 4 bytes | outline, in V8's format | array 0 | array 1 | … |
import { Deserializer, Serializer } from 'node:v8';
import { allocateShared } from '../linalg/kernels/arena.js';
import { arrayTypeOf, type TypedArray, type TypedArrayType } from '../support/arrays.js';
import { isPlainObject } from '../support/options.js';
import { arrayInArena, SHARE_FROM_BYTES, tagIfInArena } from './codec.js';
import { narrow, placeOfStored, stretchesOf, widen, type Narrowing } from './narrowing.js';

/** Well below the 2 GB that one read or write can move. */
const MAX_PIECE_BYTES = 2 ** 28;
/** Small arrays stand in the outline, until it has this much of them. */
const MAX_INLINE_BYTES = 2 ** 26;

/** Fills `target` with the next bytes, or fails. */
export type ReadBytes = (target: Uint8Array) => void | Promise<void>;

/** Makes the array that bytes are read into. */
export type Allocate = (type: TypedArrayType<TypedArray>, length: number) => TypedArray;

interface Placeholder {
  readonly $cinder: 'array';
  readonly index: number;
}

interface Outline {
  readonly tree: unknown;
  /** Each array that follows the outline, as an empty one of its kind and its length. */
  readonly arrays: readonly (readonly [TypedArray, number])[];
  /** If the arrays were narrowed: for each, the form of each of its stretches. */
  readonly narrowings?: readonly (readonly (Narrowing | undefined)[])[];
}

/**
 * The bytes of packed data, or of plain objects and arrays that hold some, in pieces. Most pieces
 * are views of the data's own arrays.
 */
export function encode(data: unknown, { narrows = false } = {}): Uint8Array[] {
  const large: TypedArray[] = [];
  const standIns = new Map<object, unknown>();
  let inlineBytes = 0;
  const standInFor = (array: TypedArray): TypedArray | Placeholder => {
    if (array.byteLength >= SHARE_FROM_BYTES || inlineBytes > MAX_INLINE_BYTES)
      return { $cinder: 'array', index: large.push(array) - 1 };
    inlineBytes += array.byteLength;
    // V8 writes a view's whole buffer, and refuses a shared one.
    const alone =
      array.buffer instanceof ArrayBuffer && array.buffer.byteLength === array.byteLength;
    return alone ? array : new (arrayTypeOf(array))(bytesOf(array).slice().buffer, 0, array.length);
  };
  const tree = replaceIn(data, (value) => {
    const array = ArrayBuffer.isView(value) ? (value as TypedArray) : arrayInArena(value);
    if (array && !standIns.has(value)) standIns.set(value, standInFor(array));
    return standIns.get(value);
  });
  const arrays = large.map((array) => [new (arrayTypeOf(array))(0), array.length] as const);
  const narrowed = narrows ? large.map((array) => stretchesOf(array).map(narrow)) : undefined;
  const narrowings = narrowed?.map((stretches) => stretches.map(({ narrowing }) => narrowing));

  const serializer = new Serializer();
  serializer.writeRawBytes(new Uint8Array(4));
  serializer.writeHeader();
  serializer.writeValue({ tree, arrays, narrowings } satisfies Outline);
  const head = serializer.releaseBuffer();
  head.writeUInt32LE(head.length - 4);
  return [head, ...(narrowed?.flat().map(({ stored }) => stored) ?? large)].flatMap(piecesOf);
}

/** Undoes `encode`, reading exactly its bytes. Large arrays land in shared memory by default. */
export async function decode(
  read: ReadBytes,
  allocate: Allocate = allocateShared,
): Promise<unknown> {
  const prefix = Buffer.alloc(4);
  await read(prefix);
  const head = Buffer.allocUnsafe(prefix.readUInt32LE());
  for (const piece of piecesOf(head)) await read(piece);
  const deserializer = new Deserializer(head);
  deserializer.readHeader();
  const { tree, arrays, narrowings } = deserializer.readValue() as Outline;
  if (arrays.length === 0) return tree;

  const filled: unknown[] = [];
  for (const [kind, length] of arrays) {
    const array = allocate(arrayTypeOf(kind), length);
    const forms = narrowings?.[filled.length];
    if (forms?.some(Boolean)) await readNarrowed(read, array, forms);
    else for (const piece of piecesOf(array)) await read(piece);
    filled.push(tagIfInArena(array));
  }
  return replaceIn(tree, (value) => (isPlaceholder(value) ? filled[value.index] : undefined));
}

async function readNarrowed(
  read: ReadBytes,
  array: TypedArray,
  forms: readonly (Narrowing | undefined)[],
): Promise<void> {
  for (const [k, stretch] of stretchesOf(array).entries()) {
    const narrowing = forms[k];
    await read(placeOfStored(stretch, narrowing));
    if (narrowing) widen(stretch, narrowing);
  }
}

const isPlaceholder = (value: object): value is Placeholder =>
  (value as Partial<Placeholder>).$cinder === 'array';

/** A copy of a tree, in which each object that `replace` has an answer for is that answer. */
function replaceIn(value: unknown, replace: (value: object) => unknown): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => replaceIn(item, replace));
  const replacement = replace(value);
  if (replacement !== undefined) return replacement;
  if (!isPlainObject(value)) return value;
  const fields = { ...value };
  for (const key of Object.keys(fields)) fields[key] = replaceIn(fields[key], replace);
  return fields;
}

const bytesOf = (array: TypedArray): Uint8Array =>
  new Uint8Array(array.buffer, array.byteOffset, array.byteLength);

function piecesOf({ buffer, byteOffset, byteLength }: TypedArray): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let start = 0; start < byteLength; start += MAX_PIECE_BYTES) {
    const length = Math.min(MAX_PIECE_BYTES, byteLength - start);
    pieces.push(new Uint8Array(buffer, byteOffset + start, length));
  }
  return pieces;
}
