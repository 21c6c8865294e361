import { type Aggregator, aggregator, type Retractable } from './aggregator.js';

/** Picks the number to aggregate from a value. `null` and `undefined` are left out, not counted as 0. */
export type Measure<V> = (value: V) => number | null | undefined;

/** How many records there were; with `where`, how many for which it gives anything but `false`, `null` or `undefined`. */
export function count<V = unknown>(where?: (value: V) => unknown): Retractable<V, number> {
  const weigh = (value: V) => (where === undefined || (where(value) ?? false) !== false ? 1 : 0);
  return aggregator<V, number, number>({
    name: 'count',
    anyOrder: true,
    init: () => 0,
    add: (total, value) => total + weigh(value),
    remove: (total, value) => total - weigh(value),
    merge: (total, other) => total + other,
    result: (total) => total,
  });
}

/** The sum, with its rounding errors carried along (Neumaier), or 0 of nothing. */
export function sum<V>(measure: Measure<V>): Retractable<V, number> {
  type Sum = [total: number, error: number];
  const add = (state: Sum, x: number): Sum => {
    const total = state[0] + x;
    state[1] += Math.abs(state[0]) >= Math.abs(x) ? state[0] - total + x : x - total + state[0];
    state[0] = total;
    return state;
  };
  return overNumbers<V, number, Sum>('sum', measure, {
    init: () => [0, 0],
    add,
    remove: (state, x) => add(state, -x),
    merge: (state, other) => add(add(state, other[0]), other[1]),
    result: (state) => state[0] + state[1],
  });
}

/** The least, or `null` of nothing. */
export function min<V>(measure: Measure<V>): Aggregator<V, number | null> {
  return extreme('min', measure, Math.min);
}

/** The greatest, or `null` of nothing. */
export function max<V>(measure: Measure<V>): Aggregator<V, number | null> {
  return extreme('max', measure, Math.max);
}

/** The plain mean, or `null` of nothing. */
export function mean<V>(measure: Measure<V>): Retractable<V, number | null> {
  return moments('mean', measure, (state) => (state[0] > 0 ? state[1] : null));
}

/** The sample variance (n − 1), or `null` of fewer than two numbers. Equal numbers give exactly 0. */
export function variance<V>(measure: Measure<V>): Retractable<V, number | null> {
  return moments('variance', measure, (state) => (state[0] > 1 ? state[2] / (state[0] - 1) : null));
}

/** The sample standard deviation (n − 1), or `null` of fewer than two numbers. Equal numbers give exactly 0. */
export function stddev<V>(measure: Measure<V>): Retractable<V, number | null> {
  return moments('stddev', measure, (state) => (state[0] > 1 ? Math.sqrt(state[2] / (state[0] - 1)) : null));
}

function extreme<V>(name: string, measure: Measure<V>, pick: (a: number, b: number) => number) {
  const add = (best: number | null, x: number | null) => (best === null || x === null ? (best ?? x) : pick(best, x));
  return overNumbers<V, number | null, number | null>(name, measure, {
    init: () => null,
    add,
    merge: add,
    result: (best) => best,
  });
}

type Moments = [count: number, mean: number, squaredDeviations: number];

// Welford's update and Chan's merge: a sum of squares would cancel to noise at prices like 100,000.01.
function moments<V>(name: string, measure: Measure<V>, result: (state: Moments) => number | null) {
  return overNumbers<V, number | null, Moments>(name, measure, {
    init: () => [0, 0, 0],
    add(state, x) {
      const delta = x - state[1];
      state[1] += delta / ++state[0];
      state[2] += delta * (x - state[1]);
      return state;
    },
    remove(state, x) {
      if (--state[0] === 0) return [0, 0, 0];
      const delta = x - state[1];
      state[1] -= delta / state[0];
      state[2] = state[0] === 1 ? 0 : Math.max(0, state[2] - delta * (x - state[1]));
      return state;
    },
    merge(state, other) {
      if (other[0] === 0) return state;
      const delta = other[1] - state[1];
      const share = other[0] / (state[0] + other[0]);
      state[2] += other[2] + delta * delta * state[0] * share;
      state[1] += delta * share;
      state[0] += other[0];
      return state;
    },
    result,
  });
}

interface NumberFold<R, A> extends Pick<Aggregator<number, R, A>, 'init' | 'merge' | 'result' | 'remove'> {
  add(accumulator: A, x: number): A;
}

/** Whether a measure gave a number. One `NaN` would spoil a result for good, so it fails its record instead. */
export function isMeasured(x: number | null | undefined, name: string): x is number {
  if (Number.isFinite(x)) return true;
  if (x === null || x === undefined) return false;
  throw new Error(`${name}() needs a finite number, not ${typeof x === 'number' ? x : `a ${typeof x}`}`);
}

/** An aggregator of measured numbers. It can take them back if its fold can. */
export function overNumbers<V, R, A>(
  name: string,
  measure: Measure<V>,
  fold: NumberFold<R, A> & Pick<Retractable<number, R, A>, 'remove'>,
): Retractable<V, R>;
export function overNumbers<V, R, A>(name: string, measure: Measure<V>, fold: NumberFold<R, A>): Aggregator<V, R>;
export function overNumbers<V, R, A>(name: string, measure: Measure<V>, fold: NumberFold<R, A>): Aggregator<V, R> {
  const [verb] = name.split(' ');
  const measured = (apply: (accumulator: A, x: number) => A) => (accumulator: A, value: V) => {
    const x = measure(value);
    return isMeasured(x, verb!) ? apply(accumulator, x) : accumulator;
  };
  const remove = fold.remove && measured(fold.remove);
  return aggregator<V, R, A>({ ...fold, name, anyOrder: true, add: measured(fold.add), remove });
}
