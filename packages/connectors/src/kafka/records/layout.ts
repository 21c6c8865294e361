// The header of a record batch in Kafka's message format v2.

export const MAGIC = 2;
export const HEADER_BYTES = 61;

/** Where each field starts. `length` counts from `leaderEpoch`, and the CRC covers everything from `attributes`. */
export const AT = {
  baseOffset: 0,
  length: 8,
  leaderEpoch: 12,
  magic: 16,
  crc: 17,
  attributes: 21,
  lastOffsetDelta: 23,
  baseTimestamp: 27,
  maxTimestamp: 35,
  producerId: 43,
  count: 57,
} as const;

// The bits of `attributes`.
export const CODEC = 7;
export const APPEND_TIME = 8;
export const TRANSACTIONAL = 16;
export const CONTROL = 32;
