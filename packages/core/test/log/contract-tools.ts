import { randomUUID } from 'node:crypto';
import { setTimeout as delay } from 'node:timers/promises';
import { BatchReader, BatchWriter } from '@millrace/core/internal';

export const NOTHING = { active: [], state: {} };

export const unique = (name) => `${name}-${randomUUID().slice(0, 8)}`;

export async function until(condition, timeoutMs = 60_000) {
  for (const deadline = Date.now() + timeoutMs; !(await condition()); await delay(10)) {
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${condition}`);
  }
}

/** A write of records given as values, or as `[key, value, timestamp, headers]`. */
export function write(topic, partition, records, batchBytes?) {
  const writer = new BatchWriter(batchBytes);
  for (const record of records) {
    const [key, value, timestamp = 1_700_000_000_000, headers] = Array.isArray(record) ? record : ['key', record];
    writer.append(key, value, timestamp, headers);
  }
  return { topic, partition, batches: writer.take() };
}

export function recordsOf({ batches, offset }) {
  const records = [];
  for (const batch of batches) {
    for (const reader = new BatchReader(batch, offset); reader.next(); ) {
      records.push({
        offset: reader.offset,
        timestamp: reader.timestamp,
        key: reader.key()?.toString() ?? null,
        value: reader.value()?.toString() ?? null,
        headers: reader.headers().map(({ name, value }) => [name, value && Buffer.from(value).toString()]),
      });
    }
  }
  return records;
}

/** The records from `from` (by default the start) to the partition's present end. */
export async function readAll(log, topic, partition = 0, from?) {
  const [{ start, end }] = await log.offsets([{ topic, partition }]);
  const reader = log.reader();
  const records = [];
  for (let offset = from ?? start; offset < end; ) {
    for (const result of await reader.read([{ topic, partition, offset }], 200)) {
      if (result.outOfRange) throw new Error(`Offset ${offset} of ${topic} is out of range`);
      for (const record of recordsOf(result)) records.push(record);
      offset = result.next;
    }
  }
  await reader.close();
  return records;
}

export const valuesOf = async (...where: Parameters<typeof readAll>) =>
  (await readAll(...where)).map(({ value }) => value);

/** Joins a group that has one stateful task for each partition of `topic`. */
export function joinGroup(log, { group, topic, partitions, id, ...rest }) {
  const tasks = Array.from({ length: partitions }, (_, partition) => ({
    id: `stage/${partition}`,
    inputs: [{ topic, partition }],
    stateful: true,
  }));
  const defaults = { standbys: 0, sessionTimeoutMs: 30_000, guarantee: 'exactly-once', onRebalance() {} };
  return log.join({ group, member: { id, instance: id }, tasks, ...defaults, ...rest });
}

export const tasksOf = (assignment, id) => assignment.members.find((member) => member.id === id).active;
