import { readFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import { localService } from '../../../test/support/local-service.js';
import { describeWith, runPython } from '../../../test/support/servers.js';
import { trendOfBar } from '../src/feeds/alpaca-bar.js';
import { stocks } from '../src/stocks/pipeline.js';
import { run, save, scratch, toLines } from './support/command.js';
import { byKey, byKeyAndTime, expectRows } from './support/compare.js';
import { drive, iso, T0 } from './support/driver.js';
import { PIPELINES, sampleOf } from './support/samples.js';

const at = (minute) => T0 + minute * 60_000;
const bar = (minute, close, more = {}) =>
  trendOfBar(
    { symbol: 'AAPL', time: at(minute), open: 100, high: 200, low: 1, close, volume: 10, vwap: close, ...more },
    T0,
  );
const resultEnding = (results, minute) => results.findLast(({ window_end }) => window_end === iso(at(minute)));

test.each(['partition', 'key'])(
  'a revised bar replaces the first in the windows that are open (time by %s)',
  async (time) => {
    const { driver, send, values, late } = await drive(stocks, { flags: { time } });
    await send(bar(0, 150), bar(1, 102), bar(2, 103), bar(0, 99, { volume: 40 }));
    await send(bar(4, 104), bar(1, 50));
    await driver.end();
    const results = await values('alpaca_trend_results');
    expect(resultEnding(results, 1)).toMatchObject({ bar_count: 1, max_close: 99, avg_volume: 40, buy_pressure: 0 });
    expect(resultEnding(results, 2)).toMatchObject({ bar_count: 2, min_close: 99, max_close: 102 });
    expect(resultEnding(results, 3)).toMatchObject({ bar_count: 3, min_close: 50, avg_close: 84 });
    expect((await values('alpaca_indicators')).map(({ timestamp }) => timestamp)).toEqual(
      [0, 1, 2, 4].map((minute) => iso(at(minute))),
    );
    expect(late('windows')).toBe(1);
  },
);

async function indicatorsOf(closes, ...revisions) {
  const { driver, send, values } = await drive(stocks);
  await send(...closes.map((close, minute) => bar(minute, close)), ...revisions);
  await driver.end();
  return values('alpaca_indicators');
}

test('indicators begin at bars 15, 20 and 50, and the RSI is 100 with gains only', async () => {
  const rows = await indicatorsOf(
    Array.from({ length: 50 }, (_, i) => (i < 49 ? i + 1 : 7)),
    bar(49, 50),
  );
  const firstOf = (name) => rows.findIndex((row) => row[name] !== null) + 1;
  expect(['rsi_14', 'ema_20', 'sma_50'].map(firstOf)).toEqual([15, 20, 50]);
  expect([rows[14].rsi_14, rows[19].ema_20, rows[20].ema_20]).toEqual([100, 10.5, 11.5]);
  expect(rows[49]).toMatchObject({ rsi_14: 100, sma_50: 25.5 });
});

test('the RSI is null without any change, and 0 with losses only', async () => {
  const rows = await indicatorsOf([...Array(16).fill(211.84), 211]);
  expect(rows.slice(14).map((row) => row.rsi_14)).toEqual([null, null, 0]);
});

test('a missing figure is left out of its mean, and a mean on a threshold is neutral', async () => {
  const { send, values } = await drive(stocks);
  await send(
    ...[211.7, 211.7, 211.8, 211.8, 211.8].map((close, minute) =>
      bar(minute, close, { vwap: minute === 4 ? 200 : null }),
    ),
  );
  const results = await values('alpaca_trend_results');
  expect(resultEnding(results, 2)).toMatchObject({ avg_vwap: null, vwap_deviation_pct: null, volatility: 0 });
  expect(resultEnding(results, 5)).toMatchObject({ avg_vwap: 200, trend_signal: 'NEUTRAL' });
});

test('an export by symbol, frames and records all count whole, and alerts go to a webhook', async () => {
  const closes = [100, 101, 101, 101];
  const csv = (symbol) =>
    closes.map((close, minute) => `${symbol},${iso(at(minute * 2))},100,200,1,${close},10.0,3.0,${close}\n`);
  const frames = closes.map((c, minute) => [
    { T: 'b', S: 'MSFT', t: iso(at(minute * 2)), o: 100, h: 200, l: 1, c, v: 10, vw: c },
  ]);
  save(
    'in/a.csv',
    [
      'symbol,timestamp,open,high,low,close,volume,trade_count,vwap\n',
      ...csv('AAPL'),
      ...csv('<!here>'),
      'X,never,1,1,1,1,1,1,1\n',
    ].join(''),
  );
  save('in/b.jsonl', toLines([[{ T: 'success', msg: 'connected' }], ...frames]));
  save('in/c.jsonl', toLines(closes.map((close, minute) => bar(minute * 2, close, { symbol: 'TSLA' }))));
  const slack = await localService({ http: () => ({ body: 'ok' }) });
  const result = await run('stocks', scratch('in'), ['--webhook', slack.url]);
  expect(result.stdout).toMatch(/late 0, rejected 1/);
  expect(result.topic('rejected')).toMatchObject([{ line: 10, reason: expect.stringMatching(/never/) }]);
  expect(byKey(result.topic('alpaca_alerts'))).toEqual(
    ['<!HERE>', 'AAPL', 'MSFT', 'TSLA'].flatMap((symbol) => [
      { symbol, window_end: iso(at(5)), from: 'NEUTRAL', to: 'BULLISH' },
      { symbol, window_end: iso(at(6)), from: 'BULLISH', to: 'NEUTRAL' },
    ]),
  );
  const posts = slack.requests.map(({ body }) => JSON.parse(body));
  expect(posts).toHaveLength(8);
  expect(posts).toContainEqual({ text: `&lt;!HERE&gt; changed from NEUTRAL to BULLISH at ${iso(at(5))}` });
});

describeWith(['python'], 'the Parquet table', () => {
  test("holds each final window once under its date, and answers the manual's queries in DuckDB", async () => {
    const bars = await sampleOf(PIPELINES.find(({ name }) => name === 'stocks'));
    const overMidnight = bars.map((each) => ({ ...each, timestamp: iso(Date.parse(each.timestamp) - 10 * 3_600_000) }));
    const result = await run('stocks', save('bars.jsonl', toLines(overMidnight)));
    const manual = readFileSync(new URL('../../../docs/pipelines/stocks.md', import.meta.url), 'utf8');
    const script = `
import sys, json, duckdb
duckdb.sql("SET TimeZone = 'UTC'")
duckdb.read_parquet(sys.argv[1] + '/stock_trends/*/*.parquet', hive_partitioning=True).create_view('stock_trends')
iso = lambda name: f"strftime({name}, '%Y-%m-%dT%H:%M:%S.%gZ') AS {name}"
rows = duckdb.sql(f"SELECT * REPLACE ({iso('window_start')}, {iso('window_end')}, CAST(date AS TEXT) AS date) FROM stock_trends")
rows = rows.to_arrow_table().to_pylist()
print(json.dumps([rows, [duckdb.sql(query).to_arrow_table().num_rows for query in sys.argv[2:]]]))`;
    const queries = manual.match(/^SELECT[^;]+/gm).map((query) => query.replaceAll('`', '"'));
    const [rows, answers] = JSON.parse(await runPython(['-c', script, result.out, ...queries]));
    const finals = byKeyAndTime(result.topic('alpaca_trend_results'));
    expectRows(
      byKeyAndTime(rows),
      finals.map((row) => ({ ...row, date: row.window_start.slice(0, 10) })),
    );
    expect(result.files('stock_trends').map(({ folder }) => folder)).toEqual(['date=2024-12-31', 'date=2025-01-01']);
    expect(answers).toEqual([6, 10, 3]);
    const declared = /CREATE EXTERNAL TABLE[^(]+\(([^)]+)/.exec(manual)[1].split(',');
    expect(declared.map((column) => column.trim().split(' ')[0])).toEqual(Object.keys(finals[0]));
  }, 180_000);
});
