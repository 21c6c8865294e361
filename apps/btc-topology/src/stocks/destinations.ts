import type { Sink } from 'millrace';
import { fileSink } from 'millrace/files';
import { webhookSink } from 'millrace/http';
import { inside } from '../common/out.js';
import type { Alert, TrendResult } from './topics.js';

/** The Hive-style Parquet table `stock_trends`. */
export function trendTable(out: string, endpoint: string | undefined): Sink<TrendResult, string> {
  return fileSink(inside(out, 'stock_trends'), {
    format: 'parquet',
    columns: {
      symbol: 'string',
      window_start: 'timestamp',
      window_end: 'timestamp',
      bar_count: 'long',
      avg_close: 'double',
      max_close: 'double',
      min_close: 'double',
      volatility: 'double',
      avg_volume: 'double',
      avg_vwap: 'double',
      avg_pct_change: 'double',
      buy_pressure: 'double',
      price_range: 'double',
      vwap_deviation_pct: 'double',
      trend_signal: 'string',
    },
    partitionBy: { date: (result) => result.window_start.slice(0, 10) },
    endpoint,
  });
}

export const alertText = ({ symbol, from, to, window_end }: Alert): string =>
  `${symbol} changed from ${from} to ${to} at ${window_end}`;

/** Posts each alert as a Slack message. */
export function slackWebhook(url: string, simulated: boolean): Sink<Alert, string> {
  // Slack reads these three as markup, with which a symbol could mention a whole channel.
  const plain = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll('>', '&gt;');
  return webhookSink({
    url,
    body: (alert) => ({ text: `${simulated ? 'Simulated: ' : ''}${plain(alertText(alert))}` }),
  });
}
