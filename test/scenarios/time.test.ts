import { describe, expect, test } from '@jest/globals';
import { calendar, count, topology, tumbling } from 'millrace';
import { at, drive, jsonTopic } from '../../packages/core/test/support/driver.js';
import { seeded } from '../support/seeded.js';

const [SECOND, MINUTE, HOUR, DAY] = [1000, 60_000, 3_600_000, 86_400_000];
const [input, output, late] = ['in', 'out', 'late'].map((name) => jsonTopic(name));

const counting = (options, prepare = (stream) => stream) =>
  topology('app', (t) => {
    const counts = prepare(t.source(input)).windowedAggregate('counts', { fields: { n: count() }, ...options });
    counts.sink(output);
    counts.late().sink(late);
  });

const rowsOf = async (driver) =>
  (await driver.records(output)).map(({ key, value: { window, n } }) => [key, window.start, window.end, n]);

describe('the last window before a silence', () => {
  const app = counting({ window: tumbling('60s') });
  const records = [1, 2, 3].map((seconds) => at(seconds * SECOND));

  test('comes out once after an idle timeout', async () => {
    const driver = await drive(app, { idleTimeout: '5s' });
    await driver.send(input, ...records);
    await driver.advanceClock('4s');
    expect(await rowsOf(driver)).toEqual([]);
    for (let i = 0; i < 3; i++) await driver.advanceClock('1m');
    expect(await rowsOf(driver)).toEqual([['a', 0, MINUTE, 3]]);
  });

  test('comes out once at the end of finite input', async () => {
    const driver = await drive(app);
    await driver.send(input, ...records);
    await driver.end();
    expect(await rowsOf(driver)).toEqual([['a', 0, MINUTE, 3]]);
  });

  test('otherwise stays open, and the status says what it waits for', async () => {
    const driver = await drive(app);
    await driver.send(input, ...records);
    await driver.advanceClock('1h');
    expect(await rowsOf(driver)).toEqual([]);
    expect(await driver.state('counts')).toEqual([{ key: 'a', window: { start: 0, end: MINUTE }, value: { n: 3 } }]);
    expect(driver.status().tasks[0].waiting).toMatch(/"counts".*00:01:00.*00:00:03.*idle timeout/);
  });

  test('is not closed by the timeout while there is backlog', async () => {
    const driver = await drive(app, { idleTimeout: '5s', batchSize: 1 });
    await driver.send(input, records[0]);
    await driver.write(input, records.slice(1));
    await driver.advanceClock('1h');
    await driver.advanceClock('1h');
    expect(await rowsOf(driver)).toEqual([['a', 0, MINUTE, 3]]);
    expect(await driver.values(late)).toEqual([]);
  });
});

test.each([
  ['in one run', async () => {}],
  ['across a restart', (driver) => driver.restart()],
])('a timestamp far in the future is set aside and closes nothing, %s', async (_, interrupt) => {
  const now = Date.UTC(2026, 0, 1);
  const driver = await drive(counting({ window: tumbling('1m') }), { now });
  await driver.send(input, at(now + 1), at(Date.UTC(2099, 0, 1)));
  await interrupt(driver);
  await driver.send(input, at(now + 2));
  expect(await driver.state('counts')).toMatchObject([{ value: { n: 2 } }]);
  await driver.end();
  expect(await rowsOf(driver)).toEqual([['a', now, now + MINUTE, 2]]);
  expect(await driver.deadLetters()).toMatchObject([{ offset: 1, reason: expect.stringMatching(/2099.*ahead/) }]);
});

describe('a sensor that uploads after another', () => {
  const hours = [0, 1, 2, 3];
  const windowsOf = (key, some) => some.map((hour) => [key, hour * HOUR, (hour + 1) * HOUR, 1]);
  async function upload(time) {
    const driver = await drive(counting({ window: tumbling('1h'), time }));
    for (const sensor of ['A', 'B']) await driver.send(input, ...hours.map((hour) => at(hour * HOUR, sensor, hour)));
    await driver.end();
    const rows = (await rowsOf(driver)).sort(([a], [b]) => a.localeCompare(b));
    return { rows, late: (await driver.records(late)).map(({ key, value }) => [key, value.value]) };
  }

  test('gets the same windows when time is per key', async () => {
    expect(await upload('key')).toEqual({ rows: [...windowsOf('A', hours), ...windowsOf('B', hours)], late: [] });
  });

  test('has each refused record shown as late when time is per partition', async () => {
    expect(await upload('partition')).toEqual({
      rows: [...windowsOf('A', hours), ...windowsOf('B', [3])],
      late: [0, 1, 2].map((hour) => ['B', hour]),
    });
  });
});

test('a re-keyed backlog gives the rows of live traffic, and nothing is late', async () => {
  const random = seeded(4);
  const records = Array.from({ length: 3600 }, (_, second) =>
    at(second * SECOND, null, `k${random.int(7)}`, random.int(4)),
  );
  const counts = new Map();
  for (const { time, value } of records) {
    const start = time - (time % MINUTE);
    const id = [value, start, start + MINUTE].join();
    counts.set(id, (counts.get(id) ?? 0) + 1);
  }
  const app = counting({ window: tumbling('1m') }, (stream) => stream.keyBy((value) => value));
  for (const atOnce of [60, records.length]) {
    const driver = await drive(app, { partitions: 4, idleTimeout: 'off', batchSize: 500 });
    for (let i = 0; i < records.length; i += atOnce) await driver.send(input, ...records.slice(i, i + atOnce));
    await driver.end();
    expect((await rowsOf(driver)).map(String).sort()).toEqual([...counts].map(String).sort());
    expect(await driver.values(late)).toEqual([]);
  }
});

test('a restart does not reopen a closed window', async () => {
  const driver = await drive(counting({ window: tumbling('10ms') }));
  await driver.send(input, at(5), at(20));
  await driver.restart();
  await driver.send(input, at(6));
  await driver.end();
  expect(await rowsOf(driver)).toEqual([
    ['a', 0, 10, 1],
    ['a', 20, 30, 1],
  ]);
  expect(await driver.records(late)).toMatchObject([{ time: 6 }]);
});

test('a late record shows up with its window and lateness, and is counted', async () => {
  const today = Date.UTC(2026, 0, 2);
  const driver = await drive(counting({ window: tumbling('1d') }), { now: today + DAY });
  await driver.send(input, at(today + HOUR, 'a', 'today'));
  expect(driver.status().steps.counts.late).toBe(0);
  await driver.send(input, at(today - HOUR, 'a', 'yesterday'));
  const window = { start: today - DAY, end: today };
  expect(await driver.values(late)).toEqual([{ value: 'yesterday', window, lateBy: HOUR + 1 }]);
  expect(driver.status().steps.counts.late).toBe(1);
});

test('the day on which Copenhagen changes to summer time has 23 hours', async () => {
  const [start, end] = [Date.parse('2026-03-28T23:00Z'), Date.parse('2026-03-29T22:00Z')];
  const driver = await drive(counting({ window: calendar('day', { zone: 'Europe/Copenhagen' }) }), { now: end + DAY });
  await driver.send(input, at(start - 1), at(start), at(end - 1), at(end));
  await driver.end();
  expect(await rowsOf(driver)).toEqual([
    ['a', start - DAY, start, 1],
    ['a', start, end, 2],
    ['a', end, end + DAY, 1],
  ]);
});
