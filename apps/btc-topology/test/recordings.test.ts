import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, jest } from '@jest/globals';
import { run, save } from './support/command.js';
import { byKey, byKeyAndTime, expectRows } from './support/compare.js';
import { recordedLines, recordedPath, recordedTest, recordedValues } from './support/recordings.js';

jest.setTimeout(240_000);

function expectTopics(result, folder, names) {
  expect(result.stdout).toMatch(/late 0, rejected 0/);
  for (const name of names) {
    const inOrder = name === 'alpaca_trend_results' ? byKeyAndTime : byKey;
    expectRows(inOrder(result.topic(name)), byKeyAndTime(recordedValues(`${folder}/${name}.jsonl.gz`)));
  }
}

recordedTest.each([
  ['binance-trade-frames', 'btc/binance-trade-frames.jsonl.gz', []],
  [
    'futures-large-aggtrades-2025-01',
    'btc/expected/futures-large-aggtrades-2025-01/btc-price.jsonl.gz',
    ['--partitions', '3'],
  ],
])('btc on %s, tumbling and sliding', async (name, input, flags) => {
  const statistics = ['btc-price-moving', 'btc-price-zscore'];
  const moves = ['btc-price-higher', 'btc-price-lower'];
  expectTopics(await run('btc', recordedPath(input), flags), `btc/expected/${name}`, [...statistics, ...moves]);
  const sliding = await run('btc', recordedPath(input), [...flags, '--sliding']);
  expectTopics(sliding, `btc/expected/${name}/sliding`, statistics);
  expectTopics(sliding, `btc/expected/${name}`, moves);
});

recordedTest("btc on a Python producer's records and on klines", async () => {
  const ticks = await run('btc', recordedPath('btc/btc-price-sample.jsonl'));
  expect(ticks.topic('btc-price-higher')).toHaveLength(30);
  expect(ticks.topic('btc-price-higher')[0].timestamp).toBe('2025-05-08T04:12:38.352Z');
  const klines = await run('btc', recordedPath('btc/archive-klines-layout.head.csv'), ['--symbol', 'ADAUSDT']);
  expect(klines.topic('btc-price-moving')[0]).toMatchObject({
    timestamp: '2023-02-01T00:01:00.000Z',
    symbol: 'ADAUSDT',
    stats: [{ avg_price: 0.2418 }, { avg_price: 0.2418 }],
  });
});

recordedTest('orders, of every event and of order_created', async () => {
  const input = recordedLines('orders/ob-analytics-orders.csv.gz').join('\n');
  const options = { input, maxBuffer: 2 ** 28, stdio: 'pipe' };
  const frames = save('frames.jsonl', execFileSync(process.execPath, [recordedPath('orders/to-frames.mjs')], options));
  const folder = 'orders/expected/ob-analytics-orders';
  const all = await run('orders', frames);
  expectTopics(all, folder, ['btc-orders-1m']);
  const placeholders = readFileSync(frames, 'utf8').match(/"price":(0|999999999),/g).length;
  expect(all.stdout).toContain(`${placeholders.toLocaleString('en-US')} market orders`);
  expectTopics(await run('orders', frames, ['--events', 'order_created']), `${folder}/order_created`, [
    'btc-orders-1m',
  ]);
});

recordedTest('stocks', async () => {
  const result = await run('stocks', recordedPath('stocks/AAPL-1min-2024-07-01.csv'));
  const names = ['alpaca_trend_results', 'alpaca_indicators', 'alpaca_alerts'];
  expectTopics(result, 'stocks/expected/AAPL-1min-2024-07-01', names);
});
