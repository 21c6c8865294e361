import { describe, expect, test } from '@jest/globals';
import { reading } from '../../../../test/support/connectors.js';
import { localService, send } from '../../../../test/support/local-service.js';
import { binanceTicker, binanceTrades } from '../../src/feeds/binance.js';
import { recordedLines, recordedTest } from '../support/recordings.js';

const START = Date.UTC(2025, 0, 1);
const trade = (s: string, a: number, T = START + a) => ({ s, a, p: `${a}.00000000`, q: '1', f: a, l: a, T, m: true });
const trades = (symbol: string, count: number, step = 1) =>
  Array.from({ length: count }, (_, a) => trade(symbol, a, START + a * step));
const frames = (list) =>
  list.map((each) => ({ stream: `${each.s.toLowerCase()}@aggTrade`, data: { e: 'aggTrade', ...each } }));
const ticks = (list) =>
  list.map(({ s, p, T }) => ({ symbol: s, price: Number(p), timestamp: new Date(T).toISOString() }));

/** `history` gives what `aggTrades` holds at the moment. */
async function exchange({ symbols = ['btcusdt'], history = () => [], http = () => undefined, ...behaviour }) {
  const service = await localService({
    ...behaviour,
    http(request) {
      const { path, query } = request;
      if (path !== '/api/v3/aggTrades') return http(request) ?? { body: {} };
      const rows = history().filter(({ s, a }) => s === query.get('symbol') && a >= Number(query.get('fromId')));
      return http(request) ?? { body: rows.slice(0, Number(query.get('limit'))).map(({ s: _symbol, ...row }) => row) };
    },
  });
  return { ...service, feed: binanceTrades({ symbols, streamUrl: service.socketUrl, restUrl: service.url }) };
}

