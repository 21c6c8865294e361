import { describe, expect, test } from '@jest/globals';
import { count, session, sum, topology, tumbling } from 'millrace';
import { at, drive, jsonTopic } from '../../packages/core/test/support/driver.js';

const [SECOND, MINUTE, HOUR] = [1000, 60_000, 3_600_000];
const [events, rows, output] = ['events', 'rows', 'out'].map((name) => jsonTopic(name));
const pair = (left, right) => [left, right];

describe('an event whose table row is slow to arrive', () => {
  const enriching = (side, options = {}) =>
    topology('app', (t) => {
      t.source(events)
        .join('enriched', side(t.table('table', rows, options)), pair, { type: 'left' })
        .sink(output);
    });
  const plain = (table) => table;
  const deliveries = {
    event: [events, at(10, 'a', 'event')],
    row: [rows, at(5, 'a', 'at 5')],
    update: [rows, at(15, 'a', 'at 15')],
  };
  const orders = ['event row update', 'row event update', 'row update event'];

  test.each(orders)('joins the row of its own time: %s', async (order) => {
    const driver = await drive(enriching(plain), { idleTimeout: 'off' });
    for (const name of order.split(' ')) {
      await driver.send(...deliveries[name]);
      await driver.advanceClock('1m');
    }
    expect(await driver.values(output)).toEqual([['event', 'at 5']]);
  });

  test('joins it through asOf() even where time has moved on without it', async () => {
    const driver = await drive(enriching((table) => table.asOf({ history: '1s' })));
    for (const name of ['row', 'update', 'event']) await driver.send(...deliveries[name]);
    await driver.end();
    expect(await driver.values(output)).toEqual([['event', 'at 5']]);
  });

  test.each([
    [true, 'at 15'],
    [false, null],
  ])('finds reference data stamped after it only with loadFirst (%s)', async (loadFirst, found) => {
    const driver = await drive(enriching(plain, { loadFirst }));
    for (const [topic, record] of [deliveries.event, deliveries.update]) await driver.write(topic, [record]);
    await driver.end();
    expect(await driver.values(output)).toEqual([['event', found]]);
  });
});

test('a left join of streams gives one row for a match, one for no match, and no false null', async () => {
  const app = topology('app', (t) => {
    t.source(events).join('items', t.source(rows).within('3s'), pair, { type: 'left' }).sink(output);
  });
  const driver = await drive(app);
  await driver.send(events, at(17 * SECOND, '1', 'order 1'), at(17 * SECOND, '2', 'order 2'));
  await driver.send(rows, at(19 * SECOND, '1', 'item'));
  await driver.end();
  expect(await driver.values(output)).toEqual([
    ['order 1', 'item'],
    ['order 2', null],
  ]);
});

describe('partitioning', () => {
  test.each([
    ['100:48069', 12, 9],
    ['354afe16-939a-4ea8-8e17-8bb0840b6886', 10, 4],
    ['f562ac3b-2224-4e25-a0ab-56094e10c239', 10, 5],
  ])("puts %s, of %i partitions, where Java's producer does", async (key, partitions, partition) => {
    const app = topology('app', (t) =>
      t
        .source(events)
        .keyBy((value) => value)
        .sink(output),
    );
    const driver = await drive(app, { partitions });
    await driver.send(events, at(1, null, key));
    expect(await driver.records(output)).toMatchObject([{ key, partition }]);
  });

  test('lets a topic of 3 partitions join one of 4', async () => {
    const [three, four] = [3, 4].map((partitions) => jsonTopic(`of-${partitions}`, { partitions }));
    const app = topology('app', (t) => t.source(three).join('both', t.table('table', four), pair).sink(output));
    const keys = Array.from({ length: 50 }, (_, index) => `key ${index}`);
    const driver = await drive(app, { idleTimeout: 'off' });
    await driver.write(
      three,
      keys.map((key) => at(2, key, key)),
    );
    await driver.write(
      four,
      keys.map((key) => at(1, key, key)),
    );
    await driver.end();
    expect((await driver.values(output)).sort()).toEqual(keys.map((key) => [key, key]).sort());
  });
});

test('two windowed counts join each other and a table of names', async () => {
  const app = topology('app', (t) => {
    const parts = t.source(events).keyBy((part) => part.machine);
    const hourly = (quality) =>
      parts
        .filter((part) => part.quality === quality)
        .windowedAggregate(quality, { window: tumbling('1h'), fields: { n: count() } });
    hourly('good')
      .join('both', hourly('bad'), (good, bad) => ({ hour: good.window.start / HOUR, good: good.n, bad: bad.n }))
      .join('named', t.table('names', rows), (counts, name) => ({ name, ...counts }))
      .sink(output);
  });
  const made = (hour, machine, good, bad) =>
    Array.from({ length: good + bad }, (_, i) =>
      at(hour * HOUR + i, null, { machine, quality: i < good ? 'good' : 'bad' }, i % 3),
    );
  const driver = await drive(app, { partitions: 3, idleTimeout: 'off' });
  await driver.send(rows, at(0, 'm', 'Mill'), at(0, 'p', 'Press'));
  await driver.send(events, ...made(0, 'm', 122, 42), ...made(0, 'p', 3, 1), ...made(1, 'm', 5, 2));
  await driver.end();
  expect((await driver.values(output)).sort((a, b) => a.name.localeCompare(b.name))).toEqual([
    { name: 'Mill', hour: 0, good: 122, bad: 42 },
    { name: 'Mill', hour: 1, good: 5, bad: 2 },
    { name: 'Press', hour: 0, good: 3, bad: 1 },
  ]);
});

test("a roll-up counts each event once, also from the day's last window and its grace", async () => {
  const app = topology('app', (t) => {
    t.source(events)
      .windowedAggregate('half-hours', { window: tumbling('30m'), grace: '10m', fields: { n: count() } })
      .windowedAggregate('days', { window: tumbling('1d'), fields: { n: sum(({ n }) => n) } })
      .sink(output);
  });
  const driver = await drive(app);
  for (const minutes of [-20, -10, 5, -1, 15]) await driver.send(events, at(24 * HOUR + minutes * MINUTE));
  expect(await driver.values(output)).toEqual([{ n: 3, window: { start: 0, end: 24 * HOUR } }]);
  expect(driver.status().steps.days.late).toBe(0);
});

test('sessions that merge give one final result, and deletions only to those who ask for updates', async () => {
  const app = topology('app', (t) => {
    const sessions = t
      .source(events)
      .windowedAggregate('sessions', { window: session('10ms'), grace: '100ms', fields: { n: count() } });
    sessions.map(({ n, window }) => `[${window.start},${window.end}]=${n}`).sink(output);
    sessions
      .updates()
      .map((result, { window }) => `[${window.start},${window.end}]=${result === null ? 'deleted' : result.n}`)
      .sink(rows);
  });
  const driver = await drive(app);
  await driver.send(events, at(0), at(20), at(10));
  await driver.end();
  expect(await driver.values(output)).toEqual(['[0,20]=3']);
  expect(await driver.values(rows)).toEqual(['[0,0]=1', '[20,20]=1', '[0,0]=deleted', '[20,20]=deleted', '[0,20]=3']);
});
