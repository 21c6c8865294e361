import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { MillraceError } from '@millrace/core';
import { LIMITS, messageOf } from '@millrace/core/internal';
import { decompress as unzstd } from 'fzstd';
import { type Compressors, parquetMetadataAsync, parquetRead, parquetSchema, type RowGroup } from 'hyparquet';
import { createTable } from '../cells/table.js';
import type { RawRow } from '../text/splitter.js';
import type { Seekable } from './bytes.js';
import type { FileSourceOptions } from './options.js';
import type { InputFile } from './reader.js';
import { type Rows, tableReader } from './row-readers.js';

const BATCH_ROWS = 2048;
const MAX_GROUP_CELLS = 100_000_000;
const compressors: Compressors = {
  ZSTD: (input, length) => unzstd(input, new Uint8Array(length)),
  GZIP: (input, length) => gunzipSync(input, { maxOutputLength: length || 1 }),
  BROTLI: (input, length) => brotliDecompressSync(input, { maxOutputLength: length || 1 }),
};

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
): AsyncGenerator<Rows<V, K> & { readonly progress: number }> {
  const file = {
    byteLength: bytes.size,
    slice: (start: number, end = bytes.size) => new Uint8Array(bytes.read(start, end)).buffer,
  };
  const metadata = await reporting(() => parquetMetadataAsync(file));
  const header = await reporting(async () => parquetSchema(metadata).children.map((child) => child.element.name));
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

  async function readGroup(rowStart: number, rowEnd: number): Promise<unknown[][]> {
    const values = columns.map((): unknown[] => []);
    const onChunk = ({ columnName, columnData }: { columnName: string; columnData: ArrayLike<unknown> }) => {
      const column = values[columns.indexOf(columnName)];
      for (let index = 0; index < columnData.length; index++) column?.push(columnData[index]);
    };
    await parquetRead({ file, metadata, columns, rowStart, rowEnd, compressors, onChunk });
    if (values.some((column) => column.length !== rowEnd - rowStart)) throw new Error('a column has the wrong length');
    return values;
  }

  let groupEnd = 0;
  for (const group of metadata.row_groups) {
    const groupStart = groupEnd;
    groupEnd += Number(group.num_rows);
    if (groupEnd <= Math.max(from, groupStart)) continue;
    checkSize(group, columns);
    const values = await reporting(() => readGroup(groupStart, groupEnd));
    for (let at = Math.max(from, groupStart); at < groupEnd; ) {
      const rows: RawRow[] = [];
      for (const end = Math.min(groupEnd, at + BATCH_ROWS); at < end; at++) {
        const cells = new Array<unknown>(header.length);
        for (let column = 0; column < indexes.length; column++)
          cells[indexes[column]!] = values[column]![at - groupStart];
        rows.push(new ParquetRow(at, cells));
      }
      yield { rows, convert, progress: at / Number(metadata.num_rows) };
    }
  }
}

function checkSize(group: RowGroup, columns: readonly string[]): void {
  const size = group.columns
    .filter(({ meta_data }) => columns.includes(meta_data?.path_in_schema[0] ?? ''))
    .reduce((sum, { meta_data }) => sum + Number(meta_data?.total_uncompressed_size), 0);
  const cells = Number(group.num_rows) * Math.max(1, columns.length);
  if (size <= LIMITS.decompressedBatchBytes && cells <= MAX_GROUP_CELLS) return;
  const limit = `${LIMITS.decompressedBatchBytes / 2 ** 20} MiB or ${MAX_GROUP_CELLS / 1e6} million cells`;
  throw new MillraceError('LIMIT_EXCEEDED', `A row group is past the limit of ${limit}. Write smaller row groups`);
}

async function reporting<T>(action: () => Promise<T>): Promise<T> {
  try {
    return await action();
  } catch (error) {
    throw new MillraceError(
      'INVALID_INPUT',
      `Its Parquet data is cut short, damaged or unsupported (${messageOf(error)})`,
    );
  }
}
