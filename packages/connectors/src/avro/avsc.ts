// avsc's type classes, with the members that our subclasses override. Its own declarations leave those out, so the
// version is pinned. Its main module would also load its RPC and container files.
import { createRequire } from 'node:module';

// An import would have Node scan the whole file for its exports first, which takes longer than loading it.
const untyped = createRequire(import.meta.url)('avsc/lib/types.js');

/** A position in the bytes of one value. Reading past the end gives zeros, which avsc notices afterwards. */
export interface Tap {
  readonly buf: Buffer;
  pos: number;
  /** Ours: the items that the value's arrays and maps have claimed so far. */
  items?: number;
  readLong(): number;
  writeLong(value: number): void;
  skipLong(): void;
  readString(): string;
  skipString(): void;
}

export interface Reader {
  _read(tap: Tap): unknown;
}

export interface ParseOptions {
  readonly registry: Record<string, Type>;
  readonly omitRecordMethods: true;
  readonly noAnonymousTypes: true;
  typeHook(schema: unknown, options: ParseOptions): Type | undefined;
}

export type ErrorHook = (value: unknown, type: Type) => void;

declare class AvscType implements Reader {
  constructor(schema?: unknown, options?: ParseOptions);
  static forSchema(schema: unknown, options: ParseOptions): Type;
  readonly name: string | undefined;
  readonly typeName: string;
  readonly branchName: string;
  /** Of a union. */
  readonly types: readonly Type[];
  /** Of an array, a map, a logical type and a fixed. */
  readonly itemsType: Type;
  readonly valuesType: Type;
  readonly underlyingType: Type;
  readonly size: number | undefined;
  readonly recordConstructor: { prototype: object } | undefined;
  readonly _branchConstructor: { prototype: object } | null;
  readonly _indices: object | undefined;
  /** `offset` is where the value ended, or -1 if the bytes did first. */
  decode(bytes: Buffer, start: number, resolver?: Reader): { value: unknown; offset: number };
  /** Returns where the value ended, or minus the number of bytes that did not fit. */
  encode(value: unknown, bytes: Buffer, start: number): number;
  isValid(value: unknown, options: { errorHook(path: string[], value: unknown, type: Type): void }): boolean;
  createResolver(writer: Type, options: object): Reader;
  schema(): unknown;
  _read(tap: Tap): unknown;
  _skip(tap: Tap): void;
  _write(tap: Tap, value: unknown): void;
  _check(value: unknown, flags?: number, hook?: ErrorHook): boolean;
  _copy(value: unknown): unknown;
  /** Sets `resolver._read` if values of `writer` can be read as this type. */
  _update(resolver: Reader, writer: Type, options: object): void;
}

export type Type = AvscType;

type Builtin =
  'Array' | 'Double' | 'Float' | 'Int' | 'Logical' | 'Long' | 'Map' | 'String' | 'UnwrappedUnion' | 'WrappedUnion';

export const Type: typeof AvscType = untyped.Type;
export const builtins: Record<`${Builtin}Type`, typeof AvscType> = untyped.builtins;
