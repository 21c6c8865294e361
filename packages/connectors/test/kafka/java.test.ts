import { expect, test } from '@jest/globals';
import { partitionOf, silentLogger } from '@millrace/core/internal';
import { startJavaClient } from '../../../../test/support/java-client.js';
import { describeWith, sharedKafka, useServer } from '../../../../test/support/servers.js';
import { loneMember, newTopic, randomFrom, range, readAll, unique, until, useLogs, valuesOf, write } from './setup.js';

const CODECS = ['none', 'gzip', 'snappy', 'lz4', 'zstd'];
const RECORDS = [
  {
    key: 'ключ',
    value: '€',
    timestamp: 1_700_000_000_000,
    headers: [
      ['b', '1'],
      ['constructor', null],
      ['b', ''],
    ],
  },
  { key: null, value: 'no key', timestamp: 0, headers: [] },
  { key: 'tombstone', value: null, timestamp: Date.UTC(2100, 0), headers: [] },
  { key: '\0\0\0\0', value: '', timestamp: 5, headers: [] },
  { key: 'large', value: 'abc'.repeat(700_000), timestamp: 6, headers: [] },
  ...range(3000).map((i) => ({ key: `k${i}`, value: `${i}`.repeat(40), timestamp: 10_000 - i, headers: [] })),
];
const PLACED = RECORDS.map((record, offset) => ({ ...record, offset }));
const withoutPartition = (records) => records.map(({ partition: _, ...record }) => record);

