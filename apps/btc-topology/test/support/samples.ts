import { jest } from '@jest/globals';
import { reading } from '../../../../test/support/connectors.js';
import { simulatedTicks } from '../../src/btc/simulator.js';
import { simulatedQuotes } from '../../src/crypto/simulator.js';
import { simulatedOrders } from '../../src/orders/simulator.js';
import { simulatedBars } from '../../src/stocks/simulator.js';
import { HEADQUARTERS } from '../../src/taxi/places.js';
import { simulatedTrips } from '../../src/taxi/simulator.js';

export const NOW = Date.UTC(2025, 0, 1, 12);

/** For each pipeline: its simulator, how much of that makes a sample, its topics' flags, and a result on screen. */
export const PIPELINES = [
  {
    name: 'btc',
    simulator: (seed) => simulatedTicks(['BTCUSDT', 'ETHUSDT'], seed),
    records: 6000,
    outputs: {
      moving: 'btc-price-moving',
      zscore: 'btc-price-zscore',
      higher: 'btc-price-higher',
      lower: 'btc-price-lower',
    },
    result: /30s z=/,
  },
  {
    name: 'taxi',
    simulator: (seed) => simulatedTrips(HEADQUARTERS, seed),
    records: 16_000,
    outputs: {
      colors: 'taxi-color-counts',
      hourly: 'taxi-hourly',
      'hq-hourly': 'taxi-hq-hourly',
      trends: 'taxi-trends',
    },
    result: /has doubled from/,
  },
  {
    name: 'orders',
    simulator: (seed) => simulatedOrders(['live_orders_btcusd'], seed),
    records: 6000,
    outputs: { totals: 'btc-orders-1m' },
    result: /events {2}mean/,
  },
  {
    name: 'stocks',
    simulator: (seed) => simulatedBars(['AAPL', 'TSLA', 'MSFT'], seed),
    records: 540,
    outputs: { results: 'alpaca_trend_results', indicators: 'alpaca_indicators', alerts: 'alpaca_alerts' },
    result: /changed from/,
  },
  {
    name: 'crypto',
    simulator: (seed) => simulatedQuotes(['bitcoin', 'solana', 'pepe'], seed),
    records: 450,
    outputs: { updates: 'crypto_market_updates' },
    result: /BTC .* %/,
  },
];

export async function atTime(now, action) {
  const clock = jest.spyOn(Date, 'now').mockReturnValue(now);
  try {
    return await action();
  } finally {
    clock.mockRestore();
  }
}

/** The same made-up input every time. */
export function sampleOf({ simulator, records }, seed = 1) {
  return atTime(NOW, async () => (await reading(simulator(seed)).take(records)).slice(0, records));
}
