import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterAll, expect, test } from '@jest/globals';
import { MongoClient } from 'mongodb';
import { nodeProcess, until } from '../support/connectors.js';
import { describeWith, startMongo, startSchemaRegistry, useServer } from '../support/servers.js';

const ORDERS = 6000;

describeWith(['mongodb', 'schema-registry'], 'an app that writes Avro and MongoDB', () => {
  const mongo = useServer(startMongo);
  const registry = useServer(startSchemaRegistry);
  const dataDir = mkdtempSync(join(tmpdir(), 'millrace-crashes-'));
  let client: MongoClient;
  afterAll(async () => {
    await client?.close();
    rmSync(dataDir, { recursive: true, force: true });
  });

  test('ends with every row once, whichever of the three is killed on the way', async () => {
    const uri = `${mongo().url}/shop?serverSelectionTimeoutMS=500`;
    const script = fileURLToPath(new URL('orders-app.js', import.meta.url));
    const launch = (options) =>
      nodeProcess([script, JSON.stringify({ dataDir, uri, registry: registry().url, ...options })]);
    client = await MongoClient.connect(`${mongo().url}/shop`);
    const [orders, totals] = ['orders', 'totals'].map((name) => client.db().collection(name));

    // The app dies between its write and its commit, twice.
    for (const crashAt of [500, 2000]) {
      const app = launch({ orderCount: crashAt + 1000, crashAt });
      expect([await app.ended, app.output()]).toEqual(['SIGKILL', '']);
    }
    const written = await orders!.countDocuments();
    expect(written).toBeGreaterThan(0);

    // A new version starts while the registry is down, with records of the old schema still to read.
    await registry().kill();
    const app = launch({ orderCount: ORDERS, evolved: true, holdAt: ORDERS - 500 });
    await until(() => /serde of "orders" failed and is being retried/.test(app.output()));
    await registry().restart();

    // MongoDB dies under it, with orders still to come.
    await until(async () => (await orders!.countDocuments()) > written);
    await mongo().kill();
    app.kill('SIGUSR2');
    await until(() => /sink .* failed and is being retried/.test(app.output()));
    await mongo().restart();

    await until(async () => (await orders!.countDocuments().catch(() => 0)) === ORDERS);
    app.kill('SIGTERM');
    expect(await app.ended).toBe(0);
    expect(app.output()).not.toContain('Warning');

    const ids = Array.from({ length: ORDERS }, (_, id) => id);
    const rows = await orders!
      .find({}, { projection: { channel: 0 } })
      .sort('_id')
      .toArray();
    expect(rows).toEqual(ids.map((id) => ({ _id: id, id, customer: `c${id % 5}` })));
    // An upsert would hide a record that was processed twice. A sum does not.
    const totalOf = (customer: number) => ids.filter((id) => id % 5 === customer).reduce((sum, id) => sum + id);
    const expected = [0, 1, 2, 3, 4].map((n) => ({ _id: `c${n}`, orders: ORDERS / 5, ids: totalOf(n) }));
    expect(await totals!.find().sort('_id').toArray()).toEqual(expected);
  }, 240_000);
});
