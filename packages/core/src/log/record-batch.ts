/**
 * Records travel in batches, laid out as Kafka lays out the records inside its own (message format v2), so neither
 * log has to take a batch apart. Each record is:
 *
 *     length, attributes (1 byte), timestamp delta, offset delta, key, value, header count, headers
 *
 * Numbers are zigzag varints. Bytes are a length (-1 for null) and the bytes. A header is a name and a value.
 */
export interface RecordBatch {
  /** 0 until the log has placed the batch. */
  readonly baseOffset: number;
  readonly lastOffsetDelta: number;
  readonly count: number;
  readonly baseTimestamp: number;
  readonly maxTimestamp: number;
  /** The broker stamped the batch: every record's timestamp is `maxTimestamp`. */
  readonly appendTime?: boolean;
  readonly records: Buffer;
}

/** Bytes, or text to be stored as UTF-8. */
export type Payload = Uint8Array | string;

/** One header of a record. Names can repeat, and order is kept. */
export interface Header {
  readonly name: string;
  readonly value: Uint8Array | null;
}

/** A header on its way out, whose value may be text. */
export interface OutgoingHeader {
  readonly name: string;
  readonly value: Payload | null;
}

export const NO_HEADERS: readonly Header[] = Object.freeze([]);
