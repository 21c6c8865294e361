import type { RecordInfo, Window } from 'millrace';
import { isoTime } from '../common/times.js';
import { type Bar, meanOf } from './bars.js';
import type { Signal, TrendResult } from './topics.js';

/** Rounding must not decide a mean that is exactly on a threshold. */
const TIE = 1e-12;

/** The figures and the signal of one window. */
export function trendResult(
  { bars }: { bars: readonly Bar[] },
  { key, window }: RecordInfo<string, Window>,
): TrendResult {
  const closes = bars.map((bar) => bar.close);
  const average = meanOf(closes);
  const highest = closes.reduce((a, b) => Math.max(a, b));
  const lowest = closes.reduce((a, b) => Math.min(a, b));
  const squares = closes.reduce((total, close) => total + (close - average) ** 2, 0);
  const vwap = meanOfKnown(bars.map((bar) => bar.vwap));
  return {
    symbol: key,
    window_start: isoTime(window.start),
    window_end: isoTime(window.end),
    bar_count: bars.length,
    avg_close: average,
    max_close: highest,
    min_close: lowest,
    volatility: bars.length > 1 ? Math.sqrt(squares / (bars.length - 1)) : null,
    avg_volume: meanOf(bars.map((bar) => bar.volume)),
    avg_vwap: vwap,
    avg_pct_change: meanOfKnown(bars.map((bar) => bar.pct_change)),
    buy_pressure: bars.filter((bar) => bar.direction === 'up').length / bars.length,
    price_range: highest - lowest,
    vwap_deviation_pct: vwap ? ((average - vwap) / vwap) * 100 : null,
    trend_signal: signalOf(average, lowest, highest - lowest),
  };
}

function signalOf(average: number, lowest: number, range: number): Signal {
  const margin = TIE * Math.abs(average);
  if (average > lowest + 0.6 * range + margin) return 'BULLISH';
  return average < lowest + 0.4 * range - margin ? 'BEARISH' : 'NEUTRAL';
}

function meanOfKnown(figures: readonly (number | null)[]): number | null {
  const known = figures.filter((figure) => figure !== null);
  return known.length > 0 ? meanOf(known) : null;
}
