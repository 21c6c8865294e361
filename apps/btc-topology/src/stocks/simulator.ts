import { rounded, simulator } from '../common/simulator.js';
import { trendOfBar } from '../feeds/alpaca-bar.js';
import type { Trend } from './topics.js';

interface Walk {
  readonly base: number;
  price: number;
  /** The expected change in a minute, as a fraction. */
  bias: number;
}

const BASE_PRICES: Readonly<Record<string, number>> = { AAPL: 210, TSLA: 250, GOOGL: 180, MSFT: 440, AMZN: 195 };
const NOISE = 6e-4;
/** Further than this from its base, a price is pulled back. */
const REVERTS_AT = 0.03;

/** Each price walks with a drifting bias, and a stronger trend brings more volume. */
export function simulatedBars(symbols: readonly string[], seed: number) {
  return simulator<Trend, Record<string, Walk>>({
    seed,
    step: '1m',
    history: '3h',
    init: () => ({}),
    next: (time, walks, random) =>
      symbols.map((symbol) => {
        const base = BASE_PRICES[symbol] ?? 100;
        walks[symbol] ??= { base, price: base, bias: 0 };
        const walk = walks[symbol];
        const away = walk.price / walk.base - 1;
        walk.bias = 0.95 * walk.bias + (NOISE / 4) * random.normal();
        if (Math.abs(away) > REVERTS_AT) walk.bias = -Math.sign(away) * Math.max(Math.abs(walk.bias), NOISE);

        const open = walk.price;
        const close = rounded(open * (1 + walk.bias + NOISE * random.normal()), 2);
        const high = rounded(Math.max(open, close) * (1 + NOISE * random.fraction()), 2);
        const low = rounded(Math.min(open, close) * (1 - NOISE * random.fraction()), 2);
        const volume = Math.round(random.between(8000, 12_000) * (1 + (2 * Math.abs(walk.bias)) / NOISE));
        const vwap = rounded((high + low + close) / 3, 4);
        walk.price = close;
        const bar = { symbol, time, open, high, low, close, volume, vwap };
        return { key: symbol, time, value: trendOfBar(bar, time + 60_000) };
      }),
  });
}
