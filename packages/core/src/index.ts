export { type ErrorCode, MillraceError } from '@millrace/state-store';
export type { Refusal, Sink, SinkBatch, SinkRecord, SinkWriter } from './connect/sink.js';
export type {
  ConnectorContext,
  Place,
  RejectedInput,
  Source,
  SourceBatch,
  SourceContext,
  SourceRecord,
} from './connect/source.js';
export { type Duration, parseDuration } from './duration.js';
export type { Header } from './log/record-batch.js';
export type { Logger } from './logger.js';
export type { Origin, RecordInfo, Window } from './record.js';
export { json } from './serde/json.js';
export { bytes, float64, int32, int64, nullable, text } from './serde/primitives.js';
export type { Serde, SerdeUse } from './serde/serde.js';
