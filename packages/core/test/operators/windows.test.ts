import { describe, expect, test } from '@jest/globals';
import { count, hopping, max, mean, sliding, stddev, sum, topology, tumbling } from '../../src/index.js';
import { byKey, disturbedRun, randomRecords, withClocks } from '../support/disturbed-run.js';
import { at, drive, jsonTopic } from '../support/driver.js';

const [input, output, late] = ['in', 'out', 'late'].map((name) => jsonTopic(name));
const fields = { count: count(), sum: sum((v) => v.n), max: max((v) => v.n) };

const gridWindows = (size, advance) => (record) => {
  const starts = Array.from({ length: Math.floor(record.time / advance) + 1 }, (_, k) => k * advance);
  return starts.filter((start) => record.time < start + size).map((start) => ({ start, end: start + size }));
};

/** Every window by brute force, straight from the definitions. */
function oracle(records, { windowsOf, size, grace }) {
  const all = withClocks(records);
  const isOpen = (record, { end }) => (windowsOf ? record.clock < end + grace : record.clock <= end + grace);
  const own = windowsOf ?? ((record) => [{ start: record.time - size, end: record.time }]);
  const results = {};
  for (const key of new Set(all.map((record) => record.value.key))) {
    const ofKey = all.filter((record) => record.value.key === key);
    const windows = new Map(ofKey.flatMap((r) => own(r).filter((w) => isOpen(r, w))).map((w) => [w.end, w]));
    for (const window of [...windows.values()].sort((a, b) => a.end - b.end)) {
      const time = windowsOf ? window.end - 1 : window.end;
      const ns = ofKey
        .filter((r) => r.time >= window.start && r.time <= time && isOpen(r, window))
        .map((r) => r.value.n);
      results[key] ??= [];
      results[key].push({
        time,
        value: { window, count: ns.length, sum: ns.reduce((a, b) => a + b), max: Math.max(...ns) },
      });
    }
  }
  return { results, late: all.filter((r) => own(r).some((w) => !isOpen(r, w))).map((r) => r.value.id) };
}

describe.each([
  ['tumbling', tumbling('10ms'), { windowsOf: gridWindows(10, 10) }],
  ['hopping', hopping('12ms', '4ms'), { windowsOf: gridWindows(12, 4) }],
  ['hopping with a hop that does not divide the size', hopping('50ms', '3ms'), { windowsOf: gridWindows(50, 3) }],
  ['sliding', sliding('15ms'), { size: 15 }],
])('%s windows', (_, window, definition) => {
  test('agree with a brute-force oracle, however the run is disturbed', async () => {
    for (let seed = 0; seed < 24; seed++) {
      const [grace, partitions] = [[0, 1, 5][seed % 3], seed % 4 === 0 ? 1 : 3];
      const records = randomRecords(seed, { partitions });
      const got = await disturbedRun({
        topology: topology('windows', (t) => {
          const stats = t
            .source(input)
            .keyBy((v) => v.key)
            .windowedAggregate('stats', { window, grace: `${grace}ms`, fields });
          stats.sink(output);
          stats
            .late()
            .map(({ value }) => value.id)
            .sink(late);
        }),
        inputs: [[input, records]],
        partitions,
        seed,
        collect: async (driver) => ({
          seed,
          results: await byKey(driver, output),
          late: (await driver.values(late)).sort((a, b) => a - b),
          state: await driver.state('stats'),
        }),
      });
      expect(got).toEqual({ seed, state: [], ...oracle(records, { ...definition, grace }) });
    }
  });
});

test.each([
  [[tumbling('5ms'), tumbling('20ms'), hopping('30ms', '10ms')]],
  [[sliding('3ms'), sliding('40ms'), sliding('900ms')]],
])('a list of windows gives what each gives alone, grouped by end', async (windows) => {
  const run = (window) =>
    disturbedRun({
      topology: topology('list', (t) => {
        t.source(input)
          .keyBy((v) => v.key)
          .windowedAggregate('stats', { window, grace: '3ms', fields })
          .sink(output);
      }),
      inputs: [[input, randomRecords(7, { count: 900, partitions: 1, keys: ['a'] })]],
      collect: (driver) => driver.values(output),
    });
  const alone = (await Promise.all(windows.map(run))).flat();
  const ends = [...new Set(alone.map(({ window }) => window.end))].sort((a, b) => a - b);
  expect(await run(windows)).toEqual(ends.map((end) => alone.filter(({ window }) => window.end === end)));
});

test('a sliding window of many pages and blocks agrees with the oracle', async () => {
  const records = randomRecords(3, { count: 1500, partitions: 1, keys: ['a'] });
  const results = await disturbedRun({
    topology: topology('long', (t) => {
      t.source(input)
        .keyBy((v) => v.key)
        .windowedAggregate('stats', { window: sliding('1200ms'), grace: '9ms', fields })
        .sink(output);
    }),
    inputs: [[input, records]],
    collect: (driver) => byKey(driver, output),
  });
  expect(results).toEqual(oracle(records, { size: 1200, grace: 9 }).results);
});

test.each([[tumbling('10ms')], [hopping('12ms', '5ms')], [sliding('9ms')]])(
  'the last update of each window is its final result',
  async (window) => {
    const updates = jsonTopic('updates');
    const [finals, changes] = await disturbedRun({
      topology: topology('updates', (t) => {
        const stats = t
          .source(input)
          .keyBy((v) => v.key)
          .windowedAggregate('stats', { window, grace: '4ms', fields });
        stats.sink(output);
        stats.updates().sink(updates);
      }),
      inputs: [[input, randomRecords(5, { count: 300, partitions: 1 })]],
      collect: (driver) => Promise.all([driver.records(output), driver.records(updates)]),
    });
    const lastOfEach = (records) =>
      Object.fromEntries(records.map(({ key, value }) => [`${key} ${value.window.end}`, value]));
    expect(changes.length).toBeGreaterThan(finals.length);
    expect(lastOfEach(changes)).toEqual(lastOfEach(finals));
  },
);

test('a constant price has a deviation of exactly 0, also after other prices', async () => {
  const driver = await drive(
    topology('flat', (t) => {
      const stats = { mean: mean((price) => price), std: stddev((price) => price) };
      t.source(input)
        .windowedAggregate('stats', { window: sliding('300ms'), fields: stats })
        .sink(output);
    }),
  );
  await driver.send(
    input,
    ...Array.from({ length: 2000 }, (_, i) => at(i, 'a', i < 1000 ? 99_000.01 + i * 7.77 : 99_190.48)),
  );
  await driver.end();
  const settled = (await driver.values(output)).slice(1300);
  expect(new Set(settled.map((stats) => `${stats.mean} ${stats.std}`))).toEqual(new Set(['99190.48 0']));
});
