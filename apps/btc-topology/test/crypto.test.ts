import { expect, test } from '@jest/globals';
import { describeChange } from '../src/crypto/labels.js';
import { crypto } from '../src/crypto/pipeline.js';
import { run, save, scratch, toLines } from './support/command.js';
import { byKey } from './support/compare.js';
import { drive, iso, T0 } from './support/driver.js';

const quote = (ms, figures, coin = 'bitcoin') => ({ coin, ...figures, timestamp: iso(T0 + ms) });

test.each([
  [-20.001, -20, 'Extreme', '💥 Crashing'],
  [-20, -20, 'High Volatility', '💥 Crashing'],
  [-10, -10, 'Volatile', '💥 Crashing'],
  [-5, -5, 'Moving', '💥 Crashing'],
  [-4.999, -5, 'Moving', '📉 Falling'],
  [-2, -2, 'Stable', '📉 Falling'],
  [-1.999, -2, 'Stable', '➡️ Stable'],
  [-1.005, -1.01, 'Stable', '➡️ Stable'],
  [0, 0, 'Stable', '➡️ Stable'],
  [2, 2, 'Stable', '➡️ Stable'],
  [2.0000000000000004, 2, 'Stable', '➡️ Stable'],
  [2.001, 2, 'Moving', '📈 Rising'],
  [2.675, 2.68, 'Moving', '📈 Rising'],
  [5, 5, 'Moving', '📈 Rising'],
  [5.001, 5, 'Volatile', '🚀 Surging'],
  [10, 10, 'Volatile', '🚀 Surging'],
  [10.001, 10, 'High Volatility', '🚀 Surging'],
  [20, 20, 'High Volatility', '🚀 Surging'],
  [20.001, 20, 'Extreme', '🚀 Surging'],
  [null, null, null, null],
])('a change of %p is %p, %s and %s', (mean, change, volatility, trend) => {
  expect(describeChange(mean)).toEqual({ change, volatility, trend });
});

test('a window updates with each quote until a minute after its end', async () => {
  const { send, values, late } = await drive(crypto);
  await send(quote(20_000, { price: 10, change_24h: 1, volume_24h: 7, market_cap: 200 }), quote(89_999, {}, 'solana'));
  await send(
    quote(5000, { price: '20', change_24h: null, volume_24h: 5, market_cap: 100 }),
    quote(29_999, { change_24h: 4 }),
  );
  await send(quote(90_000, {}, 'solana'), quote(0, { price: 1000 }));
  const updates = (await values('crypto_market_updates')).filter(({ coin }) => coin === 'bitcoin');
  expect(updates.map(({ price }) => price)).toEqual([10, 15, 15]);
  expect(updates.at(-1)).toEqual({
    coin: 'bitcoin',
    coin_id: 'BTC',
    price: 15,
    change_24h: 2.5,
    volume_24h: 7,
    market_cap: 100,
    volatility: 'Moving',
    trend: '📈 Rising',
    timestamp: iso(T0 + 5000),
  });
  expect(late('overview')).toBe(1);
});

test('run keeps the last update of each window, from JSON and CSV', async () => {
  save(
    'in/a.jsonl',
    toLines([
      quote(0, { price: 1 }, 'pepe'),
      quote(1, { price: 'high' }),
      quote(2, { price: 3, market_cap: 9 }, 'pepe'),
    ]),
  );
  save('in/b.csv', `coin,price,change_24h,timestamp\nAvalanche-2,25,,${iso(T0)}\n`);
  const result = await run('crypto', scratch('in'));
  const unknown = {
    change_24h: null,
    volume_24h: null,
    market_cap: null,
    volatility: null,
    trend: null,
    timestamp: iso(T0),
  };
  expect(byKey(result.topic('crypto_market_updates'))).toEqual([
    { coin: 'avalanche-2', coin_id: 'AVAX', price: 25, ...unknown },
    { coin: 'pepe', coin_id: 'PEPE', price: 2, ...unknown },
  ]);
  expect(result.topic('rejected')).toMatchObject([{ line: 2, reason: expect.stringMatching(/price/) }]);
});
