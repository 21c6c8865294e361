import { combineFields, type Fields, type Results } from '../aggregators/aggregator.js';
import type { Sink } from '../connect/sink.js';
import { type Duration, parseDuration } from '../duration.js';
import { aggregateStep } from '../operators/aggregate.js';
import type { JoinSpec, JoinType } from '../operators/joins/join.js';
import type { Late } from '../operators/keyed.js';
import { type Processor, processStep } from '../operators/process.js';
import { sortByTimeStep } from '../operators/sort-by-time.js';
import { filterStep, flatMapStep, keyByStep, mapStep, mergeStep } from '../operators/stateless.js';
import { tableStep } from '../operators/table.js';
import type { RecordInfo, Window } from '../record.js';
import type { Flow } from './flow.js';
import {
  type AsOfOptions,
  asOf,
  earlierWindow,
  type Joinable,
  type JoinOptions,
  joinWindows,
  previousWindow,
  type Windowed,
} from './joinable.js';
import { addSink, type TopicFor } from './sink.js';
import { Table } from './table.js';
import {
  addWindowedAggregate,
  refuseUpdates,
  type WindowedAggregateOptions,
  type WindowedResultsOf,
} from './windowed.js';
import type { Windows } from './windows.js';

/** A stream in order of event time. */
export interface SortedStream<K, V, W extends Window | undefined> extends Stream<K, V, W> {
  /** The records that were out of order by more than the grace. */
  late(): Stream<K, Late<V>, W>;
}

/** Operators know nothing of users' types, which have been checked by the time that they get a callback. */
const untyped = <T>(typed: unknown): T => typed as T;

/**
 * Records with keys of type `K` and values of type `V`; `W` is `Window` for windowed results. A stream can feed any
 * number of steps. Treat values as read-only. Steps that keep state take a name, and skip records without a key.
 */
export class Stream<K, V, W extends Window | undefined = undefined> {
  /** Only for the type checker: never set. Windowed results join those of the same key and window. */
  declare readonly '~join'?: W extends Window
    ? Joinable<NonNullable<K>, V, JoinType, Windowed>['~join']
    : 'A stream is joined through asOf(), within() or toTable()';
  /** @internal */
  readonly flow: Flow;

  /** @internal */
  constructor(flow: Flow) {
    this.flow = flow;
  }

  /** Replaces each value. */
  map<R>(transform: (value: V, record: RecordInfo<K, W>) => R): Stream<K, R, W> {
    return new Stream(this.flow.through(mapStep(this.flow.edge, untyped(transform))));
  }

  /** Keeps the records that pass a test. A type guard narrows the values. */
  filter<R extends V>(keep: (value: V, record: RecordInfo<K, W>) => value is R): Stream<K, R, W>;
  filter(keep: (value: V, record: RecordInfo<K, W>) => boolean): Stream<K, V, W>;
  filter(keep: (value: V, record: RecordInfo<K, W>) => boolean): Stream<K, V, W> {
    return new Stream(this.flow.through(filterStep(this.flow.edge, untyped(keep))));
  }

  /** Replaces each record with any number of records. */
  flatMap<R>(expand: (value: V, record: RecordInfo<K, W>) => Iterable<R>): Stream<K, R, W> {
    return new Stream(this.flow.through(flatMapStep(this.flow.edge, untyped(expand))));
  }

  /** Gives each record a new key: any plain data. A repartition is added if a stateful step needs one. */
  keyBy<NewKey>(select: (value: V, record: RecordInfo<K, W>) => NewKey): Stream<NewKey, V, W> {
    return new Stream(this.flow.through(keyByStep(this.flow.edge, untyped(select))));
  }

  /** The records of both streams. */
  merge<OtherKey, Other, OtherWindow extends Window | undefined>(
    other: Stream<OtherKey, Other, OtherWindow>,
  ): Stream<K | OtherKey, V | Other, W | OtherWindow> {
    const edges = [this.flow.edge, other.flow.edge];
    return new Stream(this.flow.through(mergeStep(edges), { updates: edges.every((edge) => edge.updates) }));
  }

