import { seeded } from '../../../../test/support/seeded.js';
import { embeddedLog, MillraceError } from '../../src/index.js';
import { TestDriver } from '../../src/testing/test-driver.js';

/** A log in memory on which some commits fail, before or after they have happened. */
function unreliableLog(random, chance) {
  const provider = embeddedLog();
  const wrap = (target, overrides) =>
    new Proxy(target, {
      get: (_, name) =>
        overrides[name] ?? (typeof target[name] === 'function' ? target[name].bind(target) : target[name]),
    });
  const fenced = () => new MillraceError('FENCED', 'The commit was cut off.');
  return {
    async open(context) {
      const log = await provider.open(context);
      const join = async (options) => {
        const membership = await log.join(options);
        const commit = async (transaction) => {
          if (random.chance(chance)) throw fenced();
          const ends = await membership.commit(transaction);
          if (random.chance(chance)) throw fenced();
          return ends;
        };
        return wrap(membership, { commit });
      };
      return wrap(log, { join });
    },
  };
}

/**
 * Runs `inputs` (pairs of a topic and its records, each with a partition) to their end, and returns what `collect` makes
 * of the driver. Without a seed it is one calm pass over a backlog. A seed chooses the batch size, cache size, commit
 * points, failed commits, restarts and the order in which partitions get their records.
 */
export async function disturbedRun({ topology, inputs, collect, seed = undefined, ...options }) {
  const random = seeded(seed ?? 0);
  const disturbances = seed !== undefined && {
    batchSize: random.pick([1, 2, 7, 1000]),
    cacheBytes: random.pick([2000, 20_000, 2 ** 24]),
    commitInterval: random.pick(['0ms', '1s', '1s']),
    log: unreliableLog(random, random.pick([0, 0.03])),
  };
  const driver = await TestDriver.open(topology, { idleTimeout: 'off', ...disturbances, ...options });
  try {
    let queues = inputs.flatMap(([topic, records]) =>
      [...new Set(records.map(({ partition }) => partition))].map((partition) => ({
        topic,
        records: records.filter((record) => record.partition === partition),
      })),
    );
    const longest = random.pick([3, 20, 200]);
    while (queues.length > 0) {
      const queue = random.pick(queues);
      await driver.write(queue.topic, queue.records.splice(0, disturbances ? 1 + random.int(longest) : Infinity));
      if (disturbances && random.chance(0.4)) await driver.advanceClock('1ms');
      if (disturbances && random.chance(0.08)) await driver.restart();
      queues = queues.filter(({ records }) => records.length > 0);
    }
    await driver.end();
    return await collect(driver);
  } finally {
    await driver.close();
  }
}

/** A topic's records by key, in order, which is all that is promised of their order. */
export async function byKey(driver, topic) {
  const groups = {};
  for (const { key, value, time } of await driver.records(topic)) {
    groups[key] ??= [];
    groups[key].push({ value, time });
  }
  return groups;
}

/** Records with disorder, ties and gaps, on small whole times so that many fall on window edges. */
export function randomRecords(seed, { count = 60, partitions = 3, keys = ['a', 'b', 'c', 'd'], disorder = 12 } = {}) {
  const random = seeded(seed);
  let now = random.int(30);
  return Array.from({ length: count }, (_, id) => {
    now += random.chance(0.05) ? random.int(60) : random.int(4);
    const time = Math.max(0, random.chance(0.25) ? now - random.int(disorder) : now);
    return { time, partition: random.int(partitions), value: { id, key: random.pick(keys), n: random.int(20) } };
  });
}

/** Adds to each record its offset, and its clock: the greatest time in its partition so far. */
export function withClocks(records) {
  const partitions = new Map();
  return records.map((record) => {
    const last = partitions.get(record.partition) ?? { clock: 0, offset: -1 };
    const next = { clock: Math.max(last.clock, record.time), offset: last.offset + 1 };
    partitions.set(record.partition, next);
    return { ...record, ...next };
  });
}
