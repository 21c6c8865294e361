import { combineFields, type Fields, type Results } from '../aggregators/aggregator.js';
import { checkOptions } from '../check-options.js';
import type { Sink } from '../connect/sink.js';
import { type Duration, parseDuration } from '../duration.js';
import { aggregateStep } from '../operators/aggregate.js';
import { dedupeStep } from '../operators/dedupe.js';
import type { JoinSpec } from '../operators/joins/join.js';
import type { Late } from '../operators/keyed.js';
import { mapAsyncStep } from '../operators/map-async.js';
import { type Processor, processStep } from '../operators/process.js';
import { sortByTimeStep } from '../operators/sort-by-time.js';
import * as stateless from '../operators/stateless.js';
import { throttleStep } from '../operators/throttle.js';
import type { RecordInfo, Window } from '../record.js';
import { checkName, type Timestamp } from '../topic.js';
import { addBranches, addRoutes, type Branches } from './branches.js';
import type { Flow } from './flow.js';
import type { AsOfOptions, Joinable, JoinOptions, JoinSpan, JoinType, Windowed } from './joinable.js';
import * as joins from './joinable.js';
import {
  checkStep,
  type MapAsyncOptions,
  mapAsyncSpec,
  positive,
  type RepartitionOptions,
  repartitionStep,
  type TableOptions,
  tableSpec,
} from './options.js';
import { addSink, type TopicFor } from './sink.js';
import { Table } from './table.js';
import { untyped } from './untyped.js';
import {
  addWindowedAggregate,
  refuseUpdates,
  type WindowedAggregateOptions,
  type WindowedResultsOf,
} from './windowed.js';
import type { Windows } from './windows.js';

/** The results of a step for which records, with values of type `L`, can come too late. */
export interface StreamWithLate<K, V, W extends Window | undefined, L = V> extends Stream<K, V, W> {
  /** The records that were too far out of order. */
  late(): Stream<K, Late<L>, W>;
}

/** An inner join by key drops the records that have none. */
type JoinedKey<K, Type, NoKey> = Type extends 'inner' ? ([NoKey] extends [never] ? NonNullable<K> : K) : K;

