import { expect, test } from '@jest/globals';
import { barOfMessage, trendOfBar } from '../../src/feeds/alpaca-bar.js';
import { tickOfFrame } from '../../src/feeds/binance-tick.js';
import { orderOfFrame, timeOfOrder } from '../../src/feeds/bitstamp-order.js';
import { quotesOfReply } from '../../src/feeds/coingecko-quote.js';

const trade = { e: 'trade', E: 1_700_000_000_999, s: 'BTCUSDT', p: '100.50000000', T: 1_700_000_000_123 };
const order = {
  event: 'order_created',
  channel: 'c',
  data: { id: 1, microtimestamp: '1700000000123999', amount: 2, price: 0 },
};
const bar = { T: 'b', S: 'AAPL', t: '2024-07-01T09:30:00-04:00', o: 200, h: 203, l: 199, c: 201, v: 10 };

test.each([trade, { stream: 'btcusdt@trade', data: trade }, { ...trade, T: 1_700_000_000_123_999 }])(
  "a Binance frame's tick has the trade's time",
  (frame) =>
    expect(tickOfFrame(frame)).toEqual({ symbol: 'BTCUSDT', price: 100.5, timestamp: '2023-11-14T22:13:20.123Z' }),
);

test.each([order, { value: JSON.stringify(order) }])('a Bitstamp frame is kept whole', (frame) => {
  expect(orderOfFrame(frame)).toEqual(order);
  expect(timeOfOrder(orderOfFrame(frame)!)).toBe(1_700_000_000_123);
});

test('control frames give nothing', () => {
  expect(tickOfFrame({ result: null, id: 1 })).toBeUndefined();
  expect(tickOfFrame({ stream: '!serverShutdown', data: { e: 'serverShutdown', E: 1 } })).toBeUndefined();
  expect(orderOfFrame({ event: 'bts:request_reconnect', channel: '', data: '' })).toBeUndefined();
});

test("an Alpaca bar's record", () => {
  expect(trendOfBar(barOfMessage(bar), 0)).toEqual({
    symbol: 'AAPL',
    timestamp: '2024-07-01T13:30:00.000Z',
    open: 200,
    high: 203,
    low: 199,
    close: 201,
    volume: 10,
    vwap: null,
    price_change: 1,
    pct_change: 0.5,
    direction: 'up',
    ingested_at: '1970-01-01T00:00:00.000Z',
  });
  expect(trendOfBar(barOfMessage({ ...bar, c: 199 }), 0)).toMatchObject({ pct_change: -0.5, direction: 'down' });
  expect(trendOfBar(barOfMessage({ ...bar, o: 0, c: 0 }), 0)).toMatchObject({ pct_change: null, direction: 'flat' });
});

test('a CoinGecko figure that is missing is null, and a coin with none is left out', () => {
  expect(quotesOfReply({ bitcoin: { usd: 1, usd_24h_change: null, usd_24h_vol: 0 }, empty: {} }, 0)).toEqual([
    {
      coin: 'bitcoin',
      price: 1,
      change_24h: null,
      volume_24h: 0,
      market_cap: null,
      timestamp: '1970-01-01T00:00:00.000Z',
    },
  ]);
});

test.each([
  [() => tickOfFrame({ ...trade, p: '' }), /"p" is "", but must be a number/],
  [() => tickOfFrame({ ...trade, p: '1e999' }), /"p"/],
  [() => tickOfFrame({ ...trade, T: 1e21 }), /"T" .* must be a time/],
  [() => tickOfFrame(null), /must be an object/],
  [() => orderOfFrame({ ...order, data: { amount: 1, price: 1 } }), /"microtimestamp" is missing/],
  [() => barOfMessage({ ...bar, t: '2024-07-01T13:30:00' }), /"t" .* must be a time/],
  [() => quotesOfReply({ error: 'oops' }, 0), /"error" is "oops"/],
])('a wrong field is named', (convert, message) => {
  expect(convert).toThrow(expect.objectContaining({ code: 'INVALID_INPUT', message: expect.stringMatching(message) }));
});
