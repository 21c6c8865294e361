import { MillraceError, parseDuration } from 'millrace';
import { type Flag, flag, pipeline, view } from 'millrace/cli';
import { parseTime } from 'millrace/files';
import { figure, money, timeOfDay } from '../common/display.js';
import { endpoint, restUrl, seed, streamUrl, symbol, topicFlag } from '../common/flags.js';
import { outOf } from '../common/out.js';
import { stocksDashboard } from '../dashboards/stocks.js';
import { alpacaBars } from '../feeds/alpaca.js';
import { alertText, slackWebhook, trendTable } from './destinations.js';
import { barReader } from './reader.js';
import { simulatedBars } from './simulator.js';
import { stocksTopics } from './topics.js';
import { stocksTopology } from './topology.js';

const since: Flag<number | undefined> = {
  description: 'Backfill the feed from a time, or from this long ago, such as 2024-07-01 or 6h',
  placeholder: 'time',
  default: undefined,
  parse(text, what) {
    try {
      return /^[\d.]+[a-z]+$/.test(text) ? Date.now() - parseDuration(text) : parseTime(text);
    } catch {
      const wanted = 'a time such as 2024-07-01T13:30:00Z, or a duration such as 6h';
      throw new MillraceError('INVALID_OPTION', `${what} must be ${wanted}, not ${JSON.stringify(text)}.`);
    }
  },
};

export const stocks = pipeline({
  name: 'stocks',
  description: 'Trend signals, indicators and alerts from minute bars',
  flags: {
    symbols: flag.list('The symbols of the feed or the simulator', ['AAPL', 'TSLA', 'GOOGL', 'MSFT', 'AMZN']),
    symbol,
    since,
    feed: flag.choice("Alpaca's feed; sip needs a paid plan", ['iex', 'sip'], 'iex'),
    webhook: flag.text('Post each alert to this URL, as a Slack message'),
    window: flag.duration('The window size', '5m'),
    advance: flag.duration('How often a window begins', '1m'),
    grace: flag.duration('How long a window waits for late and revised bars', '2m'),
    time: flag.choice("Whose bars close a symbol's windows (default: its own for files, else any)", [
      'key',
      'partition',
    ]),
    streamUrl,
    restUrl,
    endpoint,
    seed,
    topic: topicFlag('bars', 'alpaca_trends'),
    resultsTopic: topicFlag('trend results', 'alpaca_trend_results'),
    indicatorsTopic: topicFlag('indicators', 'alpaca_indicators'),
    alertsTopic: topicFlag('alerts', 'alpaca_alerts'),
  },
  defaults: { idleTimeout: '5m', onError: 'dead-letter' },
  build(context) {
    const { flags, simulated, fromFiles } = context;
    const topics = stocksTopics(flags, context.schemaRegistry);
    const out = outOf(context);
    const { APCA_API_KEY_ID: key, APCA_API_SECRET_KEY: secret } = process.env;
    return {
      topology: stocksTopology(topics, {
        ...flags,
        // Alpaca's exports list one symbol after another, so the first must not make the others late.
        time: flags.time ?? (fromFiles ? 'key' : 'partition'),
        table: out === undefined ? undefined : trendTable(out, flags.endpoint),
        webhook: flags.webhook === undefined ? undefined : slackWebhook(flags.webhook, simulated),
      }),
      input: topics.bars,
      sources: {
        simulate: () => simulatedBars(flags.symbols, flags.seed),
        alpaca: () => alpacaBars({ ...flags, key, secret }),
      },
      files: { reader: barReader(flags.symbol) },
      dashboard: stocksDashboard(topics),
      views: [
        view(topics.bars, (bar) => {
          return `${timeOfDay(bar.timestamp)} ${bar.symbol}  ${money(bar.close)}  ${figure(bar.pct_change)} %`;
        }),
        view(topics.indicators, ({ timestamp, symbol, rsi_14, ema_20, sma_50 }) => {
          return `${timeOfDay(timestamp)} ${symbol}  RSI ${figure(rsi_14, 1)}  EMA ${money(ema_20)}  SMA ${money(sma_50)}`;
        }),
        view(topics.alerts, alertText),
      ],
    };
  },
});
