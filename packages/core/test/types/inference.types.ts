// Checked by the compiler and never run. What must not compile is in errors.test.ts.
import {
  aggregator,
  calendar,
  count,
  counted,
  distinct,
  type Fields,
  first,
  json,
  type Late,
  last,
  mean,
  quantile,
  reduce,
  type Stream,
  session,
  sliding,
  sum,
  type Table,
  top,
  topic,
  topology,
  tumbling,
  type Window,
} from 'millrace';

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
/** `typeOf(x).is<T>()` compiles only if `x` has exactly the type `T`. */
declare function typeOf<A>(actual: A): { is<B>(...mismatch: Same<A, B> extends true ? [] : [never]): void };
declare function keyOf<K, V, W extends Window | undefined>(stream: Stream<K, V, W>): K;
declare function valueIn<K, V, W extends Window | undefined>(stream: Stream<K, V, W>): V;

type Order = { id: number; customer: string; total: number; coupon?: string };
type Customer = { name: string; country: string };
type Change = { kind: 'added'; n: number } | { kind: 'removed'; why: string };
const orderTopic = topic('orders', { value: json<Order>() });
const customerTopic = topic('customers', { value: json<Customer>() });

const longest = aggregator({
  name: 'longest',
  init: () => '',
  add: (best, order: { customer: string }) => (order.customer.length > best.length ? order.customer : best),
  merge: (a, b) => (b.length > a.length ? b : a),
  result: (best) => best.length,
});
const shared = { orders: count(), spent: sum((order) => order.total) } satisfies Fields<Order>;

topology('inference', (t) => {
  const orders = t.source(orderTopic);
  const customers = t.table('customers-table', customerTopic);
  typeOf(orders).is<Stream<string | null, Order>>();
  typeOf(customers).is<Table<string, Customer>>();
  typeOf(orders.keyBy((order) => order.id).mapAsync('call', async (order) => order.total)).is<Stream<number, number>>();

  const parts = t.source(topic('changes', { value: json<Change>() })).branch({
    added: (change) => change.kind === 'added',
    long: (change, { key }) => change.kind.length > (key?.length ?? 0),
  });
  typeOf(valueIn(parts.added)).is<{ kind: 'added'; n: number }>();
  typeOf(valueIn(parts.long)).is<Change>();
  typeOf(valueIn(parts.rest)).is<Change>();

  const stats = orders.windowedAggregate('stats', {
    window: calendar('day', { zone: 'UTC' }),
    fields: {
      ...shared,
      coupons: count((order) => order.coupon),
      average: mean((order) => order.total),
      coupon: first((order) => order.coupon),
      latest: last((order) => order),
      biggest: top(3, (order) => order.total),
      median: quantile(0.5, (order) => order.total),
      people: distinct((order) => order.customer),
      dearest: reduce((a, b) => (b.total > a.total ? b : a)),
      longest,
    },
  });
  typeOf(valueIn(stats)).is<{
    orders: number;
    spent: number;
    coupons: number;
    average: number | null;
    coupon: string | null;
    latest: Order | null;
    biggest: Order[];
    median: number | null;
    people: number;
    dearest: Order | null;
    longest: number;
    window: Window;
  }>();
  typeOf(keyOf(stats)).is<string>();
  typeOf(valueIn(stats.late())).is<Late<Order, Window>>();

  type Counted = { n: number; window: Window };
  const fields = { n: count() };
  const hourly = orders.windowedAggregate('hourly', { window: tumbling('1h'), fields });
  typeOf(valueIn(hourly.updates())).is<Counted>();
  typeOf(valueIn(orders.windowedAggregate('visits', { window: session('1h'), fields }).updates())).is<Counted | null>();
  typeOf(valueIn(orders.windowedAggregate('both', { window: [sliding('1s'), sliding('1m')], fields }))).is<Counted[]>();
  typeOf(orders.windowedAggregate('tens', { window: counted(10), fields })).is<Stream<string, Counted, Window>>();
  hourly.join('change', hourly.previous(), (_, before) => typeOf(before).is<Counted | null>(), { type: 'left' });

  const sides = <A, B>(a: A, b: B): [A, B] => [a, b];
  const inner = orders.join('inner', customers, (a, b) => sides(a, b));
  typeOf(valueIn(inner)).is<[Order, Customer]>();
  typeOf(keyOf(inner)).is<string>();
  const outer = orders.join('outer', t.source(customerTopic).within('1m'), (a, b) => sides(a, b), { type: 'outer' });
  typeOf(valueIn(outer)).is<[Order | null, Customer | null]>();
  typeOf(valueIn(outer.late())).is<Late<Order | Customer>>();
  const byValue = orders.join(
    'global',
    t.globalTable('all', customerTopic).by((order) => order.customer),
    (a, b) => sides(a, b),
  );
  typeOf(valueIn(byValue)).is<[Order, Customer]>();
  typeOf(keyOf(byValue)).is<string | null>();

  const byId = orders.keyBy((order) => order.id).toTable('by-id');
  const named = byId.join(
    'named',
    customers.by((order) => order.customer),
    (a, b) => sides(a, b),
    { type: 'left' },
  );
  typeOf(named).is<Table<number, [Order, Customer | null]>>();
  typeOf(
    customers.join(
      'pairs',
      customers.map((c) => c.name),
      (a, b) => sides(a, b),
      { type: 'outer' },
    ),
  ).is<Table<string, [Customer | null, string | null]>>();
  typeOf(
    byId.groupBy((order) => order.coupon).aggregate('coupons', { fields: { spent: sum((order) => order.total) } }),
  ).is<Table<string, { spent: number }>>();
  typeOf(byId.throttle('thinned', { every: '1s' })).is<Stream<number, Order | null>>();

  const together = t.cogroup({ order: orders, customer: t.source(customerTopic) });
  typeOf(valueIn(together)).is<{ readonly order?: Order; readonly customer?: Customer }>();
  typeOf(keyOf(together)).is<string | null>();
});
