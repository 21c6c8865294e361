import type { Duration } from '../duration.js';
import type { Window } from '../record.js';
import type { ConnectorContext } from './source.js';

/** Delivers a stream to something other than a topic. While a write is failing or slow, the topology waits for it. */
export interface Sink<V, K = unknown> {
  /**
   * Without it, `write` gets the records of each commit just before that commit, and may get them again, batched
   * differently, after a crash: write them under ids that follow from the records.
   *
   * With it, records are first staged in the app's state, and `write` gets a batch when it is full, is old enough or
   * the app stops. After a crash it may get a batch again, with the same id and the very same records.
   */
  readonly staging?: { readonly maxRecords: number; readonly maxAge: Duration };
  /** Called once for each task that writes. Retried like `write`. */
  open(context: ConnectorContext): Promise<SinkWriter<V, K>> | SinkWriter<V, K>;
}

/** One task's connection to a destination. */
export interface SinkWriter<V, K = unknown> {
  /**
   * Returns once the records are durable, naming any that the destination refuses for good: those go to the dead
   * letters. A failure is retried with backoff, unless it is a `MillraceError` with another code than `UNAVAILABLE`.
   */
  write(batch: SinkBatch<V, K>): Promise<readonly Refusal[] | undefined | void>;
  close?(): Promise<void>;
}

/** Records for one write, in order. */
export interface SinkBatch<V, K = unknown> {
  /** With `staging`, unique to the batch and safe in a file name: step, first event time, partition and sequence. */
  readonly id: string;
  /**
   * With `staging`, the series that the batch is part of. `name` is the step and partition. `run` is new whenever the
   * app starts from empty state, as after a `reset`, and may then deliver what an earlier run did.
   */
  readonly series?: { readonly name: string; readonly run: string };
  readonly records: readonly SinkRecord<V, K>[];
}

/** One record on its way out. A table's deletion has the value `null`. */
export interface SinkRecord<V, K = unknown> {
  readonly key: K;
  readonly value: V;
  /** Event time in epoch milliseconds. */
  readonly time: number;
  readonly window: Window | undefined;
}

/** A record that a destination will never take. */
export interface Refusal {
  /** Its place in the batch. */
  readonly index: number;
  readonly reason: string;
}
