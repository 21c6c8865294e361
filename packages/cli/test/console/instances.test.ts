import { randomUUID } from 'node:crypto';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { kafka } from '@millrace/connectors/kafka';
import { describeWith, startKafka, useServer } from '../../../../test/support/servers.js';
import { folder, millrace, START, succeeds, toLines, until, useFolder } from '../harness.js';
import { ask, everyPage, keysAndValues, SHOPS, served, started, TOKEN, totalsOf, untilCounted } from './tools.js';

useFolder();

const auth = { token: TOKEN };
const salesFrom = (first) =>
  Array.from({ length: 120 }, (_, i) => ({ shop: `shop ${i % 40}`, cents: first + i, at: START + first + i }));

/** Asks for each key. Only a right answer or a clear retry will do. Says whether all were right. */
async function answersAll(url, totals) {
  const answers = await Promise.all(totals.map(({ key }) => ask(`${url}/api/v1/stores/totals?key=${key}`, auth)));
  for (const [at, { status, json, headers }] of answers.entries()) {
    if (status === 200) expect(keysAndValues(json.entries)).toEqual([totals[at]]);
    else expect([status, json.error.code, headers['retry-after']]).toEqual([503, 'NOT_READY', '1']);
  }
  return answers.every(({ status }) => status === 200);
}

describeWith(['kafka'], 'instances on Kafka', () => {
  const cluster = useServer(startKafka);

  test('each answers for every key, and through a freeze and a crash only rightly or with a retry', async () => {
    const shared = ['--brokers', String(cluster().brokers), '--partitions', '3'];
    const instance = (name, ...args) =>
      started([...shared, '--data-dir', name, '--session-timeout', '4s', ...args], { MILLRACE_TOKEN: TOKEN });
    const produce = (sales) => succeeds(millrace(['produce', SHOPS, 'sales', ...shared], { input: toLines(sales) }));
    const isSharedBy = async (url, members) => {
      const { threads } = (await ask(`${url}/api/v1/status`, auth)).json;
      const ownsTotals = ({ state, tasks }) =>
        state === 'running' && tasks.some(({ stage }) => /^(totals|keyBy)/.test(stage));
      return threads.length === members && threads.every(ownsTotals);
    };
    const [a, b] = await Promise.all([instance('a', '--threads', '2'), instance('b')]);
    await until(() => isSharedBy(b.url, 3));
    const first = salesFrom(0);
    await produce(first);
    await untilCounted(a.url, 120, auth);
    for (const { url } of [a, b]) {
      await until(() => answersAll(url, totalsOf(first)));
      await until(async () => {
        const entries = await everyPage(`${url}/api/v1/stores/totals?limit=7`, auth);
        return entries && (expect(keysAndValues(entries)).toEqual(totalsOf(first)) ?? true);
      });
    }
    // The output has transaction markers between its records.
    const written = await everyPage(`${b.url}/api/v1/topics/totals?limit=50`, auth);
    expect(written.map(({ key, value }) => `${key} ${value.n}`).sort()).toEqual(
      totalsOf(first)
        .flatMap(({ key }) => [1, 2, 3].map((n) => `${key} ${n}`))
        .sort(),
    );
    expect((await ask(`${b.url}/api/v1/dashboard`, auth)).json.panels[0].cards).toHaveLength(40);

    // While b is frozen, a takes its tasks and moves on.
    b.run.stop('SIGSTOP');
    await produce(salesFrom(120));
    await until(() => isSharedBy(a.url, 2));
    await untilCounted(a.url, 240, auth);
    const both = totalsOf([...first, ...salesFrom(120)]);
    const asked = answersAll(b.url, both);
    b.run.stop('SIGCONT');
    await asked;
    await until(() => answersAll(b.url, both));

    await a.run.stop('SIGKILL');
    await until(() => answersAll(b.url, both));
    expect(a.run.stderr + b.run.stderr).not.toContain(TOKEN);
  }, 300_000);

  test('served apps query each other in code, if they share the token', async () => {
    const options = { appId: `shops-${randomUUID()}`, log: kafka({ brokers: cluster().brokers }) };
    const instance = (name, token) => served({ ...options, dataDir: join(folder, name), token });
    const apps = await Promise.all([instance('a', TOKEN), instance('b', TOKEN)]);
    const sales = salesFrom(500).map((sale) => ({ ...sale, shop: `other ${sale.shop}` }));
    await apps[0].write(sales);
    const isSettled = (app) => app.status().state === 'running' && app.status().members.length === apps.length;
    const retry = (error) => (error.code === 'NOT_READY' ? undefined : Promise.reject(error));
    await until(() => apps.every(isSettled));
    for (const { stores } of apps) {
      for (const { key, value } of totalsOf(sales)) {
        await until(async () => (await stores.totals.get(key).catch(retry))?.cents === value.cents);
      }
    }

    apps.push(await instance('c', `${TOKEN}-but-another`));
    await until(() => apps.every(isSettled));
    await expect(apps[2].stores.totals.query()).rejects.toThrow(/401. Give all instances the same token/);
  }, 300_000);

  test('an instance that is cut off from Kafka stops answering for its old tasks', async () => {
    const { brokers } = cluster();
    const sockets = [];
    const socketFactory = ({ host, port, onConnect }) => sockets[sockets.push(connect({ host, port }, onConnect)) - 1];
    const options = { appId: `shops-${randomUUID()}`, sessionTimeout: '4s', token: TOKEN };
    const instance = (name, log) => served({ ...options, dataDir: join(folder, name), log });
    const [a, b] = await Promise.all([
      instance('a', kafka({ brokers })),
      instance('b', kafka({ brokers, socketFactory })),
    ]);
    const sales = salesFrom(900).map((sale) => ({ ...sale, shop: `cut ${sale.shop}` }));
    const hasAll = async (url, times) => {
      const entries = await everyPage(`${url}/api/v1/stores/totals?prefix=cut`, auth);
      return entries?.length === 40 && entries.every(({ value }) => value.n === 3 * times);
    };
    await a.write(sales);
    await until(async () => b.status().members.length === 2 && (await hasAll(b.url, 1)));

    // With a commit under way, it would be that which held the answers back.
    await until(() => Date.now() - b.status().lastCommitAt > 2500);
    for (const socket of sockets) socket.pause().cork();
    await a.write(sales);
    await until(async () => a.status().members.length === 1 && (await hasAll(a.url, 2)));
    const totals = totalsOf([...sales, ...sales]);
    expect(await answersAll(b.url, totals)).toBe(false);
    for (const socket of sockets) socket.resume().uncork();
    await until(() => answersAll(b.url, totals));
  }, 300_000);
});
