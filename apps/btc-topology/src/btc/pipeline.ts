import { type Duration, MillraceError, parseDuration } from 'millrace';
import { type Flag, flag, pipeline, view } from 'millrace/cli';
import { figure, money, timeOfDay } from '../common/display.js';
import { restUrl, seed, streamUrl, symbol, topicFlag } from '../common/flags.js';
import { btcDashboard } from '../dashboards/btc.js';
import { binanceTicker, binanceTrades } from '../feeds/binance.js';
import { zScoreCollections } from './mongo.js';
import { tickReader } from './reader.js';
import { simulatedTicks } from './simulator.js';
import { btcTopics } from './topics.js';
import { btcTopology } from './topology.js';

const sizes = flag.list('The window sizes');
const windows: Flag<readonly Duration[]> = {
  ...sizes,
  default: ['30s', '1m', '5m', '15m', '30m', '1h'],
  parse(text, what) {
    const list = sizes.parse(text, what) as Duration[];
    if (new Set(list.map((size) => parseDuration(size, what))).size === list.length) return list;
    throw new MillraceError('INVALID_OPTION', `${what} names a size twice in "${text}". Name each once.`);
  },
};

export const btc = pipeline({
  name: 'btc',
  description: 'Moving statistics, z-scores, and the next higher and lower price',
  flags: {
    sliding: flag.switch('Give statistics at every tick, over the windows that end there'),
    windows,
    grace: flag.duration('How far out of order a tick may be', '10s'),
    horizon: flag.duration('How far ahead to look for a higher and a lower price', '20s'),
    symbols: flag.list('The symbols of the feed or the simulator', ['BTCUSDT']),
    symbol,
    pollInterval: flag.duration('How often --source binance-ticker asks for prices', '100ms'),
    streamUrl,
    restUrl,
    seed,
    database: flag.text('The database for --mongo; simulated data goes to <database>-simulated', 'btc'),
    topic: topicFlag('ticks', 'btc-price'),
    movingTopic: topicFlag('moving statistics', 'btc-price-moving'),
    zscoreTopic: topicFlag('z-scores', 'btc-price-zscore'),
    higherTopic: topicFlag('times to a higher price', 'btc-price-higher'),
    lowerTopic: topicFlag('times to a lower price', 'btc-price-lower'),
  },
  defaults: { idleTimeout: '1m', onError: 'dead-letter' },
  build({ flags, simulated, mongo, schemaRegistry }) {
    const topics = btcTopics(flags, schemaRegistry);
    const name = simulated ? `${flags.database}-simulated` : flags.database;
    const database = mongo === undefined ? undefined : zScoreCollections(mongo, name, flags.zscoreTopic);
    const start = (record: { timestamp: string; symbol: string }) => `${timeOfDay(record.timestamp)} ${record.symbol}`;
    return {
      topology: btcTopology(topics, { ...flags, database }),
      input: topics.prices,
      sources: {
        simulate: () => simulatedTicks(flags.symbols, flags.seed),
        binance: () => binanceTrades(flags),
        'binance-ticker': () => binanceTicker({ ...flags, every: flags.pollInterval }),
      },
      files: { reader: tickReader(flags.symbol, schemaRegistry === undefined) },
      dashboard: btcDashboard(topics, flags),
      views: [
        view(topics.prices, (tick) => `${start(tick)}  ${money(tick.price)}`),
        view(topics.moving, (moving) => {
          const parts = moving.stats.map((each) => `${each.window} ${money(each.avg_price)} ±${money(each.std_price)}`);
          return `${start(moving)}  ${parts.join('  ')}`;
        }),
        view(topics.zScores, (scores) => {
          const parts = scores.z_scores.map((each) => `${each.window} z=${figure(each.zscore_price)}`);
          return `${start(scores)}  ${parts.join('  ')}`;
        }),
        view(topics.higher, (tick) => `${start(tick)}  higher after ${figure(tick.higher_window, 1)} s`),
        view(topics.lower, (tick) => `${start(tick)}  lower after ${figure(tick.lower_window, 1)} s`),
      ],
      summary: () => (database ? [`The z-scores are in the MongoDB database "${name}".`] : []),
    };
  },
});
