import { rounded, simulator } from '../common/simulator.js';
import { isoTime } from '../common/times.js';
import type { Tick } from './topics.js';

const OPENING_PRICES: Readonly<Record<string, number>> = { BTCUSDT: 100_000, ETHUSDT: 3500, SOLUSDT: 200 };

/** A random walk with a rare jump, ten ticks a second for each symbol. */
export function simulatedTicks(symbols: readonly string[], seed: number) {
  return simulator<Tick, Record<string, number>>({
    seed,
    step: '100ms',
    history: '5m',
    init: () => ({}),
    next: (time, prices, random) =>
      symbols.map((symbol) => {
        const spread = random.fraction() < 0.002 ? 5e-4 : 2e-5;
        const price = (prices[symbol] ?? OPENING_PRICES[symbol] ?? 100) * Math.exp(spread * random.normal());
        prices[symbol] = price;
        return { key: symbol, time, value: { symbol, price: rounded(price, 2), timestamp: isoTime(time) } };
      }),
  });
}
