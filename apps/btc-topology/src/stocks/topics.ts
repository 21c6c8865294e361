import { topic } from 'millrace';
import { z } from 'zod';
import { decimal, format, optionalDecimal } from '../common/formats.js';
import { cleanSymbol } from '../common/symbols.js';

/** A minute bar. */
export const Trend = z.object({
  symbol: z.string().overwrite(cleanSymbol).min(1),
  timestamp: z.string(),
  open: decimal,
  high: decimal,
  low: decimal,
  close: decimal,
  volume: decimal,
  vwap: optionalDecimal,
  price_change: decimal,
  pct_change: optionalDecimal,
  direction: z.enum(['up', 'down', 'flat']),
  ingested_at: z.string().default(''),
});
export type Trend = z.infer<typeof Trend>;

const Signal = z.enum(['BULLISH', 'BEARISH', 'NEUTRAL']);
export type Signal = z.infer<typeof Signal>;

const orNull = z.number().nullable();

const TrendResult = z.object({
  symbol: z.string(),
  window_start: z.string(),
  window_end: z.string(),
  bar_count: z.int(),
  avg_close: z.number(),
  max_close: z.number(),
  min_close: z.number(),
  volatility: orNull,
  avg_volume: z.number(),
  avg_vwap: orNull,
  avg_pct_change: orNull,
  buy_pressure: z.number(),
  price_range: z.number(),
  vwap_deviation_pct: orNull,
  trend_signal: Signal,
});
export type TrendResult = z.infer<typeof TrendResult>;

const Indicators = z.object({
  symbol: z.string(),
  timestamp: z.string(),
  rsi_14: orNull,
  ema_20: orNull,
  sma_50: orNull,
});
export type Indicators = z.infer<typeof Indicators>;

const Alert = z.object({ symbol: z.string(), window_end: z.string(), from: Signal, to: Signal });
export type Alert = z.infer<typeof Alert>;

type Names = Record<'topic' | `${'results' | 'indicators' | 'alerts'}Topic`, string>;

export function stocksTopics(names: Names, registry: string | undefined) {
  return {
    bars: topic(names.topic, { value: format('Trend', Trend, registry), time: (bar) => bar.timestamp }),
    results: topic(names.resultsTopic, { value: format('TrendResult', TrendResult, registry) }),
    indicators: topic(names.indicatorsTopic, { value: format('Indicators', Indicators, registry) }),
    alerts: topic(names.alertsTopic, { value: format('Alert', Alert, registry) }),
  };
}

export type StocksTopics = ReturnType<typeof stocksTopics>;
