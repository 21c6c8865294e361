import { describe, expect, test } from '@jest/globals';
import { calendar, count, counted, session, sliding, topology, tumbling } from '../../src/index.js';
import { randomRecords } from '../support/disturbed-run.js';
import { at, drive, jsonTopic } from '../support/driver.js';

const [input, output, updates, late] = ['in', 'out', 'updates', 'late'].map((name) => jsonTopic(name));
const shown = (result, { window }) => `[${window.start},${window.end}] ${result?.n ?? 'gone'}`;
const plan = (window, grace, time) =>
  topology('windows', (t) => {
    const counts = t.source(input).windowedAggregate('counts', { window, grace, time, fields: { n: count() } });
    counts.map(shown).sink(output);
    counts.updates?.().map(shown).sink(updates);
    counts.late?.().sink(late);
  });
async function run(window, grace, ...times) {
  const driver = await drive(plan(window, grace), { now: '2030-01-01' });
  await driver.send(input, ...times.map((time) => at(time)));
  return driver;
}

describe('sessions', () => {
  test('a record exactly a gap from two sessions merges them, and updates delete the old ones', async () => {
    const driver = await run(session('10ms'), '100ms', 0, 20, 10, 10, 31);
    expect(await driver.values(updates)).toEqual([
      '[0,0] 1',
      '[20,20] 1',
      '[0,0] gone',
      '[20,20] gone',
      '[0,20] 3',
      '[0,20] 4',
      '[31,31] 1',
    ]);
    expect((await driver.state('counts')).map(({ value }) => value.n)).toEqual([4, 1]);
  });

  test('one closes just after its gap and grace, and an old record counts only if it joins an open one', async () => {
    const driver = await run(session('10ms'), '2ms', 30, 40, 25, 5, 52);
    expect(await driver.values(output)).toEqual([]);
    await driver.send(input, at(53));
    expect(await driver.values(output)).toEqual(['[25,40] 3']);
    expect(await driver.values(late)).toEqual([{ value: 1, window: { start: 5, end: 5 }, lateBy: 23 }]);
  });
});

test.each([[session('3ms')], [sliding('5ms', { onExit: true })]])(
  'with time per key, a key that comes after another gets the same windows',
  async (window) => {
    const driver = await drive(plan(window, '2ms', 'key'));
    const times = randomRecords(2).map(({ time }) => time);
    await driver.send(input, ...['a', 'b'].flatMap((key) => times.map((time) => at(time, key))));
    await driver.end();
    const alone = await run(window, '2ms', ...times);
    await alone.end();
    const ofB = (await driver.records(output)).filter(({ key }) => key === 'b');
    expect(ofB.map(({ value }) => value)).toEqual(await alone.values(output));
  },
);

test('onExit adds the windows that have just lost a record', async () => {
  const driver = await run(sliding('10ms', { onExit: true }), '0s', 100, 104);
  await driver.end();
  expect(await driver.values(output)).toEqual(['[90,100] 1', '[94,104] 2', '[101,111] 1']);
});

test.each([[session('2ms')], [sliding('7ms', { onExit: true })]])(
  'updates add up to the final results',
  async (window) => {
    const driver = await run(window, '4ms', ...randomRecords(4, { count: 400 }).map(({ time }) => time));
    await driver.end();
    const latest = new Map((await driver.values(updates)).map((update) => [update.split(' ')[0], update]));
    expect([...latest.values()].filter((update) => !update.endsWith('gone')).sort()).toEqual(
      (await driver.values(output)).sort(),
    );
  },
);

test('a counted window comes out as soon as it is full, and the rest at the end', async () => {
  const driver = await run(counted(2), undefined, 5, 3, 9);
  expect(await driver.values(output)).toEqual(['[3,5] 2']);
  await driver.end();
  expect(await driver.values(output)).toEqual(['[3,5] 2', '[9,9] 1']);
});

test.each([
  ['day', { zone: 'Europe/Copenhagen' }, '2026-03-28T23:00Z', '2026-03-29T22:00Z'],
  ['day', { zone: 'Europe/Copenhagen' }, '2026-10-24T22:00Z', '2026-10-25T23:00Z'],
  ['day', { zone: 'America/Sao_Paulo' }, '2018-11-04T03:00Z', '2018-11-05T02:00Z'],
  ['day', { zone: 'Pacific/Apia' }, '2011-12-29T10:00Z', '2011-12-30T10:00Z'],
  ['day', { zone: 'Pacific/Apia' }, '2011-12-30T10:00Z', '2011-12-31T10:00Z'],
  ['week', { zone: 'Asia/Kathmandu' }, '2025-12-28T18:15Z', '2026-01-04T18:15Z'],
  ['week', { zone: 'America/New_York', weekStart: 'sunday' }, '2026-03-08T05:00Z', '2026-03-15T04:00Z'],
  ['month', { zone: 'Australia/Lord_Howe' }, '2024-03-31T13:00Z', '2024-04-30T13:30Z'],
  ['month', { zone: 'UTC' }, '2024-02-01T00:00Z', '2024-03-01T00:00Z'],
  ['year', { zone: 'Pacific/Kiritimati' }, '2023-12-31T10:00Z', '2024-12-31T10:00Z'],
])('a calendar %s %j runs from %s to %s', async (unit, options, ...bounds) => {
  const [start, end] = bounds.map(Date.parse);
  const driver = await run(calendar(unit, options), '0s', start - 1, start, end - 1, end);
  expect(await driver.values(output)).toEqual([expect.stringContaining(`,${start}] 1`), `[${start},${end}] 2`]);
});

test.each([
  [() => calendar('day', { zone: 'Europe/Atlantis' }), 'is not a time zone'],
  [() => calendar('day', {}), 'is not a time zone'],
  [() => calendar('days', { zone: 'UTC' }), 'is not day, week, month or year'],
  [() => counted(2, 3), 'would leave gaps'],
  [() => plan(counted(2), '1s'), 'grace and time do not apply'],
  [() => plan([session('1s'), tumbling('1s')]), 'cannot be computed together'],
])('windows that make no sense are refused: %#', (build, message) => {
  expect(build).toThrow(message);
});
