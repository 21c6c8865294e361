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
export type { Serde, SerdeUse } from './serde/serde.js';
