import { MillraceError, type Origin } from 'millrace';
import { flag, pipeline, view } from 'millrace/cli';
import { figure, money, timeOfDay } from '../common/display.js';
import { endpoint, seed, streamUrl, topicFlag } from '../common/flags.js';
import { outOf } from '../common/out.js';
import { ordersDashboard } from '../dashboards/orders.js';
import { bitstampOrders } from '../feeds/bitstamp.js';
import { frameReader } from './reader.js';
import { simulatedOrders } from './simulator.js';
import { ordersTopics } from './topics.js';
import { EVENTS, ordersTopology } from './topology.js';

export const orders = pipeline({
  name: 'orders',
  description: "Totals of Bitstamp's order events by the minute",
  flags: {
    events: flag.list('The events that count', EVENTS),
    skipMarketOrders: flag.switch('Leave out market orders, whose price is a placeholder'),
    format: flag.choice('The format of the files in --out', ['json', 'csv', 'parquet'], 'json'),
    window: flag.duration('The window size', '1m'),
    grace: flag.duration('How far out of order an event may be', '3m'),
    channels: flag.list('The channels of the feed or the simulator', ['live_orders_btcusd']),
    streamUrl,
    endpoint,
    seed,
    topic: topicFlag('order events', 'btc-orders'),
    totalsTopic: topicFlag('totals', 'btc-orders-1m'),
  },
  defaults: { idleTimeout: '1m', onError: 'dead-letter' },
  build(context) {
    const { flags, schemaRegistry } = context;
    const unknown = flags.events.find((event) => !EVENTS.includes(event));
    if (unknown !== undefined) {
      throw new MillraceError('INVALID_OPTION', `--events can name ${EVENTS.join(', ')}, not "${unknown}".`);
    }
    const topics = ordersTopics(flags, schemaRegistry);
    const marketOrders = tally();
    return {
      topology: ordersTopology(topics, { ...flags, out: outOf(context), onMarketOrder: marketOrders.add }),
      input: topics.orders,
      sources: {
        simulate: () => simulatedOrders(flags.channels, flags.seed),
        bitstamp: () => bitstampOrders({ channels: flags.channels, url: flags.streamUrl }),
      },
      files: { reader: frameReader(schemaRegistry === undefined) },
      dashboard: ordersDashboard(topics),
      views: [
        view(
          topics.orders,
          ({ channel, event, data }) => `${channel}  ${event}  ${data.amount} at ${money(data.price)}`,
        ),
        view(topics.totals, ({ channel, window_start, count, avg_price, sales_total }) => {
          const totals = `${figure(count, 0)} events  mean ${money(avg_price)}  total ${money(sales_total)}`;
          return `${timeOfDay(window_start)} ${channel}  ${totals}`;
        }),
      ],
      summary() {
        if (marketOrders.count === 0) return [];
        const fate = flags.skipMarketOrders
          ? 'They were left out.'
          : 'They count, and distort avg_price; --skip-market-orders leaves them out.';
        return [`${figure(marketOrders.count, 0)} market orders had a placeholder price (0 or 999999999). ${fate}`];
      },
    };
  },
});

/** Counts each record once, although a task that goes back to its last commit sees some again. */
function tally() {
  const lastOffsets: number[] = [];
  const counter = {
    count: 0,
    add({ partition, offset }: Origin) {
      if (offset <= (lastOffsets[partition] ?? -1)) return;
      lastOffsets[partition] = offset;
      counter.count++;
    },
  };
  return counter;
}
