import { combineFields, type Fields, type Results } from '../aggregators/aggregator.js';
import { type Duration, parseDuration } from '../duration.js';
import type { Late } from '../operators/keyed.js';
import { countedAggregateStep } from '../operators/windows/counted.js';
import { resultDelay, windowedAggregateStep } from '../operators/windows/windowed-aggregate.js';
import type { Window } from '../record.js';
import type { Flow } from './flow.js';
import { checkStep } from './options.js';
import type { Stream } from './stream.js';
import { schemeOf, type Windows } from './windows.js';

/** Options of `windowedAggregate`. */
export interface WindowedAggregateOptions<W, F> {
  /** With a list, the results that end together come out as one list, in this order, and share their state. */
  readonly window: W;
  /** How long a window stays open after its end, for records that are out of order. The default is not at all. */
  readonly grace?: Duration;
  /** Whose records say what time it is: the source partition's (the default), or each key's own. */
  readonly time?: 'partition' | 'key';
  readonly fields: F;
}

/** A window's fields, and the window. */
export type WindowResult<F> = { [Name in keyof F | 'window']: Name extends keyof F ? Results<F>[Name] : Window };

/** The final result of each window, once, when it closes. */
export interface WindowedResults<K, V, Final, Update> extends Stream<K, Final, Window> {
  /** A window's result so far, each time that a record changes it. A session that has grown or merged is `null`. */
  updates(): Stream<K, Update, Window>;
  /** The records that came too late for a window. */
  late(): Stream<K, Late<V, Window>>;
}

/** The type that `windowedAggregate` gives for a choice of windows and fields. */
export type WindowedResultsOf<K, V, W, F> = [W] extends [Windows<'counted'>]
  ? Stream<K, WindowResult<F>, Window>
  : WindowedResults<
      K,
      V,
      W extends readonly Windows[] ? WindowResult<F>[] : WindowResult<F>,
      WindowResult<F> | (W extends Windows<infer Kind> ? ('session' extends Kind ? null : never) : never)
    >;

/** Adds the step, and returns its outputs. */
export function addWindowedAggregate(
  input: Flow,
  name: string,
  options: WindowedAggregateOptions<Windows | readonly Windows[], Fields<never>>,
): { finals: Flow; sides: Record<string, Flow> } {
  checkStep(name, options, ['window', 'fields', 'grace', 'time']);
  refuseUpdates(input, name);
  const aggregator = combineFields(options.fields);
  if ('window' in options.fields)
    throw input.graph.invalid(`has a field "window" in step "${name}". That name is taken`);
  const windows = [options.window].flat();
  if (windows.some((each) => each?.shape === undefined))
    throw input.graph.invalid(`has no window in step "${name}". Give one such as tumbling('1m')`);
  if (![undefined, 'partition', 'key'].includes(options.time))
    throw input.graph.invalid(`has the time "${options.time}" in step "${name}". Use partition or key`);
  if ('shape' in options.window && 'advance' in options.window.shape) {
    if (options.grace !== undefined || options.time !== undefined) {
      throw input.graph.invalid(
        `counts records in step "${name}", so grace and time do not apply. Use sortByTime first`,
      );
    }
    const spec = { ...options.window.shape, label: options.window.label, aggregator };
    return { finals: input.into(countedAggregateStep(name, input.edge, spec), { windowed: true }), sides: {} };
  }
  const spec = {
    scheme: schemeOf(windows, name),
    label: windows.map((each) => each.label).join(', '),
    asList: Array.isArray(options.window),
    grace: parseDuration(options.grace ?? '0s', `The grace of step "${name}"`),
    timePerKey: options.time === 'key',
    aggregator,
  };
  const step = input.into(windowedAggregateStep(name, input.edge, spec), { windowed: true });
  return {
    finals: step.with({ delay: resultDelay(input.edge, spec), nextWindowEnd: spec.scheme.nextWindowEnd }),
    sides: { updates: step.with({ port: 'updates', updates: true }), late: step.late() },
  };
}

/** A table's changes are events that one may well want to aggregate; a window's running results never are. */
export function refuseUpdates(input: Flow, name: string): void {
  for (let edge = input.edge; edge.updates; edge = edge.step.inputs[0]!) {
    if (edge.port === 'updates') {
      const problem = `aggregates the updates of "${edge.step.name}" in step "${name}", which would count a window again`;
      throw input.graph.invalid(`${problem} with each update. Leave out updates() to aggregate the final results`);
    }
    if (edge.step.inputs.length === 0) return;
  }
}
