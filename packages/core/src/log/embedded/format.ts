// The keys and values of the log's LevelDB, as docs/formats/embedded-log.md describes them.
import { crc32c } from '@node-rs/crc32';
import type { RecordBatch } from '../record-batch.js';

export const FORMAT_VERSION = 1;

const PREFIX_BYTES = 9;
const HEADER_BYTES = 28;

/** The first letter of each kind of key that holds JSON. */
export const Tag = { version: 'v', topic: 't', partition: 'p', group: 'g', position: 'o', appends: 'a' } as const;

export const jsonKey = (tag: string, ...path: (string | number)[]): Buffer => Buffer.from(tag + JSON.stringify(path));

/** What a batch's key says of it, so that retention need not read values. */
export interface BatchKey {
  readonly lastOffset: number;
  readonly appendedAt: number;
  readonly size: number;
}

/** What the keys of one partition's batches start with. */
export function batchPrefix(topicId: number, partition: number): Buffer {
  const prefix = Buffer.alloc(PREFIX_BYTES, 'b');
  prefix.writeUInt32BE(topicId, 1);
  prefix.writeUInt32BE(partition, 5);
  return prefix;
}

/** Sorts just before the first batch that holds `offset` or a later one. */
export function offsetBound(prefix: Buffer, offset: number): Buffer {
  return batchKey(prefix, { lastOffset: offset, appendedAt: 0, size: 0 });
}

export function batchKey(prefix: Buffer, { lastOffset, appendedAt, size }: BatchKey): Buffer {
  const key = Buffer.allocUnsafe(PREFIX_BYTES + 16);
  prefix.copy(key);
  key.writeUIntBE(lastOffset, PREFIX_BYTES, 6);
  key.writeUIntBE(appendedAt, PREFIX_BYTES + 6, 6);
  key.writeUInt32BE(size, PREFIX_BYTES + 12);
  return key;
}

export function parseBatchKey(key: Buffer): BatchKey {
  return {
    lastOffset: key.readUIntBE(PREFIX_BYTES, 6),
    appendedAt: key.readUIntBE(PREFIX_BYTES + 6, 6),
    size: key.readUInt32BE(PREFIX_BYTES + 12),
  };
}

export function encodeBatch(batch: RecordBatch): Buffer {
  const value = Buffer.allocUnsafe(HEADER_BYTES + batch.records.length);
  value.writeUInt32BE(batch.lastOffsetDelta, 4);
  value.writeUInt32BE(batch.count, 8);
  value.writeDoubleBE(batch.baseTimestamp, 12);
  value.writeDoubleBE(batch.maxTimestamp, 20);
  value.set(batch.records, HEADER_BYTES);
  value.writeUInt32BE(crc32c(value.subarray(4)), 0);
  return value;
}

/** `undefined` if the checksum is wrong. */
export function decodeBatch(key: Buffer, value: Buffer): RecordBatch | undefined {
  if (value.length < HEADER_BYTES || value.readUInt32BE(0) !== crc32c(value.subarray(4))) return undefined;
  const lastOffsetDelta = value.readUInt32BE(4);
  return {
    baseOffset: parseBatchKey(key).lastOffset - lastOffsetDelta,
    lastOffsetDelta,
    count: value.readUInt32BE(8),
    baseTimestamp: value.readDoubleBE(12),
    maxTimestamp: value.readDoubleBE(20),
    records: value.subarray(HEADER_BYTES),
  };
}
