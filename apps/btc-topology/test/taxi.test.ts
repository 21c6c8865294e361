import { expect, test } from '@jest/globals';
import { describeWith, runPython } from '../../../test/support/servers.js';
import { taxi } from '../src/taxi/pipeline.js';
import { readPlaces } from '../src/taxi/places.js';
import { refusal, run, save, scratch } from './support/command.js';
import { drive } from './support/driver.js';

const CITIGROUP = { longitude: -74.011, latitude: 40.7209 };
const GOLDMAN = { longitude: -74.0141, latitude: 40.7146 };

const trips = (count, time, place = CITIGROUP) =>
  Array(count).fill({ color: 'yellow', dropoff_datetime: time.length > 5 ? time : `2015-12-01T${time}:00`, ...place });
const yellow = (time, x, y) =>
  `yellow,2,2015-12-01 00:00:00,${time},1,1.5,-73.9,40.7,1,N,${x},${y},1,9,0,0,0,0,0.3,9.3\n`;
const green = (time, x, y) =>
  `green,2,2015-12-01 00:00:00,${time},N,1,-73.9,40.7,${x},${y},1,1.5,9,0,0,0,0,,0.3,9.3,1,1\n`;

test('a trend has ten arrivals and twice those of the window just before, at the same place', async () => {
  const { driver, send, values } = await drive(taxi);
  await send(
    ...trips(9, '08:00'),
    ...trips(17, '08:10'),
    ...trips(34, '08:29'),
    ...trips(50, '08:30', GOLDMAN),
    ...trips(10, '08:40'),
  );
  await driver.end();
  const trends = (await values('taxi-trends')).map((trend) => Object.values(trend).join(' '));
  expect(trends).toEqual([
    'citigroup 2015-12-01T08:20:00 2015-12-01T08:30:00 34 17',
    'goldman 2015-12-01T08:30:00 2015-12-01T08:40:00 50 0',
    'citigroup 2015-12-01T08:40:00 2015-12-01T08:50:00 10 0',
  ]);
});

test('a drop-off in the bounding box but outside the polygon is no arrival', async () => {
  const { driver, send, values } = await drive(taxi);
  await send(...trips(1, '08:00', { longitude: -74.0144, latitude: 40.7152 }), ...trips(1, '08:00', GOLDMAN));
  await driver.end();
  expect(await values('taxi-hq-hourly')).toMatchObject([{ headquarter: 'goldman', count: 1 }]);
});

test.each([1, 3])('rows dated years off make no others late (%i partitions)', async (partitions) => {
  const { driver, send, values, late } = await drive(taxi, { partitions });
  const [future, past] = ['2019-06-01T10:00:00', '2008-12-31T23:00:00'];
  await send(...trips(1, future), ...trips(12, '08:00'), ...trips(3, future), ...trips(5, '08:20'), ...trips(2, past));
  await send(...trips(11, '08:30'), ...trips(1, '09:06'));
  expect(await values('taxi-hourly')).toMatchObject([{ window_start: '2015-12-01T08:00:00', count: 28 }]);
  expect(await values('taxi-trends')).toMatchObject([{ current_value: 12 }, { current_value: 11, prev_value: 5 }]);
  expect(late('hourly')).toBe(2);
  await driver.end();
  expect((await values('taxi-hourly')).map(({ count }) => count)).toEqual([28, 1, 4]);
  expect((await values('taxi-color-counts')).at(-1)).toEqual({ color: 'yellow', count: 35 });
});

