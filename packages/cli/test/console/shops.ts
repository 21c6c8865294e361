// A user's own file with a dashboard, for the command to load and for tests to serve in their own process.
import { count, json, sum, topic, topology, tumbling } from 'millrace';
import { pipeline } from 'millrace/cli';
import { dashboard, history } from 'millrace/console';
import { z } from 'zod';

const Sale = z.object({ shop: z.string(), cents: z.number(), at: z.number() });
export const sales = topic('sales', { value: json(Sale), time: (sale) => sale.at });
const totalsTopic = topic('totals', { value: json() });

export const shops = topology('shops', (t) => {
  const byShop = t.source(sales).keyBy((sale) => sale.shop);
  const fields = { n: count(), cents: sum((sale) => sale.cents) };
  const totals = byShop.aggregate('totals', { fields });
  totals.sink(totalsTopic);
  byShop.keyBy((sale) => sale.cents).aggregate('prices', { fields: { n: count() } });
  return { totals, minutes: byShop.windowedAggregate('minutes', { window: tumbling('1m'), grace: '2m', fields }) };
});

export const board = dashboard({
  title: 'Takings',
  histories: { sold: history(sales, { key: (sale) => sale.shop, every: '1s', keep: 3 }) },
  panels({ sold }, pick) {
    const points = sold.of(pick('Shop', sold.keys)).map(({ time, value }) => [time, value.cents]);
    return [
      {
        kind: 'cards',
        title: 'Last sales',
        cards: sold.latest.map(({ shop, cents }) => ({ title: shop, value: `${cents}` })),
      },
      { kind: 'chart', title: 'Sales', empty: 'No sale yet.', series: [{ label: 'Cents', points }] },
    ];
  },
  sockets: { '/live': ({ sold }) => sold.latest },
  posts: { '/say': (body, broadcast) => broadcast(body) },
});

export default pipeline({
  name: 'shops',
  description: '',
  build: () => ({ topology: shops, input: sales, dashboard: board }),
});
