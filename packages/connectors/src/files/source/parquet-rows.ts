import { createTable } from '../cells/table.js';
import { openParquet } from '../parquet/parquet-file.js';
import type { RawRow } from '../text/splitter.js';
import type { Seekable } from './bytes.js';
import type { FileSourceOptions } from './options.js';
import type { InputFile } from './reader.js';
import { type Rows, tableReader } from './row-readers.js';

const BATCH_ROWS = 2048;

class ParquetRow implements RawRow {
  readonly problem = undefined;
  readonly line: number;
  readonly end: number;

  constructor(
    readonly start: number,
    readonly cells: readonly unknown[],
  ) {
    this.line = this.end = start + 1;
  }

  get text(): string {
    return JSON.stringify(Object.values(this.cells), (_, value) => (typeof value === 'bigint' ? `${value}` : value));
  }
}

/** Reads a Parquet file from row `from`, one row group at a time, and only the columns that the reader asked for. */
export async function* parquetRows<V, K>(
  bytes: Seekable,
  input: InputFile,
  options: FileSourceOptions<V, K>,
  from: number,
  signal: AbortSignal,
): AsyncGenerator<Rows<V, K> & { readonly progress: number }> {
  const { header, groups } = await openParquet(bytes);
  const total = groups.reduce((sum, group) => sum + group.rows, 0);
  const used = new Set<number>();
  const hints = {
    decimal: options.decimal,
    dateOrder: options.dateOrder,
    trustsPoint: true,
    sample: () => [],
  };
  const read = tableReader(
    createTable({ ...input, format: 'parquet', header, firstRows: [] }, hints, used),
    hints.sample,
    options,
  );
  const convert = (row: RawRow) => read(row.cells!);
  const indexes = [...used].filter((index) => index < header.length);
  const columns = indexes.map((index) => header[index]!);

  let groupEnd = 0;
  for (const group of groups) {
    const groupStart = groupEnd;
    groupEnd += group.rows;
    if (groupEnd <= Math.max(from, groupStart)) continue;
    const values = await group.read(columns, signal);
    for (let at = Math.max(from, groupStart); at < groupEnd; ) {
      const rows: RawRow[] = [];
      for (const end = Math.min(groupEnd, at + BATCH_ROWS); at < end; at++) {
        const cells = new Array<unknown>(header.length);
        for (let column = 0; column < indexes.length; column++)
          cells[indexes[column]!] = values[column]!(at - groupStart);
        rows.push(new ParquetRow(at, cells));
      }
      yield { rows, convert, progress: at / total };
    }
  }
}
