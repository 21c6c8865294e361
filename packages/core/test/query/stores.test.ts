import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { embeddedLog, json, start, topic, topology } from '@millrace/core';
import { BatchWriter, partitionOf, silentLogger } from '@millrace/core/internal';
import { until } from '../../../../test/support/connectors.js';

const users = topic('users', { value: json(), partitions: 3 });
const plan = topology('users', (t) => {
  const table = t.table('by-name', users);
  return {
    table,
    global: t.globalTable('all', topic('roles', { value: json() })),
  };
});

let folder;
let app;
let provider;
beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'millrace-query-'));
  provider = embeddedLog({ folder: join(folder, 'log') });
});
afterEach(async () => {
  await app.stop();
  rmSync(folder, { recursive: true, force: true });
});

const startApp = async (commitInterval) =>
  (app = await start(plan, { dataDir: folder, log: provider, commitInterval }));

async function write(topic, partition, key, value) {
  const log = await provider.open({ logger: silentLogger });
  const writer = new BatchWriter();
  writer.append(key, JSON.stringify(value), 1000);
  await log.append([{ topic, partition, batches: writer.take() }]);
  await log.close();
}

test('a query sees committed state only', async () => {
  await startApp('1h');
  const read = () => app.status().steps['by-name']?.received;
  // The first record is committed at once, and the next only in an hour.
  await write('users', 0, 'first', 0);
  await until(async () => (await app.stores.table.get('first')) === 0);
  await write('users', 0, 'ann', 1);
  await until(() => read() === 2);
  expect(await app.stores.table.get('ann')).toBeUndefined();
  await app.stop();
  await expect(app.stores.table.get('ann')).rejects.toMatchObject({ code: 'NOT_READY' });
  await startApp('1h');
  expect(await app.stores.table.query({ key: 'ann' })).toEqual({
    entries: [{ key: 'ann', value: 1, time: 1000 }],
    next: null,
  });
});

test('a key is found in whichever partition its producer chose, and in a global table', async () => {
  await startApp('10ms');
  await write('users', (partitionOf('ann', 3) + 1) % 3, 'ann', 1);
  await write('roles', 0, 'ann', 'admin');
  await until(async () => (await app.stores.table.get('ann')) === 1);
  await until(async () => (await app.stores.global.get('ann')) === 'admin');
});
