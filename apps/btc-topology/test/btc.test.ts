import { expect, test } from '@jest/globals';
import { seeded } from '../../../test/support/seeded.js';
import { btc } from '../src/btc/pipeline.js';
import { byKey, byKeyAndTime, expectRows } from './support/compare.js';
import { drive, iso, T0 } from './support/driver.js';

const SIZES = { '30s': 30_000, '1m': 60_000, '5m': 300_000, '15m': 900_000, '30m': 1_800_000, '1h': 3_600_000 };
const GRACE = 10_000;

const tick = (ms, price, symbol = 'BTCUSDT') => ({ symbol, price, timestamp: iso(T0 + ms) });

/** Ties, gaps, window edges, steps of exactly 20 s, and disorder up to exactly the grace. */
function randomTicks(seed) {
  const random = seeded(seed);
  let clock = -100_000;
  return Array.from({ length: 400 }, () => {
    const edge = random.pick([30_000, 30_000, 30_000, 60_000, 60_000, 300_000, 3_600_000]);
    if (random.chance(0.06))
      clock = Math.max(clock, Math.ceil(clock / edge) * edge + random.pick([-1, 0, 0, 1, GRACE]));
    else if (seed % 3 === 0) clock += random.pick([0, 0, 1, 100, 500]);
    else clock += random.pick([0, 0, 0, 1, 250, 1000, 1000, 5000, 10_000, 19_999, 20_000, 20_001]);
    const behind = random.chance(0.25) ? random.pick([1, 1000, 5000, GRACE - 1, GRACE]) : 0;
    return tick(clock - behind, 100 + random.int(seed % 2 ? 3 : 30) / 4, random.pick(['A', 'A', 'B']));
  });
}

/** Every output, straight from its definition. */
function bruteForce(ticks, sliding) {
  const want = { moving: [], zscore: [], higher: [], lower: [] };
  for (const symbol of ['A', 'B']) {
    const own = ticks
      .filter((each) => each.symbol === symbol)
      .map(({ price, timestamp }) => ({ price, time: Date.parse(timestamp) }))
      .sort((a, b) => a.time - b.time);
    const endsOf = (time) => (sliding ? [time] : Object.values(SIZES).map((size) => time - (time % size) + size));
    for (const end of [...new Set(own.flatMap(({ time }) => endsOf(time)))].sort((a, b) => a - b)) {
      const stats = Object.entries(SIZES).flatMap(([window, size]) => {
        const inside = own.filter(({ time }) => time >= end - size && (sliding ? time <= end : time < end));
        if (inside.length === 0 || (!sliding && end % size !== 0)) return [];
        const avg_price = inside.reduce((total, { price }) => total + price, 0) / inside.length;
        const squares = inside.reduce((total, { price }) => total + (price - avg_price) ** 2, 0);
        return [{ window, avg_price, std_price: inside.length > 1 ? Math.sqrt(squares / (inside.length - 1)) : null }];
      });
      const { price } = own.findLast(({ time }) => time <= end);
      const z_scores = stats.map(({ window, avg_price, std_price }) => ({
        window,
        zscore_price: std_price ? (price - avg_price) / std_price : null,
      }));
      want.moving.push({ timestamp: iso(end), symbol, stats });
      want.zscore.push({ timestamp: iso(end), symbol, z_scores });
    }
    for (const { time, price } of own) {
      const secondsTo = (beats) =>
        ((own.find((next) => next.time > time && next.time <= time + 20_000 && beats(next.price))?.time ??
          time + 20_000) -
          time) /
        1000;
      want.higher.push({ timestamp: iso(time), symbol, higher_window: secondsTo((next) => next > price) });
      want.lower.push({ timestamp: iso(time), symbol, lower_window: secondsTo((next) => next < price) });
    }
  }
  return want;
}

test.each(Array.from({ length: 12 }, (_, seed) => [seed, seed >= 6]))(
  'agrees with brute force (seed %i, sliding %s)',
  async (seed, sliding) => {
    const ticks = randomTicks(seed);
    const random = seeded(seed + 100);
    const { driver, send, values } = await drive(btc, { flags: { sliding }, partitions: random.pick([1, 3]) });
    for (const rest = [...ticks]; rest.length > 0; ) {
      await send(...rest.splice(0, 1 + random.int(120)));
      if (random.chance(0.3)) await driver.restart();
    }
    await driver.end();
    for (const [name, want] of Object.entries(bruteForce(ticks, sliding))) {
      expectRows(byKey(await values(`btc-price-${name}`)), want);
    }
  },
);

test('a higher price counts up to exactly 20 s, and not at the same time', async () => {
  const { driver, send, values } = await drive(btc);
  await send(tick(0, 10), tick(0, 11), tick(19_999, 10.5), tick(20_000, 12), tick(40_001, 13));
  await driver.end();
  expect((await values('btc-price-higher')).map((row) => row.higher_window)).toEqual([19.999, 20, 0.001, 20, 20]);
  expect((await values('btc-price-lower')).map((row) => row.lower_window)).toEqual([20, 19.999, 20, 20, 20]);
});

test("a tick on a window's end is in the next window, and is the price of this one's z-score", async () => {
  const { send, values } = await drive(btc);
  await send(tick(0, 1), tick(29_999, 3), tick(30_000, 4), tick(30_000, 6), tick(30_001, 99), tick(41_000, 99));
  expectRows(await values('btc-price-zscore'), [
    { timestamp: iso(T0 + 30_000), symbol: 'BTCUSDT', z_scores: [{ window: '30s', zscore_price: 4 / Math.SQRT2 }] },
  ]);
});

test('a late tick counts in the windows that are still open, and its next prices are unknown', async () => {
  const { driver, send, values, late } = await drive(btc);
  await send(tick(1000, 10), tick(40_000, 20), tick(2000, 60));
  await driver.end();
  const [first, second] = await values('btc-price-moving');
  expect(first.stats).toEqual([{ window: '30s', avg_price: 10, std_price: null }]);
  expect(second.stats.map(({ avg_price }) => avg_price)).toEqual([20, 30]);
  expect(byKeyAndTime(await values('btc-price-higher')).map((row) => row.higher_window)).toEqual([20, null, 20]);
  expect(byKeyAndTime(await values('btc-price-lower')).map((row) => row.lower_window)).toEqual([20, null, 20]);
  expect([late('moving'), late('in-order')]).toEqual([1, 1]);
});

test('a constant price has a sliding deviation of exactly 0 after hours of other prices', async () => {
  const { driver, send, values } = await drive(btc, { flags: { sliding: true } });
  const price = (minute) => (minute < 180 ? 99_000.37 + ((minute * 7919) % 1013) / 7 : 99_190.48);
  await send(...Array.from({ length: 726 }, (_, i) => tick(i * 20_000, price(i / 3))));
  await driver.end();
  expect((await values('btc-price-moving')).at(-1).stats).toEqual(
    Object.keys(SIZES).map((window) => ({ window, avg_price: 99_190.48, std_price: 0 })),
  );
  expect((await values('btc-price-zscore')).at(-1).z_scores.map((each) => each.zscore_price)).toEqual(
    Array(6).fill(null),
  );
});