  /** Keeps the last value of each key. `null` deletes. */
  toTable(name: string): Table<NonNullable<K>, NonNullable<V>> {
    return new Table(this.flow.into(tableStep(name, this.flow.edge)));
  }

  /** Aggregates all the records of each key into named fields. */
  aggregate<F extends Fields<NonNullable<V>>>(
    name: string,
    options: { readonly fields: F },
  ): Table<NonNullable<K>, Results<F>> {
    refuseUpdates(this.flow, name);
    return new Table(this.flow.into(aggregateStep(name, this.flow.edge, combineFields(options.fields))));
  }

  /** Aggregates the records of each key and window into named fields, and emits each window's result as it closes. */
  windowedAggregate<Spec extends Windows | readonly Windows[], F extends Fields<V>>(
    name: string,
    options: WindowedAggregateOptions<Spec, F>,
  ): WindowedResultsOf<NonNullable<K>, V, Spec, F> {
    const { finals, updates, late } = addWindowedAggregate(this.flow, name, options);
    const outputs = { updates: () => new Stream(updates), late: () => new Stream(late) };
    return untyped(Object.assign(new Stream(finals), outputs));
  }

  /**
   * Combines each record with its partner on the other side, which also says how partners are found: a table, a
   * stream's or table's `asOf()`, other windowed results, or their `previous()`.
   */
  join<Other, R, Type extends JoinType = 'inner'>(
    name: string,
    other: Joinable<NonNullable<K>, Other, NoInfer<Type>, { value: V; window: W }>,
    combine: (
      value: Type extends 'outer' ? NonNullable<V> | null : NonNullable<V>,
      other: Type extends 'inner' ? NonNullable<Other> : NonNullable<Other> | null,
      record: RecordInfo<Type extends 'inner' ? NonNullable<K> : K, W>,
    ) => R,
    options: JoinOptions<Type> = {},
  ): Stream<Type extends 'inner' ? NonNullable<K> : K, R, W> {
    const spec: JoinSpec = {
      name,
      type: options.type ?? 'inner',
      left: this.flow.edge,
      combine: untyped<never>(combine),
    };
    return new Stream(other.joinTo(this.flow, spec));
  }

  /** For a join: the key's latest value at or before the time of each record (of a windowed result, its end). */
  asOf(options?: AsOfOptions): Joinable<NonNullable<K>, V> {
    return asOf(this.flow, options);
  }

  /** For a join: the key's result in the window just before; with `skipEmpty`, in the last window that had one. */
  previous(
    this: Stream<K, V, Window>,
    options: { readonly skipEmpty?: boolean } = {},
  ): Joinable<NonNullable<K>, V, 'inner' | 'left', Windowed> {
    return options.skipEmpty ? earlierWindow(this.flow) : previousWindow(this.flow);
  }

  /** Puts each key's records in order of event time, then source partition and offset, by holding them for `grace`. */
  sortByTime(name: string, options: { readonly grace: Duration }): SortedStream<NonNullable<K>, V, W> {
    const grace = parseDuration(options.grace, `The grace of step "${name}"`);
    const step = this.flow.through(sortByTimeStep(name, this.flow.edge, grace));
    const sorted = step.with({ delay: step.edge.delay + grace + 1 });
    return untyped(Object.assign(new Stream(sorted), { late: () => new Stream(step.with({ port: 'late' })) }));
  }

  /** Runs your own logic, with state and timers for each key. */
  process<S, R = never>(name: string, processor: Processor<NonNullable<K>, V, S, R, W>): Stream<NonNullable<K>, R> {
    const { edge } = this.flow;
    return new Stream(this.flow.into(processStep(name, edge, untyped(processor)), { delay: edge.delay + 1 }));
  }

  /** Writes the records to a topic. A `null` value is a tombstone. */
  sink(topic: TopicFor<NonNullable<K>, NonNullable<V>>): void;
  /** Delivers the records to a connector. */
  sink(name: string, connector: Sink<V, K>): void;
  sink(target: TopicFor<NonNullable<K>, NonNullable<V>> | string, connector?: Sink<V, K>): void {
    addSink(this.flow, target, connector);
  }

  /** @internal */
  joinTo(left: Flow, spec: JoinSpec): Flow {
    return joinWindows(left, spec, this.flow);
  }
}
