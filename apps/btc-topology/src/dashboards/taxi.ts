import { type Duration, parseDuration } from 'millrace';
import { dashboard, history, type Panel } from 'millrace/console';
import { figure } from '../common/display.js';
import type { Place } from '../taxi/places.js';
import type { TaxiTopics } from '../taxi/topics.js';
import { minuteOf, pointsOf } from './figures.js';

const A_MONTH = 31 * 24;
const MOST_PLACES = 12;

export function taxiDashboard(topics: TaxiTopics, places: readonly Place[], window: Duration) {
  const span = parseDuration(window);
  const time = (record: { window_start: string }) => record.window_start;
  const byPlace = { key: (record: { headquarter: string }) => record.headquarter, time, keep: A_MONTH };
  const titleOf = (name: string) => places.find((place) => place.name === name)?.title ?? name;
  return dashboard({
    title: 'Taxi drop-offs',
    note: 'A window shows once it has closed; dashed lines are alerts. Times are the clock times in the data.',
    histories: {
      // A running total: the last one written counts, whatever its time.
      colors: history(topics.colors, { key: ({ color }) => color, time: () => 0 }),
      hourly: history(topics.hourly, { key: () => 'all', time, keep: A_MONTH }),
      arrivals: history(topics.placeHourly, byPlace),
      trends: history(topics.trends, byPlace),
    },
    panels({ colors, hourly, arrivals, trends }, pick) {
      const alerts = trends.keys.flatMap((name) => trends.of(name)).sort((a, b) => b.time - a.time);
      const picked = places.length > MOST_PLACES ? pick('Place', arrivals.keys) : undefined;
      const shown = places.length > MOST_PLACES ? places.filter(({ name }) => name === picked) : places;
      const hours = hourly.of('all');
      const chartOf = ({ name, title }: Place): Panel => {
        const counts = new Map(pointsOf(arrivals.of(name), ({ count }) => count));
        // A closed hour without a record had no arrivals.
        for (const { time } of counts.size > 0 ? hours : []) counts.set(time, counts.get(time) ?? 0);
        return {
          kind: 'chart',
          title: `Arrivals at ${title}`,
          empty: 'No window with an arrival has closed yet.',
          series: [{ label: 'Arrivals', style: 'bars', span, points: [...counts] }],
          marks: trends
            .of(name)
            .map(({ time, value }) => ({ time, label: `${value.prev_value} → ${value.current_value}` })),
        };
      };
      return [
        {
          kind: 'cards',
          title: 'Totals',
          cards: [
            {
              title: 'Drop-offs',
              value: figure(
                colors.latest.reduce((sum, { count }) => sum + count, 0),
                0,
              ),
            },
            ...colors.latest.map(({ color, count }) => ({ title: `By ${color} taxis`, value: figure(count, 0) })),
            { title: 'Alerts', value: figure(alerts.length, 0) },
          ],
        },
        {
          kind: 'chart',
          title: 'Drop-offs by the hour',
          wide: true,
          empty: 'No hour has closed yet.',
          series: [{ label: 'Drop-offs', style: 'bars', span, points: pointsOf(hours, ({ count }) => count) }],
        },
        ...shown.map(chartOf),
        {
          kind: 'table',
          title: 'Latest alerts',
          wide: true,
          empty: 'Arrivals have not doubled anywhere.',
          columns: ['Window', 'Place', 'Arrivals'],
          rows: alerts
            .slice(0, 20)
            .map(({ value }) => [
              minuteOf(value.window_start),
              titleOf(value.headquarter),
              `${value.prev_value} → ${value.current_value}`,
            ]),
        },
      ];
    },
  });
}