/** A stream with a method for each of its step's other outputs. */
function withSides<T>(main: Flow, sides: Record<string, Flow> = { late: main.late() }): T {
  const methods = Object.entries(sides).map(([name, flow]) => [name, () => new Stream(flow)]);
  return Object.assign(new Stream(main), Object.fromEntries(methods));
}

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
    return new Stream(this.flow.through(stateless.mapStep(this.flow.edge, untyped(transform))));
  }

  /** Keeps the records that pass a test. A type guard narrows the values. */
  filter<R extends V>(keep: (value: V, record: RecordInfo<K, W>) => value is R): Stream<K, R, W>;
  filter(keep: (value: V, record: RecordInfo<K, W>) => boolean): Stream<K, V, W>;
  filter(keep: (value: V, record: RecordInfo<K, W>) => boolean): Stream<K, V, W> {
    return new Stream(this.flow.through(stateless.filterStep(this.flow.edge, untyped(keep))));
  }

  /** Replaces each record with any number of records. */
  flatMap<R>(expand: (value: V, record: RecordInfo<K, W>) => Iterable<R>): Stream<K, R, W> {
    return new Stream(this.flow.through(stateless.flatMapStep(this.flow.edge, untyped(expand))));
  }

  /** Gives each record a new key: any plain data. A repartition is added if a stateful step needs one. */
  keyBy<NewKey>(select: (value: V, record: RecordInfo<K, W>) => NewKey): Stream<NewKey, V, W> {
    return new Stream(this.flow.through(stateless.keyByStep(this.flow.edge, untyped(select))));
  }

  /** Replaces each value with the result of a call that takes time. A key's calls are made one by one; order is kept. */
  mapAsync<R>(
    name: string,
    call: (value: V, record: RecordInfo<K, W>, signal: AbortSignal) => PromiseLike<R>,
    options: MapAsyncOptions = {},
  ): Stream<K, R, W> {
    return new Stream(this.flow.through(mapAsyncStep(name, this.flow.edge, mapAsyncSpec(name, call, options))));
  }

  /** Calls a function with each record, for logging. After a crash it may see a record again. */
  peek(look: (value: V, record: RecordInfo<K, W>) => void): Stream<K, V, W> {
    return new Stream(this.flow.through(stateless.peekStep(this.flow.edge, untyped(look))));
  }

  /** Gives each record a new time. The source's times still say when windows close. */
  withTime(select: (value: V, record: RecordInfo<K, W>) => Timestamp): Stream<K, V, W> {
    return new Stream(this.flow.through(stateless.withTimeStep(this.flow.edge, untyped(select))));
  }

  /** Sets headers by name and keeps the others. `undefined` removes one. */
  withHeaders(select: (value: V, record: RecordInfo<K, W>) => stateless.HeaderChanges): Stream<K, V, W> {
    return new Stream(this.flow.through(stateless.withHeadersStep(this.flow.edge, untyped(select))));
  }

  /** Splits the stream: each record goes to the first test that it passes, or else to `rest`. */
  branch<Tests extends Record<string, (value: V, record: RecordInfo<K, W>) => boolean>>(
    tests: Tests,
  ): Branches<K, V, W, Tests> {
    const branches = addBranches(this.flow, untyped(tests));
    return untyped(Object.fromEntries(branches.map(([name, flow]) => [name, new Stream(flow)])));
  }

  /** Passes the records through an internal topic, to change how many tasks work on them or which keys each has. */
  repartition(name: string, options: RepartitionOptions<K> = {}): Stream<K, V, W> {
    return new Stream(this.flow.through(repartitionStep(name, this.flow.edge, options)));
  }

  /** The records of both streams. */
  merge<OtherKey, Other, OtherWindow extends Window | undefined>(
    other: Stream<OtherKey, Other, OtherWindow>,
  ): Stream<K | OtherKey, V | Other, W | OtherWindow> {
    const edges = [this.flow.edge, other.flow.edge];
    const nature = { updates: edges.every((edge) => edge.updates), windowed: edges.every((edge) => edge.windowed) };
    return new Stream(this.flow.through(stateless.mergeStep(edges), nature));
  }

  /** Keeps the last value of each key. `null` deletes. */
  toTable(name: string, options: TableOptions = {}): Table<NonNullable<K>, NonNullable<V>> {
    checkStep(name, options, ['ttl', 'history']);
    return Table.of(this.flow, name, options);
  }

  /** Aggregates all the records of each key into named fields. After `ttl` without one, a key starts afresh. */
  aggregate<F extends Fields<NonNullable<V>>>(
    name: string,
    options: { readonly fields: F; readonly ttl?: Duration },
  ): Table<NonNullable<K>, Results<F>> {
    checkStep(name, options, ['fields', 'ttl']);
    refuseUpdates(this.flow, name);
    const { ttl } = tableSpec(name, options);
    return new Table(this.flow.into(aggregateStep(name, this.flow.edge, combineFields(options.fields), ttl)));
  }

  /** Aggregates the records of each key and window into named fields, and emits each window's result as it closes. */
  windowedAggregate<Spec extends Windows | readonly Windows[], F extends Fields<V>>(
    name: string,
    options: WindowedAggregateOptions<Spec, F>,
  ): WindowedResultsOf<NonNullable<K>, V, Spec, F> {
    const { finals, sides } = addWindowedAggregate(this.flow, name, options);
    return withSides(finals, sides);
  }

  /**
   * Combines each record with its partner on the other side, which also says how partners are found: a table or
   * its `by()`, a stream's `within()`, a stream's or table's `asOf()`, other windowed results, or their `previous()`.
   */
  join<Other, R, Type extends JoinType = 'inner', NoKey = never>(
    name: string,
    other: Joinable<NonNullable<K>, Other, NoInfer<Type>, { key: K; value: NonNullable<V>; window: W }, NoKey>,
    combine: (
      value: Type extends 'outer' ? NonNullable<V> | null : NonNullable<V>,
      other: Type extends 'inner' ? NonNullable<Other> : NonNullable<Other> | null,
      record: RecordInfo<JoinedKey<K, Type, NoKey>, W>,
    ) => R,
    options: JoinOptions<Type> = {},
  ): StreamWithLate<JoinedKey<K, Type, NoKey>, R, W, V | Other> {
    const spec = joins.joinSpec(name, this.flow, combine, options);
    if (typeof other?.joinTo !== 'function') {
      throw this.flow.graph.invalid(`has nothing to join in step "${name}". Read a topic with t.table() or t.source()`);
    }
    return withSides(other.joinTo(this.flow, spec));
  }

  /** For a join: each of the key's records that is near in time. `grace` allows for records that are out of order. */
  within(
    span: JoinSpan,
    options: { readonly grace?: Duration } = {},
  ): Joinable<NonNullable<K>, V, JoinType, joins.Plain> {
    return joins.within(this.flow, span, options);
  }

  /** For a join: the key's latest value at or before the time of each record (of a windowed result, its end). */
  asOf(options?: AsOfOptions): Joinable<NonNullable<K>, V> {
    return joins.asOf(this.flow, options);
  }

  /** For a join: the key's result in the window just before; with `skipEmpty`, in the last window that had one. */
  previous(
    this: Stream<K, V, Window>,
    options: { readonly skipEmpty?: boolean } = {},
  ): Joinable<NonNullable<K>, V, 'inner' | 'left', Windowed> {
    checkOptions(options, ['skipEmpty'], 'previous()');
    return options.skipEmpty ? joins.earlierWindow(this.flow) : joins.previousWindow(this.flow);
  }

  /** Puts each key's records in order of event time, then source partition and offset, by holding them for `grace`. */
  sortByTime(name: string, options: { readonly grace: Duration }): StreamWithLate<NonNullable<K>, V, W> {
    checkStep(name, options, ['grace']);
    const grace = parseDuration(options.grace, `The grace of step "${name}"`);
    const step = this.flow.through(sortByTimeStep(name, this.flow.edge, grace));
    return withSides(step.with({ delay: step.edge.delay + grace + 1 }));
  }

  /** Drops a record if one with its key, and the same `by` if that is given, passed `within` the last event time. */
  dedupe(
    name: string,
    options: { readonly within: Duration; readonly by?: (value: V, record: RecordInfo<NonNullable<K>, W>) => unknown },
  ): Stream<NonNullable<K>, V, W> {
    checkStep(name, options, ['within', 'by']);
    const within = parseDuration(options.within, `The "within" of step "${name}"`);
    return new Stream(this.flow.through(dedupeStep(name, this.flow.edge, within, untyped(options.by))));
  }

  /** Thins updates to the latest of each key and window, once in `every` of event time. The last is never lost. */
  throttle(name: string, options: { readonly every: Duration }): Stream<NonNullable<K>, V, W> {
    checkStep(name, options, ['every']);
    const every = positive(options.every, `The "every" of step "${name}"`);
    const { edge } = this.flow;
    return new Stream(this.flow.through(throttleStep(name, edge, every), { delay: edge.delay + every }));
  }

  /** Runs your own logic, with state and timers for each key. */
  process<S, R = never>(name: string, processor: Processor<NonNullable<K>, V, S, R, W>): Stream<NonNullable<K>, R> {
    checkName(name, 'step name');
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

  /** Writes each record to the one of `topics` that `select` gives for it. */
  route<Target extends TopicFor<NonNullable<K>, NonNullable<V>>>(
    topics: readonly Target[],
    select: (value: V, record: RecordInfo<K, W>) => Target,
  ): void {
    addRoutes(this.flow, topics, untyped(select));
  }

  /** @internal */
  joinTo(left: Flow, spec: JoinSpec): Flow {
    return joins.joinWindows(left, spec, this.flow);
  }
}
