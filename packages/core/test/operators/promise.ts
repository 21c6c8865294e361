import { expect } from '@jest/globals';
import { topology } from '../../src/index.js';
import { readTopic } from '../../src/log/read-topic.js';
import { byKey, disturbedRun, randomRecords, withClocks } from '../support/disturbed-run.js';
import { jsonTopic } from '../support/driver.js';

const [left, right, output] = ['left', 'right', 'out'].map((name) => jsonTopic(name));
const FAR = 1_000_000;
const KEYS = ['a', 'b', 'c', 'd'];

/** The stores whose changelogs still hold a row, a page or a timer. */
async function storesInUse(driver) {
  const inUse = [];
  for (const { name, partitions } of await driver.log.topics()) {
    const live = new Set();
    for await (const { reader, partition } of readTopic(
      driver.log,
      name,
      name.endsWith('-changelog') ? partitions : 0,
    )) {
      while (reader.next())
        live[reader.value() === null ? 'delete' : 'add'](`${partition} ${reader.key().toString('hex')}`);
    }
    if (live.size > 0) inUse.push(name.replace(/^promise-|-changelog$/g, ''));
  }
  return inUse;
}

/** After the records: on every partition, a deletion of each key for tables, and then a tick far ahead. */
function epilogue(partitions) {
  return Array.from({ length: partitions }, (_, partition) => [
    ...KEYS.map((key) => ({ time: FAR, partition, value: { key, n: 0, closing: true } })),
    { time: 2 * FAR, partition, value: { tick: true } },
  ]).flat();
}

/** A source as a stream of `{ id, key, n }`, or as a table in which every fifth `n` deletes. Both are keyed anew. */
function side(t, topic) {
  const keyed = () =>
    t
      .source(topic)
      .filter((v) => !v.tick)
      .keyBy((v) => v.key);
  return {
    stream: () => keyed().filter((v) => !v.closing),
    table: (options) =>
      keyed()
        .map((v) => (v.n % 5 === 0 ? null : v))
        .toTable(`${topic.name}-table`, options),
  };
}

/** Records in the order in which a step gets them. */
export const inOrder = (records) => withClocks(records).sort((a, b) => a.clock - b.clock || a.partition - b.partition);

/** What `side().table()` holds in the end. */
export function tableOf(records) {
  const rows = new Map(inOrder(records).map(({ value }) => [value.key, value]));
  return new Map([...rows].filter(([, value]) => value.n % 5 !== 0));
}

/** The table that a topic of changes leaves. */
export function lastOf(results) {
  const rows = Object.entries(results).map(([key, changes]) => [key, changes.at(-1).value]);
  return Object.fromEntries(rows.filter(([, value]) => value !== null));
}

/**
 * Checks that what `build` returns is the same in a calm run and in disturbed ones, that `check` accepts it, and that no
 * state but `keeps` is left once time has moved far on and the tables are empty.
 */
export async function expectPromise(
  build,
  { check = undefined, keeps = [], compare = (results) => results, seeds = 4 } = {},
) {
  const plan = topology('promise', (t) => void build(side(t, left), side(t, right), t).sink(output));
  const topics = [left, right].filter(({ name }) => plan.describe().steps.some(({ reads }) => reads === name));
  for (let seed = 0; seed < seeds; seed++) {
    const partitions = seed === 1 ? 1 : 3;
    const records = topics.map((_, at) => randomRecords(10 * seed + at, { partitions, keys: KEYS }));
    const run = (options, more = []) =>
      disturbedRun({
        topology: plan,
        inputs: topics.map((topic, at) => [topic, [...records[at], ...more]]),
        partitions,
        collect: (driver) => byKey(driver, output),
        ...options,
      });
    const calm = await run({});
    expect(Object.keys(calm)).not.toEqual([]);
    check?.(calm, ...records);
    expect({ seed, results: compare(await run({ seed })) }).toEqual({ seed, results: compare(calm) });
    if (seed === 0) expect(await run({ seed: 99, collect: storesInUse }, epilogue(partitions))).toEqual(keeps);
  }
}
