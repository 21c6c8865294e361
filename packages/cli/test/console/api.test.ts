import { expect, test } from '@jest/globals';
import { minutesOf, START, salesOf, until, useFolder } from '../harness.js';
import { ask, everyPage, keysAndValues, served, totalsOf, untilCounted } from './tools.js';

useFolder();

const SALES = salesOf(100, 1000);
const iso = (time) => new Date(time).toISOString();

async function filled(sales = SALES) {
  const app = await served();
  await app.write(sales);
  await untilCounted(app.url, sales.length);
  return { ...app, api: `${app.url}/api/v1` };
}

test('stores are read by key, range and window, in pages of any size', async () => {
  const { api } = await filled();
  const totals = totalsOf(SALES);
  const read = async (query) => keysAndValues(await everyPage(`${api}/stores/${query}`));
  for (const limit of [1, 3, 7, 1000]) expect(await read(`totals?limit=${limit}`)).toEqual(totals);
  expect(await read('totals?key=shop+4')).toEqual(totals.filter(({ key }) => key === 'shop 4'));
  expect(await read('totals?key=shop')).toEqual([]);
  expect(await read('totals?prefix=shop+1&limit=2')).toEqual(totals.filter(({ key }) => key.startsWith('shop 1')));
  expect((await read('totals?from=shop+10&to=shop+3')).map(({ key }) => key)).toEqual(['shop 10', 'shop 12', 'shop 3']);

  await until(async () => (await read('prices?limit=1000')).length === 100);
  expect(await read('prices?key=37')).toEqual([{ key: 37, value: { n: 1 } }]);

  const minutes = minutesOf(SALES)
    .map(({ shop, start, n, cents }) => ({
      key: shop,
      window: { start: iso(start), end: iso(start + 60_000) },
      value: { n, cents },
    }))
    .sort((a, b) => (a.key === b.key ? 0 : a.key < b.key ? -1 : 1));
  await until(async () => (await read('minutes?limit=1000')).reduce((sum, { value }) => sum + value.n, 0) === 100);
  expect(await everyPage(`${api}/stores/minutes?limit=3`)).toEqual(minutes);
  const second = minutes.filter(({ window }) => window.start === iso(START + 60_000));
  expect(await everyPage(`${api}/stores/minutes?limit=2&since=${iso(START + 1)}`)).toEqual(second);
  expect(await everyPage(`${api}/stores/minutes?key=shop+0&until=${START}`)).toEqual([minutes[0]]);
});

test('a row that changes between two pages is not shown twice', async () => {
  const app = await filled();
  const { entries, next } = (await ask(`${app.api}/stores/totals?limit=1`)).json;
  await app.write([0, 1, 2].map(() => ({ shop: entries[0].key, cents: 1, at: START + 110_000 })));
  await untilCounted(app.url, 103);
  expect((await ask(`${app.api}/stores/totals?limit=1&cursor=${next}`)).json.entries[0].key).toBe('shop 1');
});

test('a query that cannot be answered says why', async () => {
  const { url } = await served();
  for (const [path, status, code, message] of [
    ['stores/nothing', 404, 'NOT_FOUND', /It has totals, prices, minutes/],
    ['stores/totals?limit=1001', 400, 'LIMIT_EXCEEDED', /from 1 to 1000/],
    ['topics/sales?limit=1001', 400, 'LIMIT_EXCEEDED', /from 1 to 1000/],
    ['stores/totals?limit=ten', 400, 'INVALID_OPTION', /from 1 to 1000/],
    ['stores/totals?cursor=abc', 400, 'INVALID_OPTION', /cursor/],
    ['topics/sales?cursor=abc', 400, 'INVALID_OPTION', /cursor/],
    ['stores/totals?since=yesterday', 400, 'INVALID_OPTION', /"since"/],
    ['stores/totals?key=a&prefix=b', 400, 'INVALID_OPTION', /either/],
    ['stores/totals?kye=a', 400, 'INVALID_OPTION', /no parameter "kye"/],
    ['topics/shops-totals-changelog', 404, 'NOT_FOUND', /neither reads nor writes/],
    ['nothing', 404, 'NOT_FOUND', /no such route/],
  ]) {
    const answer = await ask(`${url}/api/v1/${path}`);
    expect([path, answer.status, answer.json]).toEqual([
      path,
      status,
      { error: { code, message: expect.stringMatching(message) } },
    ]);
  }
});

test('topics and dead letters are paged newest first, with every digit and at a bounded size', async () => {
  const app = await filled();
  expect((await everyPage(`${app.api}/topics/sales?limit=7`)).map(({ value }) => value)).toEqual(SALES.toReversed());

  await app.write(['{"id":1234567890123456789}', 'not json', `"${'x'.repeat(20_000)}"`]);
  await until(async () => (await everyPage(`${app.api}/dead-letters?limit=2`)).length === 3);
  const { text, json } = await ask(`${app.api}/dead-letters`);
  const [, second, third] = json.entries.toSorted((a, b) => a.origin.partition - b.origin.partition);
  expect(text).toContain('"value":{"id":1234567890123456789}');
  expect(second).toMatchObject({
    code: 'BAD_RECORD',
    step: 'sales',
    value: 'not json',
    origin: { topic: 'sales', offset: 33 },
  });
  expect([third.truncated, third.value.length]).toEqual([true, 16_384]);
});

test('a history keeps the last of each stretch, in order of time, and nothing that the topology would refuse', async () => {
  const app = await served();
  const sale = (seconds, cents) => ({ shop: 'a', cents, at: START + seconds * 1000 });
  const points = async () => (await ask(`${app.url}/api/v1/dashboard`)).json.panels[1].series[0].points;
  await app.write([sale(1, 1), sale(4, 4), sale(2, 2)]);
  await until(async () => (await points()).length === 3);
  await app.write([{ ...sale(0, 9), at: Date.now() + 864e5 }, '{', sale(3, 3), sale(4.5, 5)]);
  await until(async () => (await points()).some(([, cents]) => cents === 5));
  expect(await points()).toEqual([2, 3, 4.5].map((seconds) => [START + seconds * 1000, Math.ceil(seconds)]));
});

test('metrics and the health routes tell the state', async () => {
  const { url, stop } = await filled();
  const { text, headers } = await ask(`${url}/metrics`);
  expect(headers['content-type']).toMatch(/^text\/plain; version=0.0.4/);
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      '# TYPE millrace_records_received_total counter',
      'millrace_records_received_total{step="sales",app="shops"} 100',
      'millrace_lag_offsets{topic="sales",partition="2",app="shops"} 0',
      `millrace_event_time_seconds{task="sales/0",app="shops"} ${START / 1000 + 99}`,
      'millrace_ready{app="shops"} 1',
    ]),
  );
  expect(await ask(`${url}/readyz`)).toMatchObject({ status: 200, json: { state: 'running' } });
  await stop();
  await expect(ask(`${url}/healthz`)).rejects.toMatchObject({ code: 'ECONNREFUSED' });
});
