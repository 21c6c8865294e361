import { gzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { refusal, run, save, scratch, toLines } from './support/command.js';
import { byKey } from './support/compare.js';
import { iso, T0 } from './support/driver.js';

const TRADES = [
  [T0 + 1000, 100.5],
  [T0 + 2500, 101.5],
];
const rows = (format) => TRADES.map(([time, price]) => `${format(time, price)}\n`).join('');
const frame = (s, T, p) => ({ e: 'trade', E: T + 60_000, s, t: 1, p: String(p), q: '1', T, m: true });

const FILES = {
  'ticks.jsonl.gz': gzipSync(
    rows((t, p) =>
      JSON.stringify({
        symbol: t % 1000 ? ' textusdt ' : 'TEXTUSDT',
        price: String(p),
        timestamp: iso(t).replace('Z', '789+00:00'),
      }),
    ),
  ),
  'bare.jsonl': `{"result":null,"id":1}\n${rows((t, p) => JSON.stringify(frame('BAREUSDT', t, p)))}`,
  'combined.jsonl': rows((t, p) => JSON.stringify({ stream: 'x@trade', data: frame('WRAPUSDT', t, p) })),
  'SPOTUSDT-trades-2025-01-01.csv': rows((t, p) => `7,${p},0.5,50.25,${t}999,True,True`),
  'AGGUSDT-aggTrades-2025-01.csv': rows((t, p) => `7,${p},0.5,8,9,${t},False,True`),
  'FUTUSDT-trades-2021-01.csv': rows((t, p) => `7.0,${p},0.5,50.25,${t}.0,true`),
  'FAGGUSDT-aggTrades-2021-01.csv': rows((t, p) => `7,${p},0.5,8,9,${t},false`),
  'HEADUSDT-aggTrades-2025-01.csv': `agg_trade_id,price,quantity,first_trade_id,last_trade_id,transact_time,is_buyer_maker\n${rows((t, p) => `7,${p},0.5,8,9,${t},false`)}`,
  'KLINEUSDT-1s-2025-01.csv': rows((t, p) => `${t - 999}000,1,2,0.5,${p},3.5,${t}999,4.5,12,1.5,2.5,0`),
  'export.csv': `Price;Symbol;Time\n${rows((t, p) => `${String(p).replace('.', ',')};Column;${iso(t)}`)}`,
  'BTC-USD.csv': `Date,Time,Last\n${rows((t, p) => `${iso(t).slice(0, 10)},${iso(t).slice(11, 23)},${p}`)}`,
};

test('every file format gives the same ticks', async () => {
  for (const [name, content] of Object.entries(FILES)) save(`in/${name}`, content);
  const result = await run('btc', scratch('in'));
  const symbols =
    'AGGUSDT BAREUSDT BTC-USD COLUMN FAGGUSDT FUTUSDT HEADUSDT KLINEUSDT SPOTUSDT TEXTUSDT WRAPUSDT'.split(' ');
  expect(result.topic('rejected')).toEqual([]);
  expect(byKey(result.topic('btc-price-higher'))).toEqual(
    symbols.flatMap((symbol) => [
      { timestamp: iso(T0 + 1000), symbol, higher_window: 1.5 },
      { timestamp: iso(T0 + 2500), symbol, higher_window: 20 },
    ]),
  );
  expect(new Set(result.topic('btc-price-moving').map(({ stats }) => stats[0].avg_price))).toEqual(new Set([101]));
});

test('a bad line is set aside with its file, line and reason, and the rest counts', async () => {
  const tick = { symbol: 'A', price: 1, timestamp: iso(T0) };
  const lines = toLines([
    tick,
    { ...tick, price: '' },
    { ...tick, timestamp: 'noon' },
    { ...tick, timestamp: '2099-01-01' },
  ]);
  save('in/a.jsonl', `${lines}{"symbol":\n${toLines([{ ...tick, price: 3 }])}`);
  save('in/b.csv', `time,symbol,price\n${iso(T0)},A,cheap\n${iso(T0)},A,5\n`);
  const result = await run('btc', scratch('in'));
  const rejected = result.topic('rejected').map(({ file, line, reason }) => `${file.slice(-5)}:${line} ${reason}`);
  expect(rejected.sort()).toEqual(
    [/b.csv:2 .*price.*cheap/, /jsonl:2 .*price/, /jsonl:3 .*noon/, /jsonl:4 .*ahead/, /jsonl:5 .*JSON/].map(
      (pattern) => expect.stringMatching(pattern),
    ),
  );
  expect(result.topic('btc-price-moving')[0].stats[0]).toEqual({ window: '30s', avg_price: 3, std_price: 2 });
});

test('a CSV without a header that fits no archive layout is refused with the reason', async () => {
  const path = save(
    'mine.csv',
    rows((t, p) => `${t}, BTCUSDT, 7, ${p}, 0.15, ${t}, False`),
  );
  expect(await refusal('btc', path)).toMatch(/no header.*none of Binance's archive layouts.*Add a header/);
});