describe('binanceTrades', () => {
  const all = trades('BTCUSDT', 2600);

  test.each([
    ['a cut connection', (socket) => socket.ping('', false, () => socket.terminate())],
    ['a shutdown notice', (socket) => send(socket, { stream: '!serverShutdown', data: { e: 'serverShutdown', E: 1 } })],
    ['a stream that skips trades', (socket) => send(socket, ...frames(all.slice(20, 30)))],
  ])('gives every trade once across %s', async (_name, interrupt) => {
    const { feed, connections } = await exchange({
      history: () => all.slice(0, 2550),
      socket(socket, { number }) {
        send(socket, ...frames(number === 0 ? all.slice(0, 10) : all.slice(2500)));
        if (number === 0) interrupt(socket);
      },
    });
    const read = reading(feed);
    expect(await read.take(all.length)).toEqual(ticks(all));
    expect([read.position, new Set(read.keys)]).toEqual([{ BTCUSDT: 2599 }, new Set(['BTCUSDT'])]);
    expect(connections.map(({ path, query }) => `${path} ${query.get('streams')}`)).toEqual(
      Array(2).fill('/stream btcusdt@aggTrade'),
    );
  });

  test('after a restart, fills the gaps of a busy and a quiet symbol in time order, through a rate limit', async () => {
    const missed = [...trades('BTCUSDT', 3500, 10), ...trades('ETHUSDT', 1500, 33)];
    const { feed } = await exchange({
      symbols: ['BTCUSDT', 'ETHUSDT'],
      history: () => missed,
      http: ({ number }) => (number === 3 ? { status: 429, headers: { 'retry-after': '0' } } : undefined),
    });
    const read = reading(feed, { BTCUSDT: 0, ETHUSDT: 0 });
    const values = await read.take(4998);
    expect(values.map(({ timestamp }) => timestamp)).toEqual(values.map(({ timestamp }) => timestamp).sort());
    expect(values.toSorted((a, b) => a.symbol.localeCompare(b.symbol))).toEqual(ticks(missed.filter(({ a }) => a > 0)));
    expect(read.faults[0]).toMatch(/rate limit/);
  });

  test('skips voided trades, unused ids and acknowledgements, and fetches a trade whose frame was damaged', async () => {
    const past = [all[1], { ...all[2], p: '0', q: '0', f: -1, l: -1 }];
    const { feed } = await exchange({
      history: () => past,
      socket(socket, { number }) {
        if (number === 1) past.push(all[3], all[5]);
        send(socket, { result: null, id: 1 }, ...frames(number === 0 ? [{ ...all[3], p: 'NaN' }, all[5]] : [all[6]]));
      },
    });
    const read = reading(feed, { BTCUSDT: 0 });
    expect(await read.take(4)).toEqual(ticks([all[1], all[3], all[5], all[6]]));
    expect(read.rejected).toMatchObject([{ reason: expect.stringContaining('"p"') }]);
  });

  test('says what to do in a refused region', async () => {
    const { feed } = await exchange({
      upgrade: () => ({ status: 451, body: { code: 0, msg: 'Restricted location' } }),
    });
    await expect(reading(feed).take()).rejects.toMatchObject({
      code: 'ACCESS_DENIED',
      message: expect.stringContaining('binance.us'),
    });
  });

  test('stops on an unknown symbol, for which the stream would stay silent', async () => {
    const { feed } = await exchange({ http: () => ({ status: 400, body: { code: -1121, msg: 'Invalid symbol.' } }) });
    await expect(reading(feed).take()).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining('like BTCUSDT'),
    });
  });

  test('a symbol cannot change the URL', async () => {
    await expect(exchange({ symbols: ['btcusdt@depth&x='] })).rejects.toThrow(/is not a Binance symbol/);
  });

  recordedTest('gives recorded trades once each through connections that drop and overlap', async () => {
    // Recorded from the trade stream, whose ids are consecutive as the aggregate ids are.
    const recorded = recordedLines('btc/binance-trade-frames.jsonl.gz')
      .map((line) => JSON.parse(line).data)
      .map(({ e: _kind, t, ...rest }) => ({ ...rest, a: t }));
    const spans = [
      [0, 4000],
      [7000, 12_000],
      [11_000, recorded.length],
    ];
    let present = 0;
    const { feed } = await exchange({
      history: () => recorded.slice(0, present),
      socket(socket, { number }) {
        const [from, to] = spans[number]!;
        present = from! + 50;
        send(socket, ...frames(recorded.slice(from, to)));
        if (number < 2) socket.close();
      },
    });
    expect(await reading(feed).take(19_904)).toEqual(ticks(recorded));
  });
});

describe('binanceTicker', () => {
  test.each([
    [['btcusdt'], 'symbol=BTCUSDT', { symbol: 'BTCUSDT', price: '1.5' }],
    [['BTCUSDT', ' ethusdt'], 'symbols=%5B%22BTCUSDT%22%2C%22ETHUSDT%22%5D', [{ symbol: 'BTCUSDT', price: '1.5' }]],
  ])('polls %j, and stamps each price with the time of its reply', async (symbols, query, body) => {
    const { url, requests } = await localService({ http: () => ({ body }) });
    const before = Date.now();
    const values = await reading(binanceTicker({ symbols, restUrl: url })).take(2);
    expect(values).toMatchObject(Array(2).fill({ symbol: 'BTCUSDT', price: 1.5 }));
    expect(Date.parse(values[1]!.timestamp)).toBeGreaterThan(before + 90);
    expect(`${requests[0]!.path}?${requests[0]!.query}`).toBe(`/api/v3/ticker/price?${query}`);
  });

  test.each([
    [{ status: 418, headers: { 'retry-after': '7200' } }, /banned.* Waiting 7200 s/],
    [{ status: 403, body: '<html>' }, /firewall.* Waiting 300 s/],
  ])('waits out %j', async (answer, fault) => {
    const { url, requests } = await localService({ http: () => answer });
    expect(await reading(binanceTicker({ symbols: ['BTCUSDT'], restUrl: url })).firstFault()).toMatch(fault);
    expect(requests).toHaveLength(1);
  });
});
