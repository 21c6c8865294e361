export { type ErrorCode, MillraceError } from '@millrace/state-store';
export type { Aggregator } from './aggregators/aggregator.js';
export { count, max, mean, min, stddev, sum, variance } from './aggregators/numeric.js';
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
export type { Stream } from './dsl/stream.js';
export type { Table } from './dsl/table.js';
export { type Topology, type TopologyBuilder, topology } from './dsl/topology.js';
export { hopping, sliding, tumbling, type Windows } from './dsl/windows.js';
export { type Duration, parseDuration } from './duration.js';
export { type EmbeddedLogOptions, embeddedLog } from './log/embedded/index.js';
export type { LogProvider } from './log/log.js';
export type { Header } from './log/record-batch.js';
export type { Logger } from './logger.js';
export type { KeyState, Processor } from './operators/process.js';
export type { TopologyDescription } from './plan/describe.js';
export type { StorePage, StoreQuery, TableStore, WindowStore } from './query/stores.js';
export type { Origin, RecordInfo, Window } from './record.js';
export { type App, type StartOptions, start } from './runtime/start.js';
export type { Status } from './runtime/status.js';
export { json } from './serde/json.js';
export { bytes, float64, int32, int64, nullable, text } from './serde/primitives.js';
export type { Serde, SerdeUse } from './serde/serde.js';
export { type Topic, topic } from './topic.js';
