import assert from 'node:assert/strict';
import { test } from 'node:test';
import { testDriver } from 'millrace/testing';
import shops, { orders, takings } from './topology.js';

const order = (time: string, amount: number) => ({ value: { shop: 'harbour', amount, at: `2025-03-02T${time}Z` } });

test('a minute is added up once its grace has passed, even across a crash', async (context) => {
  const driver = await testDriver(shops);
  context.after(() => driver.close());

  await driver.send(orders, order('09:00:10', 12), order('09:01:05', 7));
  await driver.restart();
  await driver.send(orders, order('09:00:50', 30));
  assert.deepEqual(await driver.values(takings), []);

  await driver.send(orders, order('09:01:10', 5));
  assert.deepEqual(await driver.values(takings), [
    { shop: 'harbour', minute: '2025-03-02T09:00:00.000Z', orders: 2, total: 42 },
  ]);
});
