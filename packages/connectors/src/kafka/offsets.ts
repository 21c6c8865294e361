import type { Cursor, OffsetRange, Partition } from '@millrace/core/internal';
import type { Client } from './client/client.js';
import { check } from './protocol/errors.js';
import { request } from './protocol/kafkajs.js';
import { byTopic, groupBy, nameOf } from './protocol/partitions.js';

const EARLIEST = -2;
const LATEST = -1;
const PURGE_WAIT_MS = 5000;

export async function offsetRanges(client: Client, partitions: readonly Partition[]): Promise<OffsetRange[]> {
  const distinct = Array.from(groupBy(partitions, nameOf).values(), ([first]) => first!);
  const [starts, ends] = await Promise.all([
    offsetsAt(client, distinct, EARLIEST),
    offsetsAt(client, distinct, LATEST),
  ]);
  return partitions.map(nameOf).map((name) => ({ start: starts.get(name)!, end: ends.get(name)! }));
}

async function offsetsAt(client: Client, partitions: readonly Partition[], timestamp: number) {
  const offsets = new Map<string, number>();
  await client.askLeaders(
    () => partitions,
    async (address, share) => {
      const topics = byTopic(share.map((each) => ({ ...each, timestamp })));
      // Asked as an uncommitted reader, the latest offset is the high watermark.
      const { responses } = await client.send(address, request('ListOffsets', { isolationLevel: 0, topics }));
      for (const { topic, partitions } of responses) {
        for (const { partition, errorCode, offset } of partitions) {
          const name = nameOf({ topic, partition });
          check(errorCode, `list the offsets of ${name}`);
          offsets.set(name, Number(offset));
        }
      }
    },
  );
  return offsets;
}

export function purge(client: Client, before: readonly Cursor[]): Promise<void> {
  return client.askLeaders(
    () => before,
    async (address, share) => {
      const fields = { topics: byTopic(share), timeout: PURGE_WAIT_MS };
      const { topics } = await client.send(address, request('DeleteRecords', fields, PURGE_WAIT_MS));
      for (const { topic, partitions } of topics) {
        for (const { partition, errorCode } of partitions) check(errorCode, `purge ${nameOf({ topic, partition })}`);
      }
    },
  );
}
