import { dashboard, history } from 'millrace/console';
import { figure } from '../common/display.js';
import type { OrdersTopics } from '../orders/topics.js';
import { dollars, minuteOf, pointsOf, shortDollars } from './figures.js';

export function ordersDashboard(topics: OrdersTopics) {
  return dashboard({
    title: 'Order events',
    note: 'Each window at its start, once it has closed. Totals are over events, not trades. Times are UTC.',
    histories: {
      totals: history(topics.totals, { key: (row) => row.channel, time: (row) => row.window_start, keep: 180 }),
    },
    panels({ totals }, pick) {
      const windows = totals.of(pick('Channel', totals.keys));
      const last = windows.at(-1)?.value;
      const note = last && `from ${minuteOf(last.window_start)}`;
      const empty = 'No window has closed yet. One does when its grace has passed.';
      return [
        {
          kind: 'cards',
          title: 'Last window',
          empty,
          cards: last
            ? [
                { title: 'Events', value: figure(last.count, 0), note },
                { title: 'Mean price', value: dollars(last.avg_price), note },
                { title: 'Total', value: shortDollars(last.sales_total), note },
              ]
            : [],
        },
        {
          kind: 'chart',
          title: 'Mean price',
          wide: true,
          unit: '$',
          empty,
          series: [{ label: 'Mean price', points: pointsOf(windows, (row) => row.avg_price) }],
        },
        {
          kind: 'chart',
          title: 'Events',
          empty,
          series: [{ label: 'Events', style: 'bars', points: pointsOf(windows, (row) => row.count) }],
        },
        {
          kind: 'chart',
          title: 'Total',
          unit: '$',
          empty,
          series: [{ label: 'Amount × price', style: 'bars', points: pointsOf(windows, (row) => row.sales_total) }],
        },
      ];
    },
  });
}
