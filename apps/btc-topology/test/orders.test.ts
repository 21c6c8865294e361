import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { orders } from '../src/orders/pipeline.js';
import { refusal, run, save, toLines } from './support/command.js';
import { drive, iso, T0 } from './support/driver.js';

const channel = 'live_orders_btcusd';
const order = (ms, price, amount = 1, event = 'order_created') => ({
  data: { id: 1, order_type: 0, datetime: '1', microtimestamp: `${T0 + ms}999`, amount, price },
  channel,
  event,
});

test('an event counts until its window has been over for three minutes', async () => {
  const { driver, send, values, late } = await drive(orders);
  await send(order(0, 10, 2), order(239_999, 1), order(59_999, 30), order(240_000, 1), order(1, 1000));
  expect(await values('btc-orders-1m')).toEqual([
    { channel, window_start: iso(T0), window_end: iso(T0 + 60_000), count: 2, avg_price: 20, sales_total: 50 },
  ]);
  await driver.end();
  expect(late('totals')).toBe(1);
});

test.each([
  [false, { count: 3, avg_price: 333_333_337, sales_total: 1_000_000_011 }, /^2 market orders.*They count/],
  [true, { count: 1, avg_price: 12, sales_total: 12 }, /^2 market orders.*left out/],
])('market orders, with --skip-market-orders %s', async (skipMarketOrders, totals, summaryLine) => {
  const { driver, send, values, summary } = await drive(orders, { flags: { skipMarketOrders } });
  await send(order(0, 12), order(1, 0), order(2, 999_999_999));
  await driver.end();
  expect(await values('btc-orders-1m')).toMatchObject([totals]);
  expect(summary()).toEqual([expect.stringMatching(summaryLine)]);
});

test('frames may be wrapped, control frames are skipped, and a bad one is set aside', async () => {
  const frames = [
    { event: 'bts:subscription_succeeded', channel, data: {} },
    order(0, 10, 0.5),
    { value: JSON.stringify(order(1, 20, 2, 'order_deleted')) },
    { value: JSON.stringify({ event: 'bts:request_reconnect', channel: '', data: '' }) },
    order(2, null),
  ];
  const input = save('frames.jsonl', toLines(frames));
  const result = await run('orders', input, ['--format', 'csv']);
  expect(result.topic('rejected')).toMatchObject([{ file: input, line: 5, reason: expect.stringMatching(/"price"/) }]);
  expect(result.files('btc-orders-1m').map(({ path }) => readFileSync(path, 'utf8'))).toEqual([
    `channel,window_start,window_end,count,avg_price,sales_total\n${channel},${iso(T0)},${iso(T0 + 60_000)},2,15,45\n`,
  ]);
  expect(await refusal('orders', input, ['--events', 'created'])).toMatch(/--events can name order_created/);
});
