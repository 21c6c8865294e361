import { createHash } from 'node:crypto';
import type { SinkBatch, SinkRecord } from '@millrace/core';
import { quote } from '../cells/quote.js';
import type { FileSinkOptions } from './options.js';

/** What Hive escapes. On Windows it adds what that system's names cannot hold. */
// biome-ignore lint/suspicious/noControlCharactersInRegex: Hive escapes them
const ESCAPED = /[\x00-\x1f\x7f"#%'*/:=?\\{[\]^]/g;
const ESCAPED_ON_WINDOWS = /[ <>|]|\.$/g;
const NO_VALUE = '__HIVE_DEFAULT_PARTITION__';
const MAX_NAME_BYTES = 255;
/** Leaves room for a prefix and a file's name in the 1,024 bytes of an object's key. */
const MAX_FOLDER_BYTES = 600;
const FILE_NAME = /^part-(.*)_([\da-f]{4})([\da-f]{8})_(-?[\da-z]+)_(-?[\da-z]+)_[\da-f]{8}\.(\w+)$/;

/** What a file's name says of it. */
export interface FileLabel {
  readonly id: string;
  /** Hashes of the series' name and run. */
  readonly series: string;
  readonly run: string;
  /** The least and greatest event time in it. */
  readonly from: number;
  readonly to: number;
  readonly extension: string;
}

/** A record's folder, empty or ending in `/`, and its partition values. Throws if it can have no folder. */
export function placeOf<V, K>(record: SinkRecord<V, K>, options: FileSinkOptions<V, K>) {
  // A leading dot or underscore would hide the folder from readers, and `..` would leave the destination.
  const names = (options.folder?.(record.value, record) ?? []).map((name) => escapeName(name, /^[._]/));
  const partitions = new Map<string, unknown>();
  for (const [name, valueFor] of Object.entries(options.partitionBy ?? {})) {
    const value = valueFor(record.value, record);
    partitions.set(name.toLowerCase(), value);
    names.push(`${name.toLowerCase()}=${escapeName(value)}`);
  }
  const folder = names.map((name) => `${name}/`).join('');
  if (names.some((name) => Buffer.byteLength(name) > MAX_NAME_BYTES) || Buffer.byteLength(folder) > MAX_FOLDER_BYTES) {
    const limit = `${MAX_NAME_BYTES} bytes for a name and ${MAX_FOLDER_BYTES} in all`;
    throw new Error(`The folder ${quote(folder)} is past the limit of ${limit}`);
  }
  return { folder, partitions };
}

export function labelOf(batch: SinkBatch<unknown>, rows: readonly { time: number }[], extension: string): FileLabel {
  return {
    id: batch.id.replace(/[^\w.-]/g, '-').slice(-150),
    series: hash([batch.series?.name ?? ''], 4),
    run: hash([batch.series?.run ?? ''], 8),
    from: Math.floor(rows.reduce((least, row) => Math.min(least, row.time), Number.POSITIVE_INFINITY)),
    to: Math.ceil(rows.reduce((most, row) => Math.max(most, row.time), Number.NEGATIVE_INFINITY)),
    extension,
  };
}

/** The same batch always gets the same name, and other rows never get that name. */
export function fileName({ id, series, run, from, to, extension }: FileLabel, rows: readonly string[]): string {
  return `part-${id}_${series}${run}_${from.toString(36)}_${to.toString(36)}_${hash(rows, 8)}.${extension}`;
}

export function parseFileName(name: string): FileLabel | undefined {
  const match = FILE_NAME.exec(name);
  if (!match) return undefined;
  const [, id = '', series = '', run = '', from = '', to = '', extension = ''] = match;
  return { id, series, run, from: Number.parseInt(from, 36), to: Number.parseInt(to, 36), extension };
}

function escapeName(value: unknown, alsoEscaped?: RegExp): string {
  if (value === null || value === undefined || value === '') return NO_VALUE;
  if (typeof value === 'object') throw new Error('A folder is named by text or a number, not by an object');
  const code = (char: string) => `%${char.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  let name = String(value).toWellFormed().replace(ESCAPED, code);
  if (process.platform === 'win32') name = name.replace(ESCAPED_ON_WINDOWS, code);
  return alsoEscaped ? name.replace(alsoEscaped, code) : name;
}

function hash(texts: readonly string[], digits: number): string {
  const sum = createHash('sha256');
  for (const text of texts) sum.update(`${text}\n`);
  return sum.digest('hex').slice(0, digits);
}
