import { checkOptions } from '../check-options.js';
import { type Duration, parseDuration } from '../duration.js';
import { type AsOfSpec, asOfDelay, asOfJoinStep } from '../operators/joins/as-of-join.js';
import type { JoinSpec, JoinType } from '../operators/joins/join.js';
import { streamJoinDelay, streamJoinStep } from '../operators/joins/stream-join.js';
import { windowJoinDelay, windowJoinStep } from '../operators/joins/window-join.js';
import type { Window } from '../record.js';
import type { Flow } from './flow.js';
import { checkStep } from './options.js';
import { untyped } from './untyped.js';

export type { JoinType };

/**
 * The other side of a join: values of type `R` under keys of type `K`, and the way in which they are matched. `Left` is
 * what it needs of the left side, and `NoKey` is `null` if a left record can match without a key.
 */
export interface Joinable<K, R, Types extends JoinType = 'inner' | 'left', Left = unknown, NoKey = never> {
  /** Only for the type checker: never set. */
  readonly '~join'?: {
    key: (key: K) => void;
    value: R;
    types: (type: Types) => void;
    left: (left: Left) => void;
    noKey: NoKey;
  };
  /** @internal */
  joinTo(left: Flow, spec: JoinSpec): Flow;
}

/** What a join needs of its left side to match by window. */
export interface Windowed {
  readonly window: Window;
}

/** What a join needs of its left side to match by time. */
export interface Plain {
  readonly window: undefined;
}

/** Options of a join. */
export interface JoinOptions<Type extends JoinType> {
  /** `inner` (the default) drops what has no partner, `left` keeps the left side's, and `outer` both sides'. */
  readonly type?: Type;
}

/** Options of an as-of join. */
export interface AsOfOptions {
  /** How long a record waits for values of this side that are out of order. The default is not at all. */
  readonly grace?: Duration;
  /** How much longer old values are kept, for records of the other side that are out of order by more. */
  readonly history?: Duration;
}

/** How near in time the records of two streams must be: the other's from `before` to `after` the left one's. */
export type JoinSpan = Duration | { readonly before?: Duration; readonly after?: Duration };

export function joinSpec(name: string, left: Flow, combine: unknown, options: JoinOptions<JoinType>): JoinSpec {
  checkStep(name, options, ['type']);
  const { type = 'inner' } = options;
  if (!['inner', 'left', 'outer'].includes(type)) {
    throw left.graph.invalid(`has the join type "${type}" in step "${name}". Use inner, left or outer`);
  }
  return { name, type, left: left.edge, combine: untyped(combine) };
}

/** Checks a join that only looks things up on its other side. */
export function oneSided(left: Flow, spec: JoinSpec): JoinSpec {
  if (spec.type !== 'outer') return spec;
  throw left.graph.invalid(`only looks up the other side in step "${spec.name}", which cannot be an outer join`);
}

export function within<K, R>(
  right: Flow,
  span: JoinSpan,
  options: { readonly grace?: Duration },
): Joinable<K, R, JoinType, Plain> {
  checkOptions(options, ['grace'], 'within()');
  if (typeof span === 'object') checkOptions(span, ['before', 'after'], 'the span of within()');
  const { before = '0s', after = '0s' } = typeof span === 'object' ? span : { before: span, after: span };
  const bounds = {
    right: right.edge,
    before: parseDuration(before, 'The span'),
    after: parseDuration(after, 'The span'),
    grace: parseDuration(options.grace ?? '0s', 'The grace'),
  };
  return {
    joinTo(left, spec) {
      if (left.edge.windowed) {
        const advice = 'Put the plain stream on the left, or join by window or through asOf()';
        throw left.graph.invalid(`joins windowed results with within() in step "${spec.name}". ${advice}`);
      }
      return left.into(streamJoinStep(spec, bounds), { delay: streamJoinDelay(spec, bounds) });
    },
  };
}

export function asOf<K, R>(right: Flow, options: AsOfOptions = {}): Joinable<K, R> {
  checkOptions(options, ['grace', 'history'], 'asOf()');
  const grace = parseDuration(options.grace ?? '0s', 'The grace');
  return asOfJoinable({ right: right.edge, grace, history: parseDuration(options.history ?? '0s', 'The history') });
}

export function earlierWindow<K, R>(right: Flow): Joinable<K, R, 'inner' | 'left', Windowed> {
  return asOfJoinable({ right: right.edge, grace: 0, history: 0, earlierWindow: true });
}

export function previousWindow<K, R>(right: Flow): Joinable<K, R, 'inner' | 'left', Windowed> {
  const { nextWindowEnd } = right.edge;
  if (nextWindowEnd === undefined) {
    throw right.graph.invalid('asks for the previous window where windows are irregular. Use { skipEmpty: true }');
  }
  return { joinTo: (left, spec) => joinWindows(left, oneSided(left, spec), right, nextWindowEnd) };
}

export function joinWindows(left: Flow, spec: JoinSpec, right: Flow, shift?: (end: number) => number): Flow {
  if (!left.edge.windowed || !right.edge.windowed) {
    const advice = 'Windowed results join each other; give any other stream through within(), asOf() or toTable()';
    throw left.graph.invalid(`joins a plain stream in step "${spec.name}". ${advice}`);
  }
  if (left.edge.updates || right.edge.updates) {
    throw left.graph.invalid(`joins updates by window in step "${spec.name}". Join the final results`);
  }
  return left.through(windowJoinStep(spec, right.edge, shift), { delay: windowJoinDelay(left.edge, right.edge) });
}

function asOfJoinable(asOfSpec: AsOfSpec): Pick<Joinable<unknown, unknown>, 'joinTo'> {
  return {
    joinTo: (left, spec) =>
      left.through(asOfJoinStep(oneSided(left, spec), asOfSpec), { delay: asOfDelay(left.edge, asOfSpec) }),
  };
}
