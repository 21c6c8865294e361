import { json, topic, topology } from 'millrace';
import { z } from 'zod';

const Customer = z.object({ id: z.string(), country: z.string() });
const Order = z.object({ id: z.string(), customer: z.string(), total: z.number(), at: z.string() });
const Enriched = Order.extend({ country: z.string().nullable() });

const customers = topic('customers', { value: json(Customer) });
const orders = topic('orders', { value: json(Order), time: (order) => order.at });
const domestic = topic('domestic', { value: json(Enriched) });
const abroad = topic('abroad', { value: json(Enriched) });
const unknown = topic('unknown', { value: json(Enriched) });

export default topology('order-enrichment', (t) => {
  const known = t.table('customers-by-id', customers, { loadFirst: true });
  t.source(orders)
    .keyBy((order) => order.customer)
    .dedupe('new-orders', { within: '1h', by: (order) => order.id })
    .join('with-customer', known, (order, customer) => ({ ...order, country: customer?.country ?? null }), {
      type: 'left',
    })
    .route([domestic, abroad, unknown], ({ country }) => {
      if (country === null) return unknown;
      return country === 'DK' ? domestic : abroad;
    });
});
