import { TICKS } from './inputs.js';
import { latency } from './latency.js';
import { runBtc, runTaxi } from './pipelines.js';
import { fixedWork, manyKeys, steady, steadyEmbedded } from './throughput.js';

const OURS = ['millrace'];
const BOTH = [...OURS, 'kafka-streams'];
const WORKLOADS = ['tumble', 'hop', 'map', 'join'];

/**
 * Everything that is measured, the most important first. `scale` shrinks the inputs. `engines` run by default, and
 * `optional` ones when they are asked for.
 */
export function casesAt(scale) {
  const millions = (count) => Math.round(count * scale * 1e6);
  const ticks = { input: TICKS, workload: 'tumble', records: millions(20), engines: OURS, measure: steady };
  const inMemory = (workload) => (workload === 'map' ? [] : ['kafka-streams-memory']);
  const onThreads = (threads) => (workload) => ({
    ...ticks,
    suite: threads === 1 ? 'one-thread' : 'two-threads',
    name: threads === 1 ? workload : `${workload}-2`,
    workload,
    threads,
    engines: threads === 1 && workload === 'tumble' ? [...BOTH, ...inMemory(workload)] : BOTH,
    optional: inMemory(workload),
  });
  const scaling = (name, change) => ({
    ...ticks,
    suite: 'scaling',
    name,
    input: { ...TICKS, topic: `ticks-${millions(2)}` },
    records: millions(2),
    measure: fixedWork,
    ...change,
  });
  const pipeline = { suite: 'pipelines', engines: OURS, withoutKafka: true };
  return [
    ...WORKLOADS.map(onThreads(1)),
    { ...ticks, suite: 'inputs', name: 'embedded', records: millions(8), measure: steadyEmbedded, withoutKafka: true },
    {
      ...ticks,
      suite: 'inputs',
      name: 'avro',
      workload: 'tumble-avro',
      records: millions(10),
      input: { ...TICKS, topic: 'ticks-avro', avro: true },
    },
    {
      suite: 'latency',
      name: 'latency',
      input: TICKS,
      workload: 'map',
      commitMs: 100,
      engines: BOTH,
      measure: latency,
    },
    {
      suite: 'many-keys',
      name: 'many-keys',
      workload: 'totals',
      input: { ...TICKS, topic: `ticks-${millions(5)}-keys`, keys: millions(5) },
      records: millions(5) + 700_000,
      engines: BOTH,
      measure: manyKeys,
    },
    { ...pipeline, name: 'btc', records: millions(1), measure: runBtc },
    { ...pipeline, name: 'btc-sliding', records: millions(1), sliding: true, measure: runBtc },
    { ...pipeline, name: 'taxi', measure: runTaxi },
    scaling('base'),
    scaling('records-x10', { input: TICKS, records: millions(20) }),
    scaling('keys-x10', { input: { ...TICKS, topic: 'ticks-10000-keys', keys: 10_000 } }),
    scaling('partitions-x10', { input: { ...TICKS, topic: 'ticks-40-partitions', partitions: 40 } }),
    scaling('window-x10', { workload: 'tumble-long' }),
    ...WORKLOADS.map(onThreads(2)),
  ];
}
