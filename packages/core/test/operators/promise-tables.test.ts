import { describe, expect, test } from '@jest/globals';
import { count, sum } from '../../src/index.js';
import { withClocks } from '../support/disturbed-run.js';
import { expectPromise, lastOf, tableOf } from './promise.js';

const ids = (l, r) => [l?.id ?? null, r?.id ?? null];
const target = (v) => ['a', 'b', 'c', 'd', 'nobody', null][v.n % 6];
const endsAs = (oracle) => ({
  check: (results, ...records) => expect(lastOf(results)).toEqual(Object.fromEntries(oracle(...records.map(tableOf)))),
});

describe('the same results however a run is disturbed, and no state left over', () => {
  test('a table with a time to live, throttled', () =>
    expectPromise((a) => a.table({ ttl: '15ms' }).throttle('thinned', { every: '6ms' })));

  test('a filtered and mapped table, regrouped twice', () =>
    expectPromise(
      (a) =>
        a
          .table()
          .filter((v) => v.n > 2)
          .map((v) => v.n)
          .groupBy((n) => n % 3)
          .aggregate('groups', { fields: { sum: sum((n) => n) } })
          .groupBy(() => 'all')
          .aggregate('total', { fields: { groups: count(), sum: sum((v) => v.sum) } }),
      endsAs((rows) => {
        const ns = [...rows.values()].map((v) => v.n).filter((n) => n > 2);
        return [['all', { groups: new Set(ns.map((n) => n % 3)).size, sum: ns.reduce((a, b) => a + b, 0) }]];
      }),
    ));

  test.each(['inner', 'left', 'outer'])('a table-table %s join', (type) =>
    expectPromise(
      (a, b) => a.table().join('both', b.table(), ids, { type }),
      endsAs((ls, rs) =>
        [...ls.keys(), ...rs.keys()]
          .filter((key) => (ls.has(key) || type === 'outer') && (rs.has(key) || type !== 'inner'))
          .map((key) => [key, ids(ls.get(key), rs.get(key))]),
      ),
    ),
  );

  test('a table joined with itself and regrouped takes back what it added', () =>
    expectPromise(
      (a) => {
        const table = a.table();
        return table
          .join(
            'twice',
            table.map((v) => v.n),
            (v, n) => v.n * n,
          )
          .groupBy(() => 'all')
          .aggregate('total', { fields: { sum: sum((square) => square) } });
      },
      endsAs((rows) => [['all', { sum: [...rows.values()].reduce((total, v) => total + v.n ** 2, 0) }]]),
    ));

  const byForeignKey = (ls, rs, type) =>
    [...ls].filter(([, v]) => type === 'left' || rs.has(target(v))).map(([key, v]) => [key, ids(v, rs.get(target(v)))]);

  test.each(['inner', 'left'])('a foreign-key %s join', (type) =>
    expectPromise((a, b) => a.table().join('both', b.table().by(target), ids, { type }), {
      ...endsAs((ls, rs) => byForeignKey(ls, rs, type)),
      keeps: ['both-changes'],
    }),
  );

  test('a foreign-key join of a table with itself', () =>
    expectPromise(
      (a) => {
        const table = a.table();
        return table.join('both', table.by(target), ids, { type: 'left' });
      },
      { ...endsAs((rows) => byForeignKey(rows, rows, 'left')), keeps: ['both-changes'] },
    ));

  test('a stream joined with a table by its key and by another', () =>
    expectPromise(
      (a, b) => {
        const table = b.table();
        const big = table.filter((v) => v.n > 3);
        return a
          .stream()
          .join('own', big, (v, row) => ({ ...v, own: row?.id }), { type: 'left' })
          .join('other', table.by(target), (v, row) => ({ ...v, other: row?.id }), { type: 'left' });
      },
      // A key's records come back from several tasks, in no promised order.
      {
        compare: (results) =>
          Object.entries(results)
            .flatMap(([key, records]) => records.map(({ value }) => ({ ...value, key })))
            .sort((a, b) => a.id - b.id),
      },
    ));

  test('a stream joined with a versioned table gets the version of its time', () =>
    expectPromise(
      (a, b) => {
        const versions = b.table({ history: '12ms' }).filter((v) => v.n > 3);
        return a.stream().join('then', versions.asOf({ grace: '12ms' }), ids, { type: 'left' });
      },
      {
        check(results, ls, rs) {
          const versions = withClocks(rs).sort((a, b) => a.time - b.time || a.partition - b.partition);
          const expected = ls.map(({ time, value }) => {
            const found = versions.findLast((r) => r.value.key === value.key && r.time <= time)?.value;
            return ids(value, found?.n > 3 && found.n % 5 !== 0 ? found : null);
          });
          const rows = Object.values(results).flatMap((records) => records.map(({ value }) => value));
          expect(rows.sort((a, b) => a[0] - b[0])).toEqual(expected);
        },
      },
    ));
});
