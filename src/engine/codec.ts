// Turns values into plain data that `postMessage` carries cheaply, and back. Large typed arrays move
// to shared memory once, when they are first packed, and travel by reference from then on.
import { StateError } from '../errors.js';
import { allocateLasting, allocateShared, arenaOf, openArena } from '../linalg/kernels/arena.js';
import { isScratch, overwrite } from '../linalg/kernels/workspace.js';
import { arrayTypeOf, type TypedArray } from '../support/arrays.js';
import { describeValue } from '../support/messages.js';
import { isPlainObject } from '../support/options.js';
import { addressOf, moduleUrl, type ExportAddress } from '../support/portable.js';

/** Below this size, cloning an array costs less than sharing it. */
export const SHARE_FROM_BYTES = 8192;

/** A value in its travelling form. A packed array is an array of packed items. */
export interface Block {
  /** Packed data, a handle to it, or for a shuffle a list with either for each bucket. */
  readonly data: unknown;
  /** The modules that export the classes of the objects inside. */
  readonly modules: readonly string[];
  readonly bytes: number;
  /** The packed reports of the task that made this block. */
  readonly reports?: Block;
  /** The input of that task's last step, if its request `givesInput`. */
  readonly input?: Block;
}

/** A block, with what it needs from the driver. */
export interface Packed extends Block {
  readonly broadcasts: readonly Shipment[];
  readonly driverOnly: boolean;
}

/** A broadcast value, as executors receive it. */
export interface Shipment {
  readonly id: number;
  readonly block: Packed;
}

let nextBroadcastId = 0;

/** A value that is sent to each executor once, however many tasks have it in their arguments. */
export class Broadcast<T> {
  /** Use `engine.broadcast`. Executors have the value, but no shipment. */
  constructor(
    readonly value: T,
    readonly shipment?: Shipment,
  ) {}

  static of<T>(value: T): Broadcast<T> {
    return new Broadcast(value, { id: nextBroadcastId++, block: pack(value) });
  }
}

/** A value that cannot travel. A task that has one in its input or arguments runs on the driver. */
export class DriverOnly<T> {
  constructor(readonly value: T) {}
}

type Tagged =
  | { $cinder: 'instance'; address: ExportAddress; fields: unknown }
  | { $cinder: 'record'; entries: unknown }
  | { $cinder: 'map' | 'set'; items: unknown[] }
  | { $cinder: 'arena'; arena: WebAssembly.Memory; byteOffset: number; length: number }
  | { $cinder: 'broadcast'; id: number }
  | { $cinder: 'driver'; value: DriverOnly<unknown> };

/** Packs plain data, typed arrays, Maps, Sets, Dates, portable objects and broadcasts. */
export const pack = (value: unknown): Packed => packWith(new Packer(travellingForm), value);

/** `pack` for data that stays in this thread, so that its arrays stay where they are. */
export const packInPlace = (value: unknown): Packed =>
  packWith(new Packer(outsideWorkspace), value);

function packWith(packer: Packer, value: unknown): Packed {
  const data = packer.pack(value);
  const { modules, broadcasts, bytes, driverOnly } = packer;
  return { data, modules: [...modules], broadcasts: [...broadcasts], bytes, driverOnly };
}

class Packer {
  readonly modules = new Set<string>();
  readonly broadcasts = new Set<Shipment>();
  bytes = 0;
  driverOnly = false;
  /** An array that stands in several places is copied once. */
  private readonly arrays = new Map<TypedArray, unknown>();

  constructor(private readonly formOf: (array: TypedArray) => unknown) {}

  /** Plain loops, as in `unpack`: V8 inlines a recursion through callbacks, which is slow to compile. */
  pack(value: unknown): unknown {
    this.bytes += typeof value === 'string' ? value.length : 8;
    if (typeof value === 'function' || typeof value === 'symbol') throw cannotTravel(value);
    if (typeof value !== 'object' || value === null) return value;
    if (ArrayBuffer.isView(value)) return this.packArray(value as TypedArray);
    if (Array.isArray(value)) {
      const items: unknown[] = value.slice();
      for (let i = 0; i < items.length; i++) items[i] = this.pack(items[i]);
      return items;
    }
    if (value instanceof Date || value instanceof RegExp) return value;
    if (!isPlainObject(value) || '$cinder' in value) return this.tag(value);
    const fields = { ...value };
    for (const key of Object.keys(fields)) fields[key] = this.pack(fields[key]);
    return fields;
  }

