import { expect, jest, test } from '@jest/globals';
import { localService, send } from '../../../test/support/local-service.js';
import { start } from './support/command.js';
import { iso } from './support/driver.js';

jest.setTimeout(120_000);

test('btc reads trades, and the last window closes when they stop', async () => {
  const T = Math.floor(Date.now() / 1000) * 1000;
  const trade = (a, p) => ({
    stream: 'ethusdt@aggTrade',
    data: { e: 'aggTrade', s: 'ETHUSDT', a, p, q: '1', f: a, l: a, T },
  });
  const binance = await localService({
    http: () => ({ body: [{ symbol: 'ETHUSDT', price: '1' }] }),
    socket: (socket) => send(socket, trade(1, '10'), trade(2, '30')),
  });
  const urls = ['--stream-url', binance.socketUrl, '--rest-url', binance.url];
  const flags = [
    '--source',
    'binance',
    '--symbols',
    'ethusdt',
    '--windows',
    '1s',
    '--grace',
    '0s',
    '--idle-timeout',
    '300ms',
  ];
  await start('btc', [...flags, ...urls]).shows(/ETHUSDT {2}1s 20.00 ±14.14/);
});

test('btc polls the ticker', async () => {
  const binance = await localService({ http: () => ({ body: { symbol: 'BTCUSDT', price: '99190.48' } }) });
  await start('btc', ['--source', 'binance-ticker', '--rest-url', binance.url]).shows(/BTCUSDT {2}99,190.48/);
});

test('stocks backfills from Alpaca with the keys in the environment', async () => {
  const t = iso(Math.floor(Date.now() / 60_000 - 30) * 60_000);
  const alpaca = await localService({
    http: () => ({
      body: { bars: { AAPL: [{ t, o: 100, h: 102, l: 99, c: 101, v: 5, vw: 100 }] }, next_page_token: null },
    }),
    socket(socket) {
      send(socket, [{ T: 'success', msg: 'connected' }]);
      socket.on('message', (text) => {
        const { action, ...lists } = JSON.parse(text);
        send(socket, [action === 'auth' ? { T: 'success', msg: 'authenticated' } : { T: 'subscription', ...lists }]);
      });
    },
  });
  const flags = [
    '--source',
    'alpaca',
    '--symbols',
    'AAPL',
    '--since',
    '1h',
    '--stream-url',
    alpaca.socketUrl,
    '--rest-url',
    alpaca.url,
  ];
  await start('stocks', flags, { APCA_API_KEY_ID: 'id', APCA_API_SECRET_KEY: 'secret' }).shows(
    /AAPL {2}101.00 {2}1.00 %/,
  );
  expect(alpaca.requests[0].headers['apca-api-key-id']).toBe('id');
});

test('crypto takes its key and plan from the environment', async () => {
  const coingecko = await localService({ http: () => ({ body: { solana: { usd: 200, usd_24h_change: -6 } } }) });
  const flags = ['--source', 'coingecko', '--coins', 'solana', '--rest-url', coingecko.url];
  await start('crypto', flags, { COINGECKO_API_KEY: 'key', COINGECKO_PLAN: 'pro' }).shows(
    /SOL +200.00 +-6.00 % {2}💥 Crashing {2}Volatile/,
  );
  expect(coingecko.requests[0].headers['x-cg-pro-api-key']).toBe('key');
});
