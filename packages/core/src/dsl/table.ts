import type { Sink } from '../connect/sink.js';
import type { JoinSpec } from '../operators/joins/join.js';
import { tableJoinStep } from '../operators/joins/table-join.js';
import type { Flow } from './flow.js';
import { type AsOfOptions, asOf, type Joinable } from './joinable.js';
import { addSink, type TopicFor } from './sink.js';
import { Stream } from './stream.js';

/** The latest value of each key. A stream that joins it gets the value that the table has at that moment. */
export class Table<K, V> {
  /** Only for the type checker: never set. */
  declare readonly '~join'?: Joinable<K, V>['~join'];
  /** @internal */
  readonly flow: Flow;

  /** @internal */
  constructor(flow: Flow) {
    this.flow = flow.with({ updates: true });
  }

  /** For a join: the value that the table had at the time of each record, whichever of the two arrives first. */
  asOf(options?: AsOfOptions): Joinable<K, V> {
    return asOf(this.flow, options);
  }

  /** Its changes. A deletion is `null`. */
  toStream(): Stream<K, V | null> {
    return new Stream(this.flow);
  }

  /** Writes its changes to a topic, with a tombstone for a deletion. */
  sink(topic: TopicFor<K, V>): void;
  /** Delivers its changes to a connector, with `null` for a deletion. */
  sink(name: string, connector: Sink<V | null, K>): void;
  sink(target: TopicFor<K, V> | string, connector?: Sink<V | null, K>): void {
    addSink(this.flow, target, connector);
  }

  /** @internal */
  joinTo(left: Flow, spec: JoinSpec): Flow {
    return left.through(tableJoinStep(spec, this.flow.edge));
  }
}
