import { randomUUID } from 'node:crypto';
import { expect, jest, test } from '@jest/globals';
import { MongoClient } from 'mongodb';
import {
  describeWith,
  sharedKafka,
  startMongo,
  startSchemaRegistry,
  useServer,
} from '../../../test/support/servers.js';
import { fromLines, run, save, scratch, start, succeeds, toLines } from './support/command.js';
import { byKeyAndTime, expectRows } from './support/compare.js';
import { PIPELINES, sampleOf } from './support/samples.js';

jest.setTimeout(240_000);

const plainResults = new Map();

/** Runs the pipeline's sample as it is, and again with `flags`, which may put a prefix on its topics. */
async function expectSameResults(pipeline, flags, prefix = '') {
  const input = save('sample.jsonl', toLines(await sampleOf(pipeline)));
  const topics = Object.values(pipeline.outputs);
  if (!plainResults.has(pipeline)) plainResults.set(pipeline, topics.map((await run(pipeline.name, input)).topic));
  const other = await run(pipeline.name, input, flags);
  expect(other.stdout).toMatch(/late 0, rejected 0/);
  for (const [at, topic] of topics.entries()) {
    expectRows(byKeyAndTime(other.topic(prefix + topic)), byKeyAndTime(plainResults.get(pipeline)[at]));
  }
}

describeWith(['kafka'], 'on Kafka', () => {
  const kafka = useServer(sharedKafka);
  const flagsOf = ({ outputs }, prefix) => [
    ...['--brokers', kafka().brokers.join(), '--app-id', `${prefix}app`, '--topic', `${prefix}input`],
    ...Object.entries(outputs).flatMap(([flag, topic]) => [`--${flag}-topic`, prefix + topic]),
  ];

  test.each(PIPELINES)('$name runs and starts', async (pipeline) => {
    const [first, second] = [`${randomUUID()}-`, `${randomUUID()}-`];
    const running = start(pipeline.name, [...flagsOf(pipeline, first), '--source', 'simulate']);
    await expectSameResults(pipeline, [...flagsOf(pipeline, second), '--partitions', '3'], second);
    await running.shows(pipeline.result);
    expect(await running.stop()).toBe(0);
  });
});

describeWith(['schema-registry'], 'with --schema-registry', () => {
  const registry = useServer(startSchemaRegistry);

  test.each(PIPELINES)('$name gives the same results in Avro', async (pipeline) => {
    await expectSameResults(pipeline, ['--schema-registry', registry().url]);
    const subjects = await (await fetch(`${registry().url}/subjects`)).json();
    expect(subjects).toEqual(expect.arrayContaining(Object.values(pipeline.outputs).map((topic) => `${topic}-value`)));
  });
});

describeWith(['mongodb'], 'with --mongo', () => {
  const mongo = useServer(startMongo);

  async function documentsIn(database, size) {
    const client = await MongoClient.connect(mongo().url);
    const collection = client.db(database).collection(`btc-price-zscore-${size}`);
    return collection
      .find({}, { projection: { _id: 0 } })
      .toArray()
      .finally(() => client.close());
  }

  test('each z-score is one document however often it is written, and simulated ones are kept apart', async () => {
    const input = save('ticks.jsonl', toLines(await sampleOf(PIPELINES[0])));
    await run('btc', input, ['--mongo', mongo().url]);
    const result = await run('btc', input, ['--mongo', mongo().url]);
    const running = start('btc', ['--mongo', mongo().url]);
    await running.shows(PIPELINES[0].result);
    await running.stop();

    for (const size of ['30s', '1m', '5m', '15m', '30m', '1h']) {
      const want = result
        .topic('btc-price-zscore')
        .flatMap(({ timestamp, symbol, z_scores }) =>
          z_scores.filter(({ window }) => window === size).map((score) => ({ timestamp, symbol, ...score })),
        );
      expect(want).not.toEqual([]);
      expect(byKeyAndTime(await documentsIn('btc', size))).toEqual(byKeyAndTime(want));
    }
    const stored = await succeeds([
      'tail',
      'btc-price-zscore',
      '--from-beginning',
      '--exit',
      '--data-dir',
      scratch('data'),
    ]);
    expect(await documentsIn('btc-simulated', '30s')).toHaveLength(fromLines(stored).length);
  });
});
