import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from '@jest/globals';
import { MongoClient } from 'mongodb';
import { nodeProcess, until } from '../../../../test/support/connectors.js';
import { localService, send } from '../../../../test/support/local-service.js';
import { describeWith, startMongo, startSchemaRegistry, useServer } from '../../../../test/support/servers.js';

const START = Date.UTC(2025, 0, 1);
const SYMBOLS = ['BTCUSDT', 'ETHUSDT'];
const SECONDS = { '30s': 30, '1m': 60, '5m': 300, '15m': 900, '30m': 1800, '1h': 3600 };
const COUNT = 1200;

// A trade every 3.5 s, which is never on a window's end, and a last one hours later that closes every window.
const TRADES = Array.from({ length: COUNT + 1 }, (_, a) => a).flatMap((a) =>
  SYMBOLS.map((s, n) => ({
    s,
    a,
    p: `${100 + ((a * a + n) % 37)}`,
    f: a,
    T: START + (a < COUNT ? a * 3500 + 1 : 4 * 3_600_000),
  })),
);

function expectedDocuments(window: string, symbol: string) {
  const size = SECONDS[window] * 1000;
  const prices = new Map<number, number[]>();
  for (const { p, T } of TRADES.filter(({ s, a }) => s === symbol && a < COUNT)) {
    const end = (Math.floor(T / size) + 1) * size;
    prices.set(end, [...(prices.get(end) ?? []), Number(p)]);
  }
  return [...prices].map(([end, all]) => {
    const mean = all.reduce((sum, price) => sum + price) / all.length;
    const deviation = Math.sqrt(all.reduce((sum, price) => sum + (price - mean) ** 2, 0) / (all.length - 1));
    const score = expect.closeTo((all.at(-1)! - mean) / deviation, 8);
    return { timestamp: new Date(end).toISOString(), symbol, window, zscore_price: score };
  });
}

describeWith(['mongodb', 'schema-registry'], 'btc from the Binance feed, through Avro, into MongoDB', () => {
  const mongo = useServer(startMongo);
  const registry = useServer(startSchemaRegistry);
  const dataDir = mkdtempSync(join(tmpdir(), 'millrace-btc-'));
  let client: MongoClient;
  afterAll(async () => {
    await client?.close();
    rmSync(dataDir, { recursive: true, force: true });
  });

  test('holds one document per symbol, timestamp and window after a crash, and after a reset', async () => {
    const binance = await localService({
      socket(socket, { number }) {
        if (number === 0) send(socket, ...TRADES.slice(0, COUNT).map((trade) => ({ e: 'aggTrade', ...trade })));
      },
      http: ({ query }) => ({
        body: TRADES.filter(({ s, a }) => s === query.get('symbol') && a >= Number(query.get('fromId'))).slice(0, 1000),
      }),
    });
    const env = {
      MILLRACE_DATA_DIR: dataDir,
      MILLRACE_MONGO: mongo().url,
      MILLRACE_PORT: '0',
    };
    const avro = ['--schema-registry', registry().url];
    const feed = ['--stream-url', binance.socketUrl, '--rest-url', binance.url, '--symbols', SYMBOLS.join()];
    const timing = ['--commit-interval', '20ms', '--idle-timeout', 'off', '--quiet'];
    const start = (source: string) =>
      nodeProcess(['apps/btc-topology', 'start', '--source', source, ...feed, ...avro, ...timing], env);
    async function linesOf(...args: string[]) {
      const command = nodeProcess(args, env);
      expect([await command.ended, command.output()]).toEqual([0, expect.anything()]);
      return command.stdout().trim().split('\n');
    }

    client = await MongoClient.connect(mongo().url);
    const windows = Object.keys(SECONDS);
    const collections = windows.map((window) => client.db('btc').collection(`btc-price-zscore-${window}`));
    const expected = windows.flatMap((window) => SYMBOLS.flatMap((symbol) => expectedDocuments(window, symbol)));
    async function stored(filter = {}) {
      const options = { projection: { _id: 0 }, sort: { symbol: 1, timestamp: 1 } } as const;
      return (await Promise.all(collections.map((collection) => collection.find(filter, options).toArray()))).flat();
    }
    async function runToTheEnd(source: string) {
      const app = start(source);
      await until(async () => (await stored({ stale: null })).length >= expected.length);
      app.kill('SIGTERM');
      expect([await app.ended, app.output()]).toEqual([0, expect.anything()]);
      expect(await stored()).toEqual(expected);
    }

    const doomed = start('binance');
    await until(async () => (await stored()).length > 0);
    doomed.kill('SIGKILL');
    await doomed.ended;
    await runToTheEnd('binance');

    const tail = ['tail', 'btc-price', '--from-beginning', '--exit'];
    const ticks = TRADES.map(({ s, p, T }) =>
      JSON.stringify({ symbol: s, price: Number(p), timestamp: new Date(T).toISOString() }),
    );
    expect((await linesOf('apps/btc-topology', ...tail, ...avro)).sort()).toEqual(ticks.sort());
    // This command knows no schema but the registry's, and without that sees only bytes.
    expect((await linesOf('bin/millrace.js', ...tail, ...avro)).sort()).toEqual(ticks);
    expect((await linesOf('bin/millrace.js', ...tail))[0]).toMatch(/^(\{"base64":"AAAA|"\\u0000)/);

    await linesOf('apps/btc-topology', 'reset', '--yes', ...avro);
    await Promise.all(collections.map((collection) => collection.updateMany({}, { $set: { stale: true } })));
    await runToTheEnd('none');
  }, 240_000);
});
