import { rounded, simulator } from '../common/simulator.js';
import { isoTime } from '../common/times.js';
import type { Quote } from './topics.js';

/** Yesterday's price, and the coins in circulation. */
const MARKETS: ReadonlyMap<string, [price: number, supply: number]> = new Map([
  ['bitcoin', [100_000, 2e7]],
  ['ethereum', [3500, 1.2e8]],
  ['binancecoin', [650, 1.4e8]],
  ['solana', [200, 5e8]],
  ['ripple', [2.2, 6e10]],
  ['cardano', [0.7, 3.6e10]],
  ['dogecoin', [0.2, 1.5e11]],
  ['polkadot', [5, 1.5e9]],
  ['avalanche-2', [25, 4e8]],
  ['chainlink', [16, 6.5e8]],
]);

/** A poll every 2 s. Each coin's change wanders far enough for its labels to change within minutes. */
export function simulatedQuotes(coins: readonly string[], seed: number) {
  return simulator<Quote, number[]>({
    seed,
    step: '2s',
    history: '5m',
    init: () => [],
    next: (time, changes, random) =>
      coins.map((coin, at) => {
        const [yesterday, supply] = MARKETS.get(coin) ?? [1, 1e9];
        const change = 0.999 * (changes[at] ?? 7 * random.normal()) + 0.3 * random.normal();
        changes[at] = change;
        const price = rounded(yesterday * (1 + change / 100), 5);
        const market_cap = Math.round(price * supply);
        const volume_24h = Math.round(market_cap * (0.02 + Math.abs(change) / 400));
        const value = { coin, price, change_24h: rounded(change, 4), volume_24h, market_cap, timestamp: isoTime(time) };
        return { key: coin, time, value };
      }),
  });
}
