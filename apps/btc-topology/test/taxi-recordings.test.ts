import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { expect, jest } from '@jest/globals';
import { seeded } from '../../../test/support/seeded.js';
import { refusal, run, save, scratch } from './support/command.js';
import { byKey } from './support/compare.js';
import { recordedLines, recordedPath, recordedTest } from './support/recordings.js';

jest.setTimeout(240_000);

const clock = (minutes) => new Date(Date.UTC(2015, 11, 1, 0, minutes)).toISOString().slice(0, 19);
const span = (from, minutes) => ({ window_start: clock(from), window_end: clock(from + minutes) });
const csvOf = (result, name) => result.files(name).map(({ folder, path }) => [folder, readFileSync(path, 'utf8')]);

function expectTheDay(result) {
  const { rows, dropoffs_per_hour, headquarters } = JSON.parse(recordedLines('taxi/expected.json').join(''));
  const places = Object.entries(headquarters).sort();
  expect(result.stdout).toMatch(/read 417,740, late 0, rejected 0/);
  expect(Object.fromEntries(result.topic('taxi-color-counts').map(({ color, count }) => [color, count]))).toEqual(rows);
  expect(result.topic('taxi-hourly')).toEqual(
    dropoffs_per_hour.map((count, hour) => ({ ...span(hour * 60, 60), count })),
  );
  expect(byKey(result.topic('taxi-hq-hourly'))).toEqual(
    places.flatMap(([headquarter, { per_hour }]) =>
      per_hour.flatMap((count, hour) => (count > 0 ? [{ headquarter, ...span(hour * 60, 60), count }] : [])),
    ),
  );
  expect(result.topic('taxi-trends')).toEqual(
    places.flatMap(([headquarter, { alerts }]) =>
      alerts.map((alert) => ({
        headquarter,
        ...span(alert.window_end_ms_of_day / 60_000 - 10, 10),
        current_value: alert.current,
        prev_value: alert.previous,
      })),
    ),
  );
  expect(result.stdout).toContain(
    'The number of arrivals to Citigroup has doubled from 3 to 12 at 2015-12-01T08:50:00!\n',
  );
  expect(Object.fromEntries(csvOf(result, 'hourly'))).toEqual(
    Object.fromEntries(
      dropoffs_per_hour.map((count, hour) => [`2015-12-01/output-${(hour + 1) * 360_000}`, `count\n${count}\n`]),
    ),
  );
  expect(csvOf(result, 'trends')[0]).toEqual([
    '2015-12-01/output-3240000',
    'headquarter,current_value,timestamp,prev_value\ncitigroup,12,2015-12-01T08:50:00,3\n',
  ]);
}

recordedTest('the day, as an archive', async () => {
  expectTheDay(await run('taxi', recordedPath('taxi/taxi-data.tar.gz'), [], { env: { TZ: 'America/New_York' } }));
});

recordedTest('the day, as a folder and with its rows shuffled', async () => {
  execFileSync('tar', ['xzf', recordedPath('taxi/taxi-data.tar.gz'), '-C', scratch('')]);
  expectTheDay(await run('taxi', scratch('taxi-data'), [], { env: { TZ: 'Asia/Kathmandu' } }));

  const rows = readdirSync(scratch('taxi-data')).flatMap((name) =>
    readFileSync(scratch(`taxi-data/${name}`), 'utf8')
      .split('\n')
      .filter(Boolean),
  );
  const random = seeded(1);
  for (let at = rows.length - 1; at > 0; at--) {
    const other = random.int(at + 1);
    [rows[at], rows[other]] = [rows[other], rows[at]];
  }
  expectTheDay(await run('taxi', save('shuffled.csv', rows.join('\n')), [], { env: { TZ: 'Pacific/Chatham' } }));
});

recordedTest.each([
  ['green_tripdata_2015-12', 'green', 2, true],
  ['green_tripdata_2016-07', 'green', 2, false],
  ['opendata-2017-yellow', 'yellow', 3, false],
  ['yellow_tripdata_2009-01', 'yellow', 2, true],
  ['yellow_tripdata_2014-01', 'yellow', 2, true],
  ['yellow_tripdata_2015-12', 'yellow', 2, true],
  ['yellow_tripdata_2016-07', 'yellow', 2, false],
  ['yellow_tripdata_2019-01', 'yellow', 2, false],
])("TLC's layout of %s", async (name, color, timeColumn, hasCoordinates) => {
  const path = `taxi/layouts/${name}.head.csv`;
  const rows = recordedLines(path)
    .slice(1)
    .filter((line) => line.trim());
  const hours = new Map();
  for (const row of rows) {
    const hour = `${new Date(`${row.split(',')[timeColumn]} UTC`).toISOString().slice(0, 13)}:00:00`;
    hours.set(hour, (hours.get(hour) ?? 0) + 1);
  }
  const result = await run('taxi', recordedPath(path));
  expect(result.topic('taxi-color-counts')).toEqual([{ color, count: rows.length }]);
  expect(result.topic('taxi-hourly').map(({ window_start, count }) => [window_start, count])).toEqual(
    [...hours].sort(),
  );
  expect(result.stdout.includes('no drop-off coordinates')).toBe(!hasCoordinates);
});

recordedTest('a for-hire file of 2015 has only pick-ups, which count when asked for', async () => {
  const path = 'taxi/layouts/fhv_tripdata_2015-12.head.csv';
  expect(await refusal('taxi', recordedPath(path))).toMatch(/no drop-off times.*--time-column "Pickup_date"/);
  const result = await run('taxi', recordedPath(path), ['--time-column', 'Pickup_date']);
  expect(result.topic('taxi-color-counts')).toEqual([{ color: 'fhv', count: recordedLines(path).length - 1 }]);
});