describeWith(['kafka'], 'against the Java client', () => {
  const broker = useServer(sharedKafka);
  const java = useServer(() => startJavaClient(broker().brokers));
  const open = useLogs(() => ({ brokers: broker().brokers }));

  test.each(CODECS)('reads what Java wrote with %s', async (codec) => {
    const log = await open();
    const topic = await newTopic(log);
    await java().write(topic, RECORDS, {
      'compression.type': codec,
      'batch.size': 200_000,
      'max.request.size': 2 ** 23,
    });
    expect(await readAll(log, topic)).toEqual(PLACED);
  });

  test.each(CODECS)('Java reads what was written with %s', async (compression) => {
    const log = await open({ compression });
    const topic = unique('topic');
    // Uncompressed, the large record would not fit.
    const limit = compression === 'none' ? 2 ** 23 : 200_000;
    await java().create(topic, 1, { 'max.message.bytes': limit, 'message.timestamp.after.max.ms': 2 ** 52 });
    const rows = RECORDS.map(({ key, value, timestamp, headers }) => [
      key,
      value,
      timestamp,
      headers.map(([name, text]) => ({ name, value: text === null ? null : Buffer.from(text) })),
    ]);
    await (await loneMember(log, topic)).commit(1, write(topic, 0, rows));
    await until(async () => (await java().read(topic)).length > 0);
    expect(withoutPartition(await java().read(topic))).toEqual(PLACED);
  });

  test('keys land where Java puts them', async () => {
    const topic = await newTopic(await open(), 7);
    const random = randomFrom(1);
    const keys = range(2000).map((i) =>
      String.fromCharCode(...range(i % 40).map(() => 32 + random(i % 2 ? 95 : 2000))),
    );
    expect(
      await java().write(
        topic,
        keys.map((key) => ({ key })),
      ),
    ).toEqual(keys.map((key) => partitionOf(key, 7)));
  });

  test('reads only the committed part of interleaved transactions, from any offset', async () => {
    const log = await open();
    const topic = await newTopic(log);
    const random = randomFrom(2);
    const producers = range(3).map(() => ({
      config: { 'transactional.id': unique('java'), 'retry.backoff.ms': 5 },
      open: false,
    }));
    const end = async (producer, how) => {
      await java().transaction(how, producer.config);
      producer.open = false;
    };
    for (const step of range(90)) {
      const producer = producers[random(3)];
      if (!producer.open) await java().transaction('begin', producer.config);
      producer.open = true;
      await java().write(topic, [{ key: '\0\0\0\0', value: `${step}` }], producer.config);
      if (random(3) === 0) await end(producer, random(2) ? 'abort' : 'commit');
    }
    for (const producer of producers) if (producer.open) await end(producer, 'abort');
    await java().write(topic, [{ value: 'last' }]);
    await until(async () => (await java().read(topic)).at(-1)?.value === 'last');

    const expected = withoutPartition(await java().read(topic));
    expect(expected.length).toBeGreaterThan(20);
    expect(expected.length).toBeLessThan(70);
    for (const from of range(12).map((i) => i * 9)) {
      expect(await readAll(log, topic, 0, from)).toEqual(expected.filter(({ offset }) => offset >= from));
    }
  });

  test('stops at an open transaction, and counts it in the end offset', async () => {
    const log = await open();
    const topic = await newTopic(log);
    const config = { 'transactional.id': unique('java') };
    await java().transaction('begin', config);
    await java().write(topic, [{ value: 'pending' }], config);
    await java().write(topic, [{ value: 'behind' }]);
    expect(await log.offsets([{ topic, partition: 0 }])).toEqual([{ start: 0, end: 2 }]);
    const reader = log.reader();
    let results = [];
    while (results.length === 0) results = await reader.read([{ topic, partition: 0, offset: 0 }], 0);
    expect(results).toMatchObject([{ batches: [], next: 0, end: 2 }]);
    await java().transaction('commit', config);
    expect(await valuesOf(log, topic)).toEqual(['pending', 'behind']);
  });

  test('warns once of a transaction that stays open, and not of a partition that is read to its end', async () => {
    const warnings = [];
    const logger = { ...silentLogger, warn: (_, message) => warnings.push(message) };
    const [log, impatient] = [await open(), await open({ requestTimeout: 2000 }, { logger })];
    const [topic, idle] = [await newTopic(log), await newTopic(log)];
    const config = { 'transactional.id': unique('java') };
    await java().transaction('begin', config);
    await java().write(topic, [{ value: 'pending' }], config);
    const reader = impatient.reader();
    const cursors = [idle, topic].map((name) => ({ topic: name, partition: 0, offset: 0 }));
    const stalls = () => warnings.filter((message) => message.includes('held up'));
    while (stalls().length === 0) await reader.read(cursors, 100);
    await reader.read(cursors, 300);
    expect(stalls()).toEqual([expect.stringMatching(`${topic}-0 .* open at offset 0.*find-hanging`)]);
    await java().transaction('abort', config);
  });

  test('crosses what compaction leaves: gaps, cut tails and empty batches', async () => {
    const log = await open();
    const topic = unique('topic');
    const eager = { 'cleanup.policy': 'compact', 'min.cleanable.dirty.ratio': 0, 'segment.ms': 1000 };
    await java().create(topic, 1, eager);
    const at = (timestamp, keys) => keys.map((key) => ({ key, value: `${timestamp}`, timestamp }));
    const many = range(500).map((i) => `k${i}`);
    // The cleaner keeps a producer's last batch even when it is empty. A step in time starts a new segment.
    await java().write(topic, at(1, many), { 'client.id': 'emptied', 'linger.ms': 1000 });
    await java().write(topic, at(10_000, ['kept', ...many]), { 'client.id': 'cut', 'linger.ms': 1000 });
    await java().write(topic, at(20_000, many));
    await java().write(topic, at(30_000, ['active']));
    await until(async () => (await java().read(topic)).length === 502);
    expect(await readAll(log, topic, 0, 0)).toEqual(withoutPartition(await java().read(topic)));
  });

  test("takes the broker's time on a topic that stamps records", async () => {
    const log = await open();
    const topic = unique('topic');
    await java().create(topic, 1, { 'message.timestamp.type': 'LogAppendTime' });
    await log.append([
      write(topic, 0, [
        ['a', '1', 5],
        ['b', '2', 9],
      ]),
    ]);
    const records = await readAll(log, topic);
    expect(records).toEqual(withoutPartition(await java().read(topic)));
    expect(records[0].timestamp).toBeGreaterThan(9);
  });

  test("splits batches to the topic's limit, and refuses a record over it before writing any", async () => {
    const log = await open();
    const topic = unique('topic');
    await java().create(topic, 1, { 'max.message.bytes': 2000 });
    const { commit } = await loneMember(log, topic);
    await expect(commit(1, write(topic, 0, ['fits', 'x'.repeat(2000)]))).rejects.toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringMatching(new RegExp(`2000.*${topic}.*max.message.bytes`)),
    });
    const values = range(500).map((i) => `${i}`.padEnd(i * 3));
    expect(await commit(1, write(topic, 0, values))).toEqual([500]);
    expect(await valuesOf(log, topic)).toEqual(values);
  });

  test('a batch larger than a fetch is read although the partition before it always has records', async () => {
    const log = await open();
    const topic = await newTopic(log, 2);
    await log.append([write(topic, 0, ['small']), write(topic, 1, ['x'.repeat(3_000_000)])]);
    const reader = log.reader();
    const cursors = [0, 1].map((partition) => ({ topic, partition, offset: 0 }));
    const results = [...(await reader.read(cursors, 60_000)), ...(await reader.read(cursors, 60_000))];
    expect(results).toContainEqual(expect.objectContaining({ partition: 1, next: 1 }));
  });

  test('creates topics that old event times cannot empty, and checks the internal ones', async () => {
    const log = await open();
    const settings = async (kind) => java().settings(await newTopic(log, 1, kind));
    const segments = { 'segment.bytes': `${50 * 2 ** 20}` };
    expect(await settings('data')).toMatchObject({ 'cleanup.policy': 'delete', 'retention.ms': '-1' });
    expect(await settings('compacted')).toMatchObject({ 'cleanup.policy': 'compact', ...segments });
    expect(await settings('repartition')).toMatchObject({
      'cleanup.policy': 'delete',
      'retention.ms': '-1',
      ...segments,
    });

    const name = unique('by-hand');
    await java().create(name);
    await expect(
      log.ensureTopics([{ name, partitions: 1, kind: 'repartition', internal: true }]),
    ).rejects.toMatchObject({
      code: 'TOPIC_MISMATCH',
      message: expect.stringContaining('retention.ms=604800000'),
    });
  });
});
