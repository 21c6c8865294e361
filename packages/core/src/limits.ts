/** The bounds that the engine enforces. Past one, the error has the code `LIMIT_EXCEEDED` and names it. */
export const LIMITS = {
  /** The key and value of one record, and one line of an input file. */
  recordBytes: 8 * 2 ** 20,
  /** What one compressed batch of records may expand to. */
  decompressedBatchBytes: 256 * 2 ** 20,
  /** Objects and arrays inside each other in one JSON value. */
  nesting: 256,
  /** Windows that one record falls in: size divided by advance. */
  windowsPerRecord: 10_000,
  /** Partitions feeding a repartition topic, whose progress must fit Kafka's 4 KiB of offset metadata. */
  upstreamPartitions: 200,
} as const;
