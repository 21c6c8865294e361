import { once } from 'node:events';
import { createServer } from 'node:net';
import { afterEach, expect, test } from '@jest/globals';
import { startKafkaProxy } from '../../../../test/support/kafka-proxy.js';
import { describeWith, freePort, sharedKafka, useServer } from '../../../../test/support/servers.js';
import {
  joinGroup,
  loneMember,
  NOTHING,
  newTopic,
  range,
  readAll,
  tasksOf,
  unique,
  until,
  useLogs,
  valuesOf,
  write,
} from './setup.js';

const COMMIT_STEPS = ['AddPartitionsToTxn', 'Produce', 'AddOffsetsToTxn', 'TxnOffsetCommit', 'EndTxn'];

describeWith(['kafka'], 'the Kafka log under faults', () => {
  const broker = useServer(sharedKafka);
  const proxy = useServer(() => startKafkaProxy(broker().brokers[0]));
  const open = useLogs(() => ({ brokers: proxy().brokers }));
  afterEach(() => {
    proxy().intercept = () => undefined;
  });

  /** Gives the next such message a verdict, and resolves when it comes. */
  const atNext = (api, kind, verdict) =>
    new Promise<void>((resolve) => {
      proxy().intercept = (message) => {
        if (message.api !== api || message.kind !== kind) return;
        proxy().intercept = () => undefined;
        resolve();
        return verdict(message);
      };
    });

  test.each(['request', 'answer'])('a commit happens once when any %s of it is lost', async (kind) => {
    const log = await open();
    const topic = await newTopic(log);
    const { commit, position } = await loneMember(log, topic);
    for (const [i, api] of COMMIT_STEPS.entries()) {
      await Promise.all([atNext(api, kind, () => 'cut'), commit(i + 1, write(topic, 0, [api]))]);
      expect(await position()).toBe(i + 1);
    }
    expect(await valuesOf(log, topic)).toEqual(COMMIT_STEPS);
  });

  test('more batches than the broker remembers are stored once when their answers are lost', async () => {
    const log = await open();
    const topic = await newTopic(log);
    const { commit } = await loneMember(log, topic);
    let answers = 0;
    proxy().intercept = ({ api, kind }) => {
      if (api !== 'Produce' || kind !== 'answer' || ++answers < 3 || answers > 20) return;
      return answers === 20 ? 'cut' : 'drop';
    };
    const values = range(40).map((i) => `${i}`.padEnd(100));
    expect(await commit(1, write(topic, 0, values.slice(0, 10), 100), write(topic, 0, values.slice(10), 100))).toEqual([
      10, 40,
    ]);
    expect(answers).toBeGreaterThan(40);
    expect(await valuesOf(log, topic)).toEqual(values);
  });

  test('a request that gets no answer is sent again', async () => {
    const log = await open({ requestTimeout: 1000 });
    const topic = await newTopic(log);
    const { commit, position } = await loneMember(log, topic);
    await Promise.all([atNext('EndTxn', 'answer', () => 'drop'), commit(1, write(topic, 0, ['once']))]);
    expect([await position(), await valuesOf(log, topic)]).toEqual([1, ['once']]);
  });

  test('positions wait for the fate of an open transaction', async () => {
    const log = await open();
    const topic = await newTopic(log);
    const { commit, position } = await loneMember(log, topic);
    await commit(1);
    let release;
    const held = atNext('EndTxn', 'request', () => new Promise((resolve) => (release = resolve)));
    const committing = commit(2);
    await held;
    const asked = atNext('OffsetFetch', 'answer', () => undefined);
    const read = position();
    await asked;
    release();
    expect(await read).toBe(2);
    await committing;
  });

  test.each(['exactly-once', 'at-least-once'])('%s: a member cut off for too long cannot commit', async (guarantee) => {
    const log = await open();
    const topic = await newTopic(log);
    const options = { sessionTimeoutMs: 2000, guarantee };
    const { group, member, commit, position } = await loneMember(log, topic, options);
    await commit(1, write(topic, 0, ['owner']));
    let reconnect;
    const partition = new Promise<undefined>((resolve) => (reconnect = resolve));
    proxy().intercept = () => partition;
    const heir = await joinGroup(await open({ brokers: broker().brokers }), {
      group,
      topic,
      partitions: 1,
      id: 'b',
      ...options,
    });
    expect(tasksOf(await heir.rejoin(NOTHING), 'b')).toEqual(['stage/0']);
    const stale = commit(2, write(topic, 0, ['zombie']));
    reconnect();
    await expect(stale).rejects.toMatchObject({ code: 'FENCED' });
    expect([member.rebalancing, await position(), await valuesOf(log, topic)]).toEqual([true, 1, ['owner']]);
    await heir.leave();
    expect((await member.rejoin(NOTHING)).continuous).toBe(false);
    await commit(3, write(topic, 0, ['back']));
    expect([await position(), await valuesOf(log, topic)]).toEqual([3, ['owner', 'back']]);
  });

  test("the group's generation fences a transaction that is under way", async () => {
    const log = await open();
    const topic = await newTopic(log);
    const { group, commit, position } = await loneMember(log, topic, { sessionTimeoutMs: 2000 });
    await commit(1);
    let reconnect;
    const partition = new Promise<undefined>((resolve) => (reconnect = resolve));
    const cutOff = atNext('TxnOffsetCommit', 'request', () => {
      proxy().intercept = () => partition;
      return partition;
    });
    const stale = commit(2, write(topic, 0, ['zombie']));
    await cutOff;
    await (await joinGroup(await open({ brokers: broker().brokers }), { group, topic, partitions: 1, id: 'b' })).rejoin(
      NOTHING,
    );
    reconnect();
    await expect(stale).rejects.toMatchObject({ code: 'FENCED' });
    expect([await position(), await valuesOf(log, topic)]).toEqual([1, []]);
  });

  test('a member that restarts with other tasks or another endpoint does not get its old share', async () => {
    const log = await open();
    const topic = await newTopic(log, 2);
    const { group, member: old } = await loneMember(log, topic);
    const restart = async (more) =>
      (await joinGroup(log, { group, topic, partitions: 2, id: 'a', ...more })).rejoin(NOTHING);
    expect(tasksOf(await restart({}), 'a')).toHaveLength(2);
    const member = { id: 'a', instance: 'a', endpoint: 'http://127.0.0.1:1' };
    expect((await restart({ member })).members).toMatchObject([member]);
    await expect(old.rejoin(NOTHING)).rejects.toMatchObject({ code: 'LOCKED' });
  });

  test('a batch damaged on its way fails its checksum', async () => {
    const log = await open();
    const topic = await newTopic(log);
    await log.append([write(topic, 0, ['fragile'])]);
    atNext('Fetch', 'answer', ({ frame }) => void frame.write('F', frame.indexOf('fragile')));
    await expect(readAll(log, topic)).rejects.toMatchObject({
      code: 'CORRUPT_DATA',
      message: expect.stringContaining(`offset 0 of ${topic}-0`),
    });
  });

  test('a broker that goes away is reported by its address, and work goes on when it is back', async () => {
    const faults = [];
    const log = await open({}, { onFault: (fault) => faults.push(fault) });
    const topic = await newTopic(log);
    faults.length = 0;
    const reading = log.reader().read([{ topic, partition: 0, offset: 0 }], 600_000);
    await proxy().stop();
    const appending = log.append([write(topic, 0, ['late'])]);
    await until(() => faults.length > 0);
    expect(faults[0]).toContain(proxy().brokers[0]);
    await proxy().listen();
    await appending;
    expect(await reading).toMatchObject([{ next: 1 }]);
    await until(() => faults.at(-1) === undefined);
  });

  test('opening skips a dead broker, and tries a lone one until told to stop', async () => {
    const dead = `127.0.0.1:${await freePort()}`;
    await expect((await open({ brokers: async () => [dead, ...broker().brokers] })).topics()).resolves.toBeInstanceOf(
      Array,
    );

    const stop = new AbortController();
    const warnings = [];
    const logger = { warn: (_fields, message) => warnings.push(message) };
    const opening = open({ brokers: [dead] }, { logger, signal: stop.signal, onFault: () => stop.abort() });
    await expect(opening).rejects.toMatchObject({ code: 'UNAVAILABLE' });
    expect(warnings).toEqual([expect.stringMatching(new RegExp(`${dead} cannot be reached.*ECONNREFUSED.*Retrying`))]);
  });

  test('a port that speaks another protocol is named as such', async () => {
    const server = createServer((socket) =>
      socket
        .resume()
        .on('error', () => {})
        .end('HTTP/1.1 400 Bad Request\r\n\r\n'),
    );
    await once(server.listen(0, '127.0.0.1'), 'listening');
    const stop = new AbortController();
    const onFault = (fault) => stop.abort(fault);
    await open({ brokers: [`127.0.0.1:${server.address().port}`] }, { signal: stop.signal, onFault }).catch(() => {});
    server.close();
    expect(stop.signal.reason).toContain('not in the Kafka protocol');
  });

  test('explains what the cluster refuses', async () => {
    const log = await open({ replicationFactor: 3 });
    const name = unique('topic');
    const refusal = (code, text) => ({ code, message: expect.stringContaining(text) });
    await expect(log.ensureTopics([{ name, partitions: 1, kind: 'data' }])).rejects.toMatchObject(
      refusal('INVALID_OPTION', 'replication factor'),
    );
    await expect(log.ensureTopics([{ name: 'a b', partitions: 1, kind: 'data' }])).rejects.toMatchObject(
      refusal('INVALID_OPTION', '"a b"'),
    );
    const compacted = await newTopic(await open(), 1, 'compacted');
    await expect(log.append([write(compacted, 0, [[null, 'no key']])])).rejects.toMatchObject(
      refusal('BAD_RECORD', 'without key'),
    );
    await log.append([write(compacted, 0, ['keyed'])]);
    await expect(loneMember(log, compacted, { sessionTimeoutMs: 100 })).rejects.toMatchObject(
      refusal('INVALID_OPTION', 'session timeout'),
    );
    await Promise.all([
      expect(log.append([write(compacted, 1, ['lost'])])).rejects.toMatchObject(refusal('NOT_FOUND', `${compacted}-1`)),
      expect(log.reader().read([{ topic: name, partition: 0, offset: 0 }], 600_000)).rejects.toMatchObject(
        refusal('NOT_FOUND', name),
      ),
    ]);
  });
});
