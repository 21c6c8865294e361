import { expect, test } from '@jest/globals';
import { counted, sum, topology, tumbling } from '../../src/index.js';
import { at, drive, jsonTopic } from '../support/driver.js';

const [left, right, output, late] = ['left', 'right', 'out', 'late'].map((name) => jsonTopic(name));
const pair = (a, b) => `${a} ${b}`;
const join = (other, type) =>
  drive(
    topology('joins', (t) => {
      const joined = t.source(left).join('pairs', other(t.source(right)), pair, { type });
      joined.sink(output);
      joined.late().sink(late);
    }),
  );
const timed = (...times) => times.map((time) => at(time, 'a', time));
const near = (stream) => stream.within({ before: '2ms', after: '5ms' }, { grace: '3ms' });

test('both ends of the span match, and a pair has the later time', async () => {
  const driver = await join(near);
  await driver.write(left, timed(20));
  await driver.send(right, ...timed(17, 18, 25, 26));
  expect(await driver.records(output)).toMatchObject([
    { value: '20 18', time: 20 },
    { value: '20 25', time: 25 },
  ]);
});

test('a null row comes just after the grace, and a partner after that is late and gets none', async () => {
  const driver = await join(near, 'outer');
  await driver.send(left, ...timed(20));
  await driver.send(right, at(28, 'b', null), at(28, 'b', 'tick'));
  expect(await driver.values(output)).toEqual([]);
  await driver.send(right, at(29, 'b', 'tick'), ...timed(25));
  await driver.end();
  expect(await driver.values(output)).toEqual(['20 null', 'null tick', 'null tick']);
  expect(await driver.values(late)).toEqual([{ value: 25, lateBy: 1 }]);
});

test('a record without a key has no partner', async () => {
  const driver = await join(near, 'left');
  await driver.send(left, at(1, null, 'kept'));
  await driver.send(right, at(1, null, 'skipped'));
  expect(await driver.values(output)).toEqual(['kept null']);
  expect(driver.status().steps.pairs.skipped).toBe(1);
});

test('an as-of join reports a record that is older than what it remembers', async () => {
  const driver = await join((stream) => stream.asOf({ history: '10ms' }), 'left');
  await driver.send(right, ...timed(1, 50, 100));
  await driver.send(left, ...timed(5, 95));
  await driver.end();
  expect(await driver.values(output)).toEqual(['5 null', '95 50']);
  expect(await driver.values(late)).toMatchObject([{ value: 5 }]);
});

test.each([
  [{}, ['1 undefined', '11 1', '31 undefined']],
  [{ skipEmpty: true }, ['1 undefined', '11 1', '31 11']],
])('previous(%j)', async (options, expected) => {
  const driver = await drive(
    topology('previous', (t) => {
      const sums = t.source(left).windowedAggregate('sums', { window: tumbling('10ms'), fields: { n: sum(Number) } });
      sums
        .join('steps', sums.previous(options), (now, before) => pair(now.n, before?.n), { type: 'left' })
        .sink(output);
    }),
  );
  await driver.send(left, ...timed(1, 11, 31));
  await driver.end();
  expect(await driver.values(output)).toEqual(expected);
});

test('the end of the input closes an earlier step before the one that it feeds', async () => {
  const driver = await drive(
    topology('chain', (t) => {
      t.source(left)
        .windowedAggregate('pairs', { window: counted(2), fields: { n: sum(Number) } })
        .windowedAggregate('all', { window: counted(9), fields: { n: sum((v) => v.n) } })
        .sink(output);
    }),
  );
  await driver.send(left, ...timed(1, 2, 4));
  await driver.end();
  expect(await driver.values(output)).toMatchObject([{ n: 7 }]);
});
