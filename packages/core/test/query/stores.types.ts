import { count, json, mean, start, topic, topology, tumbling } from 'millrace';

const sales = topic('sales', { value: json<{ shop: string; till: number; cents: number }>() });

const { stores } = await start(
  topology('sales', (t) => {
    const byShop = t.source(sales).keyBy((sale) => sale.shop);
    return {
      tills: byShop.keyBy((sale) => sale.till).aggregate('tills', { fields: { n: count() } }),
      minutes: byShop.windowedAggregate('minutes', {
        window: tumbling('1m'),
        fields: { avg: mean((sale) => sale.cents) },
      }),
      byShop,
    };
  }),
);

(await stores.tills.get(1))?.n satisfies number | undefined;
const { entries } = await stores.minutes.query({ prefix: 'north', since: new Date() });
entries[0]! satisfies { key: string; value: { avg: number | null }; window: { start: number } };

// @ts-expect-error A till is a number.
await stores.tills.get('1');
// @ts-expect-error Ranges are for text keys.
await stores.tills.query({ from: 1 });
// @ts-expect-error There is no such field.
entries[0]!.value.n;
// @ts-expect-error A stream has no store.
stores.byShop;
