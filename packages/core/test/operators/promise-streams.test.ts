import { describe, expect, test } from '@jest/globals';
import {
  count,
  counted,
  distinct,
  first,
  hopping,
  last,
  quantile,
  session,
  sliding,
  sum,
  top,
  tumbling,
} from '../../src/index.js';
import { withClocks } from '../support/disturbed-run.js';
import { expectPromise, inOrder, lastOf } from './promise.js';

const n = (v) => v.n;
const id = (v) => v.id;
const valuesOf = (results) => Object.values(results).flatMap((records) => records.map(({ value }) => value));
const sorted = (items) => items.map((item) => JSON.stringify(item)).sort();
const perKey = (records, each) => {
  const keys = [...new Set(records.map(({ value }) => value.key))];
  return keys.flatMap((key) => each(records.filter(({ value }) => value.key === key)));
};
const byTime = (a, b) => a.time - b.time || a.partition - b.partition || a.offset - b.offset;
const sameAs = (oracle) => ({
  check: (results, ...records) => expect(sorted(valuesOf(results))).toEqual(sorted(oracle(...records))),
});

describe('the same results however a run is disturbed, and no state left over', () => {
  test('aggregate', () =>
    expectPromise(
      (a) => a.stream().aggregate('totals', { fields: { sum: sum(n), kinds: distinct(n), median: quantile(0.5, n) } }),
      {
        compare: lastOf,
        keeps: ['totals'],
      },
    ));

  test('aggregate with a time to live', () =>
    expectPromise((a) => a.stream().aggregate('totals', { fields: { sum: sum(n) }, ttl: '9ms' })));

  test('sessions, with first, last and top', () => {
    const fields = { first: first(id), last: last(id), top: top(1, n) };
    const sessionsOf = (records) => {
      const runs = [];
      for (const record of records.sort(byTime)) {
        if (record.time - runs.at(-1)?.at(-1).time <= 6) runs.at(-1).push(record);
        else runs.push([record]);
      }
      return runs.map((run) => ({
        first: run[0].value.id,
        last: run.at(-1).value.id,
        top: [run.toSorted((a, b) => b.value.n - a.value.n)[0].value],
        window: { start: run[0].time, end: run.at(-1).time },
      }));
    };
    return expectPromise(
      (a) => a.stream().windowedAggregate('visits', { window: session('6ms'), grace: '12ms', fields }),
      sameAs((records) => perKey(withClocks(records), sessionsOf)),
    );
  });

  test('throttled session updates, with late records', () =>
    expectPromise((a) =>
      a
        .stream()
        .windowedAggregate('visits', { window: session('4ms'), grace: '2ms', fields: { count: count() } })
        .updates()
        .throttle('thinned', { every: '7ms' }),
    ));

  test('sliding windows, also on exit', () => {
    const windowsOf = (records) =>
      [...new Set(records.flatMap(({ time }) => [time, time + 9]))]
        .map((end) => ({
          count: records.filter((r) => r.time >= end - 8 && r.time <= end && r.clock <= end + 2).length,
          window: { start: end - 8, end },
        }))
        .filter(
          ({ count, window: { end } }) =>
            count > 0 && records.some((r) => [end, end - 9].includes(r.time) && r.clock <= end + 2),
        );
    const window = sliding('8ms', { onExit: true });
    return expectPromise(
      (a) => a.stream().windowedAggregate('recent', { window, grace: '2ms', fields: { count: count() } }),
      sameAs((records) => perKey(withClocks(records), windowsOf)),
    );
  });

  test('counted windows', () => {
    const windowsOf = (records) =>
      records.flatMap((_, at) => {
        const run = records.slice(at, at + 5);
        const times = run.map(({ time }) => time);
        const window = { start: Math.min(...times), end: Math.max(...times) };
        return at % 2 === 0 ? [{ sum: run.reduce((total, r) => total + r.value.n, 0), window }] : [];
      });
    return expectPromise(
      (a) => a.stream().windowedAggregate('runs', { window: counted(5, 2), fields: { sum: sum(n) } }),
      sameAs((records) => perKey(inOrder(records), windowsOf)),
    );
  });

  test('time per key', () =>
    expectPromise(
      (a) =>
        a.stream().windowedAggregate('own', { window: hopping('10ms', '5ms'), time: 'key', fields: { sum: sum(n) } }),
      { keeps: ['own'] },
    ));

  test('sortByTime, dedupe and a processor with timers', () =>
    expectPromise((a) =>
      a
        .stream()
        .sortByTime('sorted', { grace: '5ms' })
        .dedupe('fresh', { within: '20ms', by: (v) => v.n % 3 })
        .process('batches', {
          init: () => [],
          onRecord(value, key, { time }) {
            if (key.state.push(value.id) === 1) key.setTimer(time + 10);
          },
          onTimer(_, key) {
            key.forget();
            return [key.state];
          },
        }),
    ));

  test('mapAsync and a repartition ahead of a roll-up lose nothing', () =>
    expectPromise(
      (a) =>
        a
          .stream()
          .mapAsync('slow', (v) => new Promise((resolve) => setTimeout(resolve, v.n % 2, v)), { concurrency: 3 })
          .repartition('wider', { partitions: 4, partitioner: (key, count) => key.charCodeAt(0) % count })
          .windowedAggregate('visits', { window: session('3ms'), grace: '12ms', fields: { count: count() } })
          .keyBy(() => 'all')
          .windowedAggregate('periods', { window: tumbling('25ms'), fields: { count: sum((v) => v.count) } }),
      { check: (results) => expect(valuesOf(results).reduce((total, v) => total + v.count, 0)).toBe(60) },
    ));

  test.each(['inner', 'left', 'outer'])('a stream-stream %s join, then a window', (type) => {
    const matches = (l, r) => l.value.key === r.value.key && r.time >= l.time - 2 && r.time <= l.time + 5;
    const pairsOf = (ls, rs) => [
      ...ls.flatMap((l) => rs.filter((r) => matches(l, r)).map((r) => [l.value.id, r.value.id])),
      ...ls.filter((l) => type !== 'inner' && !rs.some((r) => matches(l, r))).map((l) => [l.value.id, null]),
      ...rs.filter((r) => type === 'outer' && !ls.some((l) => matches(l, r))).map((r) => [null, r.value.id]),
    ];
    return expectPromise((a, b) => {
      const near = b.stream().within({ before: '2ms', after: '5ms' }, { grace: '11ms' });
      return a
        .stream()
        .join('pairs', near, (l, r) => [l?.id ?? null, r?.id ?? null], { type })
        .windowedAggregate('all', { window: tumbling('10ms'), grace: '12ms', fields: { pairs: top(999, () => 0) } })
        .flatMap(({ pairs }) => pairs);
    }, sameAs(pairsOf));
  });

  test('an outer join of records that are too far out of order has no false null', () =>
    expectPromise(
      (a, b) =>
        a.stream().join('pairs', b.stream().within('3ms'), (l, r) => [l?.id ?? null, r?.id ?? null], { type: 'outer' }),
      {
        check(results) {
          const rows = valuesOf(results);
          for (const side of [0, 1]) {
            const alone = rows.filter((row) => row[1 - side] === null).map((row) => row[side]);
            expect(alone.map((each) => rows.filter((row) => row[side] === each).length)).toEqual(alone.map(() => 1));
          }
        },
      },
    ));

  test('windowed results joined with others and with the previous ones', () =>
    expectPromise((a, b) => {
      const totals = (side, name, grace) =>
        side.stream().windowedAggregate(name, { window: tumbling('10ms'), grace, fields: { sum: sum(n) } });
      const [x, y] = [totals(a, 'x', '2ms'), totals(b, 'y', '7ms')];
      return x
        .join('both', y, (l, r) => [l?.sum, r?.sum], { type: 'outer' })
        .join('before', y.previous(), (pair, r) => [...pair, r?.sum], { type: 'left' });
    }));

  test('cogroup', () =>
    expectPromise(
      (a, b, t) =>
        t.cogroup({ a: a.stream(), b: b.stream() }).windowedAggregate('both', {
          window: tumbling('1s'),
          fields: { a: count((v) => v.a), b: count((v) => v.b) },
        }),
      {
        check: (results) =>
          expect(['a', 'b'].map((name) => valuesOf(results).reduce((total, v) => total + v[name], 0))).toEqual([
            60, 60,
          ]),
      },
    ));
});
