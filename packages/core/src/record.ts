import type { Place } from './connect/source.js';
import type { Header } from './log/record-batch.js';

/** A span of event time in epoch milliseconds. `end` is outside it, except for sliding, session and count windows. */
export interface Window {
  readonly start: number;
  readonly end: number;
}

/** Where in a source topic a record was read. */
export interface Origin {
  readonly topic: string;
  readonly partition: number;
  readonly offset: number;
  /** The line that a file source made it from. */
  readonly place: Place | undefined;
}

/** What is known of a record besides its value. Every callback gets it as its last argument. */
export interface RecordInfo<K = unknown, W extends Window | undefined = Window | undefined> {
  readonly key: K;
  /** Event time in epoch milliseconds. */
  readonly time: number;
  /** The window of a windowed result, kept through later steps. */
  readonly window: W;
  readonly headers: readonly Header[];
  /** `undefined` for a result that time produced, such as a closed window's. */
  readonly origin: Origin | undefined;
}
