import { isDate } from 'node:util/types';
import { CsvSplitter } from '../text/csv-splitter.js';
import { type Fields, toJson } from './fields.js';

/** A row that is ready to be written. Rows that a reader cannot tell apart have the same `identity`. */
export interface EncodedRow {
  readonly identity: string;
  readonly cells?: readonly unknown[] | ReadonlyMap<string, string>;
}

/** One kind of output file. */
export interface Format<R extends EncodedRow = EncodedRow> {
  readonly extension: string;
  readonly contentType: string;
  /** Throws for a row that the format cannot hold. */
  encode(fields: Fields): R;
  file(rows: readonly R[]): Buffer;
  /** The identity of each row in a file that this format wrote. */
  identities(bytes: Buffer): Promise<string[]> | string[];
}

/** A spreadsheet runs a cell that starts like this, also after spaces and in the full-width forms. */
const FORMULA = /^(?:\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const SIGNED_NUMBER = /^[-+]\d+(?:\.\d+)?(?:e[-+]?\d+)?$/i;
const NEEDS_QUOTES = /[",;\t\r\n]|^\s|\s$/;

export const jsonFormat: Format = {
  extension: 'jsonl',
  contentType: 'application/x-ndjson',
  encode: (fields) => ({ identity: toJson(fields) }),
  file: (rows) => lines(rows.map((row) => row.identity)),
  identities: (bytes) => bytes.toString().split('\n'),
};

/** A file's header has every field of its rows, in the order first seen. */
export const csvFormat: Format<{ identity: string; cells: ReadonlyMap<string, string> }> = {
  extension: 'csv',
  contentType: 'text/csv; charset=utf-8',
  encode(fields) {
    const cells = Object.entries(fields).map(([name, value]) => [cellText(name), cellText(value)] as const);
    if (cells.length === 0) throw new Error('The value has no fields to write');
    return { identity: csvIdentity(cells), cells: new Map(cells) };
  },
  file(rows) {
    const names = new Set<string>();
    for (const row of rows) for (const name of row.cells.keys()) names.add(name);
    const header = [...names];
    return lines([csvLine(header), ...rows.map(({ cells }) => csvLine(header.map((name) => cells.get(name) ?? '')))]);
  },
  identities(bytes) {
    const rows = new CsvSplitter(',').push(bytes.toString(), true);
    const [header = [], ...data] = rows.map((row) => (row.cells as string[] | undefined) ?? row.text.split(','));
    return data.map((cells) => csvIdentity(header.map((name, index) => [name, cells[index] ?? ''])));
  },
};

function cellText(value: unknown): string {
  if (value === null || value === undefined) return '';
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  if (isDate(value)) return value.toISOString();
  const text = typeof value === 'object' ? toJson(value) : String(value).toWellFormed();
  return FORMULA.test(text) && !SIGNED_NUMBER.test(text) ? `'${text}` : text;
}

function csvLine(cells: readonly string[]): string {
  // A row of one empty cell must not look like an empty line.
  return cells.map((cell) => (NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(',') || '""';
}

function csvIdentity(cells: readonly (readonly [string, string])[]): string {
  return JSON.stringify(cells.filter(([, text]) => text !== '').sort(([a], [b]) => (a < b ? -1 : 1)));
}

function lines(texts: readonly string[]): Buffer {
  return Buffer.concat(texts.map((text) => Buffer.from(`${text}\n`)));
}
