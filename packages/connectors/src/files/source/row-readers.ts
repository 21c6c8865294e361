import { objectReader } from '../cells/objects.js';
import type { RawRow } from '../text/splitter.js';
import type { FileSourceOptions } from './options.js';
import type { InputFile, InputTable, Row, RowResult } from './reader.js';

export type Convert<V, K> = (row: RawRow) => RowResult<V, K>;

/** Some rows of a file, and how to make records of them. */
export interface Rows<V, K> {
  readonly rows: readonly RawRow[];
  readonly convert: Convert<V, K>;
}

export function jsonReader<V, K>(file: InputFile, options: FileSourceOptions<V, K>): (text: string) => RowResult<V, K> {
  return options.reader?.json?.(file) ?? ((encoded) => ({ encoded, place: undefined }));
}

export function tableReader<V, K>(
  table: InputTable,
  sample: () => readonly Row[],
  options: FileSourceOptions<V, K>,
): (row: Row) => RowResult<V, K> {
  if (options.reader?.table) return options.reader.table(table);
  const toObject = objectReader(table, sample(), options.schema);
  // Whether the object is a V is for the topic's serde to say.
  return (row) => ({ value: toObject(row) as V, place: undefined });
}
