import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { WebSocket } from 'ws';
import { describeInBrowser, overflows, sees } from '../../../test/support/browser.js';
import { until } from '../../../test/support/connectors.js';
import { shortDollars } from '../src/dashboards/figures.js';
import { save, start, toLines } from './support/command.js';
import { T0 } from './support/driver.js';

const at = (seconds) => new Date(T0 + seconds * 1000).toISOString();
const CARDS = '.cards strong';
const legendOf = (title) => `section[aria-label="${title}"] .legend li:not(.when)`;

/** Starts a pipeline on a file, to which `add` writes more. */
async function follow(pipeline, name, content) {
  const file = save(name, content);
  const launch = async (port) => {
    const process = start(pipeline, ['--source', file, '--port', port, '--log-format', 'json']);
    await process.shows(/console is at [^"]+"/);
    return { process, url: /console is at ([^"]+)/.exec(process.output())[1] };
  };
  const { process, url } = await launch('0');
  const restart = async (page, more) => {
    await process.stop();
    await sees(page, '[role=status]', ['disconnected']);
    appendFileSync(file, more);
    await launch(new URL(url).port);
  };
  return { url, add: (more) => appendFileSync(file, more), restart };
}

test.each([
  [103_912, '$103.9K'],
  [45_678_000_000, '$45.68B'],
  [999.994, '$999.99'],
  [999.996, '$1.0K'],
  [999_940, '$999.9K'],
  [999_960, '$1.00M'],
  [2.5e12, '$2.50T'],
  [null, '–'],
])('%p is shown as %s', (value, text) => expect(shortDollars(value)).toBe(text));

describeInBrowser('the dashboards in Chromium', (open) => {
  const onPhone = (url) => open(url, { viewport: { width: 375, height: 700 } });

  test('btc', async () => {
    const ticks = (...pairs) =>
      toLines(pairs.map(([seconds, price]) => ({ symbol: 'BTCUSDT', price, timestamp: at(seconds) })));
    const { url, add, restart } = await follow('btc', 'ticks.jsonl', ticks([0, 100], [10, 102], [20, 104]));
    const page = await onPhone(url);
    await sees(page, CARDS, ['$104.00', '–', '–', '–']);
    add(ticks([45, 110]));
    await sees(page, CARDS, ['$110.00', '$102.00', '$2.00', '1.00']);
    await sees(page, legendOf('Price'), ['Price $110.00', 'Mean, 30s $102.00', '± 1 deviation $100.00 to $104.00']);
    await restart(page, ticks([200, 90]));
    await page.getByRole('link', { name: '1m', exact: true }).click();
    await sees(page, CARDS, ['$90.00', '$104.00', '$4.32', '1.39']);
    await page.getByRole('slider', { name: /^Time to the next/ }).press('Home');
    await sees(page, legendOf('Time to the next higher and lower price'), ['Higher 10 s', 'Lower 20 s']);
    expect(await overflows(page)).toBe(false);
  }, 180_000);

  test('taxi', async () => {
    const trips = (count, clock, longitude = -74.011, latitude = 40.7208) =>
      toLines(Array(count).fill({ color: 'yellow', dropoff_datetime: `2015-12-01T${clock}:00`, longitude, latitude }));
    const elsewhere = (clock) => trips(1, clock, -73.9, 40.8);
    const { url, add } = await follow(
      'taxi',
      'trips.jsonl',
      trips(3, '08:41') + trips(12, '08:51') + elsewhere('08:59'),
    );
    const page = await onPhone(url);
    await sees(page, CARDS, ['16', '16', '0']);
    add(elsewhere('09:30'));
    await sees(page, legendOf('Drop-offs by the hour'), ['Drop-offs 16']);
    await sees(page, legendOf('Arrivals at Citigroup'), ['Arrivals 15']);
    await sees(page, 'tbody tr', ['2015-12-01 08:50 Citigroup 3 → 12']);
    const { panels } = await (await fetch(`${url}/api/v1/dashboard`)).json();
    expect(panels.find(({ title }) => /Citigroup/.test(title)).marks).toEqual([
      { time: Date.UTC(2015, 11, 1, 8, 50), label: '3 → 12' },
    ]);
    expect(await overflows(page)).toBe(false);
  }, 180_000);

  test('orders', async () => {
    const order = (seconds, amount, price) => ({
      data: { id: seconds, order_type: 0, microtimestamp: `${T0 + seconds * 1000}000`, amount, price },
      channel: 'live_orders_btcusd',
      event: 'order_created',
    });
    const { url, add } = await follow(
      'orders',
      'orders.jsonl',
      toLines([order(1, 2, 100), order(2, 10, 300), order(250, 1, 50)]),
    );
    const page = await onPhone(url);
    await sees(page, CARDS, ['2', '$200.00', '$3.2K']);
    add(toLines([order(600, 1, 1)]));
    await sees(page, '.legend li:not(.when)', ['Mean price $50.00', 'Events 1', 'Amount × price $50.00']);
    expect(await overflows(page)).toBe(false);
  }, 180_000);

  test('stocks', async () => {
    const bars = (symbol, first, closes) =>
      closes
        .map((close, n) => `${symbol},${at(60 * (first + n))},11,20,1,${close},${100 * (first + n + 1)}\n`)
        .join('');
    const csv = `symbol,timestamp,open,high,low,close,volume\n${bars('AAPL', 0, [10, 14, 14, 14, 13])}${bars('MSFT', 0, [10, 10, 10, 10, 15])}`;
    const { url, add } = await follow('stocks', 'bars.csv', csv);
    const page = await onPhone(url);
    await sees(page, '.cards :is(strong, .pill)', ['$13.00', 'BULLISH', '$11.00', 'BEARISH']);
    await sees(page, '.legend b', ['$13.00', '$10.00 to $14.00', '$4.00', '80%', '$1.73', '300']);
    await page.getByRole('link', { name: 'MSFT' }).click();
    await sees(page, legendOf('Buy pressure'), ['MSFT 20%']);
    add(bars('MSFT', 5, Array(20).fill(15)));
    await sees(page, legendOf('Relative strength'), ['RSI 14 100']);
    await sees(page, 'tbody tr:last-child', ['2025-01-01 12:05 NEUTRAL BEARISH']);
    expect(await overflows(page)).toBe(false);
  }, 180_000);

  test('crypto, with /ws and /ingest', async () => {
    const quote = (coin, seconds, price, change_24h, volume_24h) => ({
      coin,
      price,
      change_24h,
      volume_24h,
      market_cap: price,
      timestamp: at(seconds),
    });
    const first = [
      ...Array.from({ length: 25 }, (_, n) => quote('bitcoin', 30 * n, 103_876 + n, 6, 45e9)),
      quote('ripple', 720, 2.5, -3, 68e7),
    ];
    const { url, add } = await follow('crypto', 'quotes.jsonl', toLines(first));
    const page = await onPhone(url);
    await sees(page, '[aria-label=Market] strong', ['$45.68B', '+1.50%', '1', '1', '0', '1']);
    await sees(page, '[aria-label=Coins] li', [
      'BTC · bitcoin $103.9K +6.00% · volume $45.00B 🚀 Surging Volatile',
      'XRP · ripple $2.50 -3.00% · volume $680.00M 📉 Falling Moving',
    ]);
    await page.getByRole('img', { name: 'The last 20 values' }).waitFor();
    expect(await overflows(page)).toBe(false);

    const socket = new WebSocket(`${url.replace('http', 'ws')}/ws`).on('error', () => {});
    const messages = [];
    socket.on('message', (data) => messages.push(JSON.parse(data)));
    await once(socket, 'message');
    add(toLines([quote('ripple', 725, 3.5, 3, 1)]));
    await sees(page, '[aria-label=Coins] strong', ['$103.9K', '$3.00']);
    await until(() => messages.length === 2);
    const ingest = (body) => fetch(`${url}/ingest`, { method: 'POST', body: JSON.stringify(body) });
    expect((await ingest({ data: 'none' })).status).toBe(400);
    expect(await (await ingest({ data: [{ coin: 'a' }, { coin: 'b' }] })).json()).toEqual({ count: 2 });
    await until(() => messages.length === 3);
    socket.close();
    expect(messages).toMatchObject([
      {
        type: 'aqi_update',
        data: [
          { coin_id: 'BTC', price: 103_900, trend: '🚀 Surging' },
          { coin_id: 'XRP', price: 2.5 },
        ],
      },
      { type: 'aqi_update', data: [{ coin_id: 'BTC' }, { coin_id: 'XRP', price: 3, change_24h: 0 }] },
      { type: 'aqi_update', data: [{ coin: 'a' }, { coin: 'b' }] },
    ]);
  }, 180_000);
});
