import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { nodeProcess, until } from '../../../../test/support/connectors.js';
import { localService, send } from '../../../../test/support/local-service.js';

const order = {
  data: { id: 1, order_type: 0, datetime: '1700000000', microtimestamp: '1700000000000001', amount: 2, price: 3 },
  channel: 'live_orders_btcusd',
  event: 'order_created',
};
const bar = { T: 'b', S: 'AAPL', t: '2024-07-01T13:30:00Z', o: 10, h: 12, l: 9, c: 11, v: 100 };
const greeting = [
  { T: 'success', msg: 'connected' },
  { T: 'success', msg: 'authenticated' },
  { T: 'subscription' },
].map((message) => [message]);

let dataDir: string;
beforeEach(() => {
  dataDir = mkdtempSync(join(tmpdir(), 'millrace-feeds-'));
});
afterEach(() => rmSync(dataDir, { recursive: true, force: true, maxRetries: 3 }));

function app(args: string[], env = {}) {
  const keys = { APCA_API_KEY_ID: 'key', APCA_API_SECRET_KEY: 'secret', COINGECKO_API_KEY: '', COINGECKO_PLAN: '' };
  return nodeProcess(['apps/btc-topology', ...args, '--data-dir', dataDir], { MILLRACE_PORT: '0', ...keys, ...env });
}

function flagsFor(source: string, { url, socketUrl }) {
  const stream = source === 'coingecko' ? [] : ['--stream-url', socketUrl];
  return [
    '--source',
    source,
    ...stream,
    ...(source === 'bitstamp' ? [] : ['--rest-url', url]),
    '--commit-interval',
    '20ms',
  ];
}

test.each([
  ['orders', 'bitstamp', 'btc-orders', [order], order],
  [
    'stocks',
    'alpaca',
    'alpaca_trends',
    [...greeting, [bar]],
    { symbol: 'AAPL', close: 11, vwap: null, direction: 'up' },
  ],
  ['crypto', 'coingecko', 'crypto_market_data', [], { coin: 'bitcoin', price: 5, change_24h: null }],
])('start %s --source %s fills %s', async (pipeline, source, topic, frames, value) => {
  const service = await localService({
    socket: (socket) => send(socket, ...frames),
    http: () => ({ body: { bitcoin: { usd: 5 } } }),
  });
  const running = app(['start', pipeline, ...flagsFor(source, service)]);
  await until(() => service.connections.length + service.requests.length > 0);
  const tail = app(['tail', topic, pipeline, '--from-beginning']);
  await until(() => tail.stdout().endsWith('\n'));
  expect(JSON.parse(tail.stdout().split('\n')[0]!)).toMatchObject(value);
  tail.kill('SIGKILL');
  running.kill('SIGTERM');
  expect(await running.ended).toBe(0);
  expect(running.output()).not.toMatch(/set aside|dead letter/i);
});

test.each([
  ['btc', 'binance', {}, /does not serve this region/],
  ['stocks', 'alpaca', { APCA_API_KEY_ID: '' }, /Set APCA_API_KEY_ID/],
])('start %s --source %s ends with what to do when it is refused', async (pipeline, source, env, advice) => {
  const service = await localService({ upgrade: () => ({ status: 451 }) });
  const running = app(['start', pipeline, ...flagsFor(source, service)], env);
  expect(await running.ended).toBeGreaterThan(0);
  expect(running.output()).toMatch(advice);
});
