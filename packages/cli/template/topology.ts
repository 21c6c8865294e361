import { count, json, sum, topic, topology, tumbling } from 'millrace';

interface Order {
  shop: string;
  amount: number;
  at: string;
}

interface Takings {
  shop: string;
  minute: string;
  orders: number;
  total: number;
}

// json<T>() trusts its input. To check each record, give it a validator such as zod's: json(z.object({ … })).
export const orders = topic('orders', { value: json<Order>(), time: (order) => order.at });
export const takings = topic('takings', { value: json<Takings>() });

/** What each shop takes in a minute. An order may come up to ten seconds after its minute has ended. */
export default topology('shops', (t) => {
  t.source(orders)
    .keyBy((order) => order.shop)
    .windowedAggregate('minutes', {
      window: tumbling('1m'),
      grace: '10s',
      fields: { orders: count(), total: sum((order) => order.amount) },
    })
    .map(({ window, ...figures }, { key }) => ({ shop: key, minute: new Date(window.start).toISOString(), ...figures }))
    .sink(takings);
});
