import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { kafka } from '@millrace/connectors/kafka';
import { Runtime, silentLogger } from '@millrace/core/internal';
import { readAll } from '../../packages/core/test/log/contract-tools.js';
import { startJavaClient } from '../support/java-client.js';
import { describeWith, sharedKafka, useServer } from '../support/servers.js';
import { ledger as ledgerTopology } from './fixtures/ledger.js';
import { afterTest, newLedger, scratchFolder, until } from './harness.js';

describeWith(['kafka'], 'restoring from changelogs on Kafka', () => {
  const broker = useServer(sharedKafka);
  const java = useServer(() => startJavaClient(broker().brokers));

  /** A ledger that has state in every partition of its changelog. */
  async function withState() {
    const { brokers } = broker();
    const ledger = await newLedger(java(), brokers);
    const log = await kafka({ brokers }).open({ logger: silentLogger });
    afterTest(() => log.close());
    const topic = `${ledger.appId}-ledger-changelog`;
    const partitions = [0, 1, 2, 3].map((partition) => ({ topic, partition }));

    /** Starts the app in this process. `onRead` runs before each read of the changelog. */
    function start({ onRead = async (_cursors) => {}, ...options } = {}) {
      const logs = [];
      const note = (fields, message) => logs.push({ ...fields, message });
      const open = async (context) => {
        const real = await kafka({ brokers }).open(context);
        const watched = (reader) => ({
          close: () => reader.close(),
          async read(cursors, waitMs) {
            if (cursors.some((cursor) => cursor.topic === topic)) await onRead(cursors);
            return reader.read(cursors, waitMs);
          },
        });
        return { ...real, reader: () => watched(real.reader()) };
      };
      const logger = { ...silentLogger, info: note, warn: note };
      const fixed = { log: { open }, logger, commitInterval: '50ms', idleTimeout: '100ms', dataDir: scratchFolder() };
      const app = new Runtime(ledgerTopology(ledger.appId).plan, { ...fixed, ...options });
      afterTest(() => app.stop().catch(() => {}));
      return Object.assign(app, { logs, restored: () => logs.reduce((sum, { restored = 0 }) => sum + restored, 0) });
    }

    /** As retention would, if someone turned it on. */
    async function empty() {
      const setPolicy = async (policy) => {
        await java().configure(topic, { 'cleanup.policy': policy });
        await until(async () => (await java().settings(topic))['cleanup.policy'] === policy);
      };
      await setPolicy('compact,delete');
      const cursors = (await log.offsets(partitions)).map(({ end }, i) => ({ ...partitions[i], offset: end }));
      await until(() =>
        log.purge(cursors).then(
          () => true,
          () => false,
        ),
      );
      await setPolicy('compact');
    }

    const first = start();
    await first.ready;
    expect(first.restored()).toBe(0);
    await ledger.pay(200, 200);
    await ledger.caughtUp();
    await first.stop();
    return { ledger, log, topic, partitions, start, empty, dataDir: first.settings.dataDir };
  }

  test('finishes when the changelog is new, already applied, or ends in a marker, and shows progress', async () => {
    const { ledger, log, topic, partitions, start, dataDir } = await withState();
    const [{ end }] = await log.offsets(partitions);
    expect((await readAll(log, topic)).at(-1).offset).toBe(end - 2);
    const applied = start({ dataDir });
    await applied.ready;
    expect(applied.restored()).toBeLessThanOrEqual(4);
    await applied.stop();

    const hasTotal = () =>
      fresh.status().tasks.some(({ restore }) => restore?.total > 0 && restore.done < restore.total);
    const fresh = start({ onRead: async () => void (fresh.restored() > 0 || (await until(hasTotal))) });
    await fresh.ready;
    expect(fresh.restored()).toBeGreaterThan(200);
    await ledger.pay(200, 200);
    await ledger.expectExactlyOnce();
  });

  test('finishes when the changelog keeps growing', async () => {
    const { ledger, log, partitions, start } = await withState();
    const reader = log.reader();
    const copies = [];
    for (const each of partitions) copies.push(...(await reader.read([{ ...each, offset: 0 }], 60_000)));
    await start({ onRead: () => log.append(copies) }).ready;
    await ledger.pay(200, 200);
    await ledger.expectExactlyOnce();
  });

  test('keeps its place in the group through a restore that outlasts the session timeout', async () => {
    const { ledger, log, start } = await withState();
    let stall;
    let members;
    const onRead = () => (stall ??= delay(4000).then(async () => (members = await log.members(ledger.appId))));
    const app = start({ onRead, sessionTimeout: '3s' });
    await app.ready;
    expect(members).toMatchObject([{ id: app.status().member }]);
    expect(app.logs.filter((entry) => 'active' in entry)).toHaveLength(1);
  });

  test('refuses a changelog that has been emptied, before the restore or during it', async () => {
    const { topic, start, empty } = await withState();
    let emptying;
    for (const options of [{ onRead: () => (emptying ??= empty()) }, {}]) {
      await expect(start(options).ready).rejects.toMatchObject({
        code: 'STATE_MISMATCH',
        message: expect.stringContaining(`"${topic}" has lost its records`),
      });
    }
  });

  test('refuses local state that is ahead of a changelog made anew', async () => {
    const { log, topic, start, dataDir } = await withState();
    await log.deleteTopics([topic]);
    await log.ensureTopics([{ name: topic, partitions: 4, kind: 'compacted' }]);
    await expect(start({ dataDir }).ready).rejects.toMatchObject({
      code: 'STATE_MISMATCH',
      message: expect.stringContaining(topic),
    });
  });

  test('purges the repartition records that it has read', async () => {
    const { ledger, log, start, dataDir } = await withState();
    const { name } = (await log.topics()).find(
      ({ name }) => name.startsWith(ledger.appId) && name.endsWith('-repartition'),
    );
    start({ dataDir, clock: { wall: Date.now, steady: () => performance.now() * 100 } });
    await ledger.pay(200, 200);
    await until(async () => (await java().read(name)).length === 0);
    await ledger.expectExactlyOnce();
  });
});