test('--places takes polygons with holes, and bad rows are set aside', async () => {
  const square = (from, to) => [
    [from, from],
    [to, from],
    [to, to],
    [from, to],
    [from, from],
  ];
  const geometry = { type: 'MultiPolygon', coordinates: [[square(1, 5), square(2, 3)], [square(7, 8)]] };
  const places = save('places.geojson', JSON.stringify({ type: 'Feature', properties: { name: 'park' }, geometry }));
  // This hour does not exist in New York.
  const time = '2015-03-08 02:30:00';
  const rows = [yellow(time, 4, 4), green(time, 7.5, 7.5), yellow(time, 2.5, 2.5), yellow(time, '', '')];
  const bad = [yellow('soon', 4, 4), 'blue,1,2,3\n', `yellow,2,${time},${time},1\n`];
  const flags = ['--places', places, '--min-arrivals', '2'];
  const result = await run('taxi', save('trips.csv', [...rows, ...bad].join('')), flags, {
    env: { TZ: 'America/New_York' },
  });
  const hour = { window_start: '2015-03-08T02:00:00', window_end: '2015-03-08T03:00:00' };
  expect(result.topic('taxi-hourly')).toEqual([{ ...hour, count: 4 }]);
  expect(result.topic('taxi-hq-hourly')).toEqual([{ headquarter: 'park', ...hour, count: 2 }]);
  expect(result.stdout).toContain('The number of arrivals to park has doubled from 0 to 2 at 2015-03-08T02:30:00!');
  expect(result.topic('rejected').map(({ line, reason }) => `${line} ${reason}`)).toEqual(
    [/^5 .*soon/, /^6 .*"yellow" or "green"/, /^7 .*5 columns/].map((pattern) => expect.stringMatching(pattern)),
  );
  const point = save('point.json', JSON.stringify({ type: 'Feature', id: 1, geometry: { type: 'Point' } }));
  expect(await refusal('taxi', scratch('trips.csv'), ['--places', point])).toMatch(
    /--places .*Polygon or MultiPolygon/,
  );
});

test('places in a code page are refused, not misread', () => {
  const path = save('places.json', Buffer.from('{"type":"Feature","properties":{"name":"Café"}}', 'latin1'));
  expect(() => readPlaces(path)).toThrow(/not valid for encoding utf-8/);
});

test('a date that could have the day first is not guessed', async () => {
  const path = save('trips.csv', yellow('01/12/2015 08:50', 1, 1));
  expect(await refusal('taxi', path)).toContain('--date-order');
  const result = await run('taxi', path, ['--date-order', 'dmy']);
  expect(result.topic('taxi-hourly')).toMatchObject([{ window_start: '2015-12-01T08:00:00' }]);
});

describeWith(['python'], "TLC's Parquet files", () => {
  test('give hourly counts of an unsorted month, and say why there is no more', async () => {
    const script = `
import sys, datetime as d, pyarrow as pa, pyarrow.parquet as pq
times = [d.datetime(2024, 1, 1) + d.timedelta(minutes=(i * 7919) % 44640) for i in range(44640)]
times[5:5] = [d.datetime(2025, 3, 23, 20, 42)] * 12 + [d.datetime(2002, 12, 31, 23, 5)]
pq.write_table(pa.table({
    'VendorID': pa.array([1] * len(times), pa.int32()),
    'tpep_pickup_datetime': pa.array([t - d.timedelta(minutes=90) for t in times], pa.timestamp('us')),
    'tpep_dropoff_datetime': pa.array(times, pa.timestamp('us')),
    'DOLocationID': pa.array([13] * len(times), pa.int32()),
}), sys.argv[1], compression='zstd', row_group_size=10000)`;
    await runPython(['-c', script, scratch('yellow_tripdata_2024-01.parquet')]);
    const result = await run('taxi', scratch('yellow_tripdata_2024-01.parquet'), [], { env: { TZ: 'Asia/Tokyo' } });
    const hours = result.topic('taxi-hourly');
    expect(hours.map(({ count }) => count)).toEqual([1, ...Array(744).fill(60), 12]);
    expect(hours[1].window_start).toBe('2024-01-01T00:00:00');
    expect(result.stdout).toMatch(/late 0, rejected 0.*2024-01.parquet has no drop-off coordinates/s);
  }, 180_000);
});
