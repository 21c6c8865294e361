// An app as a user writes one, to be killed: numbered orders go through an Avro topic into MongoDB, with totals.
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { count, start, sum, topic, topology } from 'millrace';
import { avro } from 'millrace/avro';
import { mongoSink } from 'millrace/mongodb';

const { dataDir, uri, registry, orderCount, evolved, crashAt, holdAt } = JSON.parse(process.argv[2]);

const fields = [
  { name: 'id', type: 'long' },
  { name: 'customer', type: 'string' },
  ...(evolved ? [{ name: 'channel', type: 'string', default: 'shop' }] : []),
];
const orders = topic('orders', { value: avro({ type: 'record', name: 'Order', fields }, { registry }), partitions: 2 });

const released = once(process, 'SIGUSR2');
const numbered = {
  async *read({ position = 0 }) {
    for (let next = position; next < orderCount; next += 50) {
      if (next === holdAt) await released;
      const values = Array.from({ length: 50 }, (_, n) => ({ id: next + n, customer: `c${(next + n) % 5}` }));
      yield { records: values.map((value) => ({ key: value.customer, value })), position: next + 50 };
      await sleep(10);
    }
  },
};

/** Dies when MongoDB has rows that the log has not committed. */
function crashing(sink) {
  return {
    async open(context) {
      const writer = await sink.open(context);
      async function write(batch) {
        const refusals = await writer.write(batch);
        if (batch.records.some(({ value }) => value.id === crashAt)) process.kill(process.pid, 'SIGKILL');
        return refusals;
      }
      return { write, close: writer.close };
    },
  };
}

const shop = topology('shop', (t) => {
  t.ingest('numbered', numbered, orders);
  const all = t.source(orders);
  all.sink('rows', crashing(mongoSink({ uri, collection: 'orders', id: (order) => order.id })));
  const totals = all.aggregate('totals', { fields: { orders: count(), ids: sum((order) => order.id) } });
  totals.sink('sums', mongoSink({ uri, collection: 'totals' }));
});

// With dead letters on, an outage that was taken for bad records would show as missing rows.
const app = await start(shop, { dataDir, commitInterval: '20ms', onError: 'dead-letter' });
process.once('SIGTERM', () => app.stop());
await app.done;