  private tag(value: object): Tagged {
    if (isPlainObject(value))
      return { $cinder: 'record', entries: this.pack(Object.entries(value)) };
    if (value instanceof Map || value instanceof Set) {
      const items = Array.from(value as Iterable<unknown>, (item) => this.pack(item));
      return { $cinder: value instanceof Map ? 'map' : 'set', items };
    }
    if (value instanceof DriverOnly) {
      this.driverOnly = true;
      return { $cinder: 'driver', value };
    }
    if (value instanceof Broadcast && value.shipment) {
      const { id, block } = value.shipment;
      for (const shipment of [...block.broadcasts, value.shipment]) this.broadcasts.add(shipment);
      this.driverOnly ||= block.driverOnly;
      return { $cinder: 'broadcast', id };
    }
    const address = addressOf(value);
    if (address === undefined) throw cannotTravel(value);
    this.modules.add(address.module);
    return { $cinder: 'instance', address, fields: this.pack({ ...value }) };
  }

  private packArray(array: TypedArray): unknown {
    if (!this.arrays.has(array)) {
      this.bytes += array.byteLength;
      this.arrays.set(array, this.formOf(array));
    }
    return this.arrays.get(array);
  }
}

/** The next kernel overwrites the workspace, and writing a block takes kernels too. */
function outsideWorkspace(array: TypedArray): TypedArray {
  if (!isScratch(array) || arenaOf(array)) return array;
  return overwrite(allocateShared(arrayTypeOf(array), array.length), array);
}

function travellingForm(source: TypedArray): unknown {
  let array = source;
  const small = source.byteLength < SHARE_FROM_BYTES;
  if (small || !(source.buffer instanceof SharedArrayBuffer) || isScratch(source)) {
    const type = arrayTypeOf(source);
    array = small ? new type(source.length) : allocateLasting(type, source.length);
    overwrite(array, source);
  }
  return tagIfInArena(array);
}

/** A shared array in packed form: one that lies in an arena must travel with that arena. */
export function tagIfInArena(array: TypedArray): unknown {
  const arena = array instanceof Float64Array ? arenaOf(array) : undefined;
  if (arena === undefined) return array;
  const { byteOffset, length } = array;
  return { $cinder: 'arena', arena, byteOffset, length } satisfies Tagged;
}

/** Undoes `tagIfInArena`, and gives nothing for any other part of packed data. */
export function arrayInArena(data: object): Float64Array | undefined {
  const tagged = data as Tagged;
  if (tagged.$cinder !== 'arena') return undefined;
  return new Float64Array(openArena(tagged.arena), tagged.byteOffset, tagged.length);
}

function cannotTravel(value: unknown): StateError {
  return new StateError(`Cannot send ${describeValue(value)} to another thread.`);
}

const loadedModules = new Map<string, Record<string, unknown>>();

/** Imports the modules that `unpack` and `exportAt` will look in. */
export async function loadModules(modules: Iterable<string>): Promise<void> {
  for (const name of modules) {
    if (!loadedModules.has(name))
      loadedModules.set(name, (await import(moduleUrl(name))) as Record<string, unknown>);
  }
}

/** An export of a loaded module. */
export function exportAt({ module, name }: ExportAddress): unknown {
  const found = loadedModules.get(module)?.[name];
  if (found === undefined)
    throw new StateError(`${module} must export "${name}" for workers to use it.`);
  return found;
}

/** The value that `data` stands for. Its modules must be loaded. */
export function unpack(
  data: unknown,
  broadcasts?: ReadonlyMap<number, Broadcast<unknown>>,
): unknown {
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) {
    const items: unknown[] = data.slice();
    for (let i = 0; i < items.length; i++) items[i] = unpack(items[i], broadcasts);
    return items;
  }
  if (!isPlainObject(data)) return data;
  if ('$cinder' in data) return untag(data as Tagged, broadcasts);
  const fields = { ...data };
  for (const key of Object.keys(fields)) fields[key] = unpack(fields[key], broadcasts);
  return fields;
}

function untag(tagged: Tagged, broadcasts?: ReadonlyMap<number, Broadcast<unknown>>): unknown {
  switch (tagged.$cinder) {
    case 'record':
      return Object.fromEntries(unpack(tagged.entries, broadcasts) as [string, unknown][]);
    case 'instance': {
      const { prototype } = exportAt(tagged.address) as { prototype: object };
      return Object.assign(Object.create(prototype), unpack(tagged.fields, broadcasts));
    }
    case 'map':
      return new Map(unpack(tagged.items, broadcasts) as [unknown, unknown][]);
    case 'set':
      return new Set(unpack(tagged.items, broadcasts) as unknown[]);
    case 'arena':
      return arrayInArena(tagged);
    case 'broadcast':
      return broadcasts?.get(tagged.id);
    case 'driver':
      return tagged.value;
  }
}
