import { partitionOf } from '../../log/partitioner.js';
import type { OutgoingHeader, Payload } from '../../log/record-batch.js';
import type { AnyTopic } from '../../plan/step.js';
import type { Encode } from '../../serde/shortcuts.js';
import type { Environment } from '../environment.js';
import type { Outbox } from './outbox.js';

/** Kafka refuses a timestamp that is an hour ahead of the broker, as a window's end can be. */
const MAX_STAMP_AHEAD_MS = 30 * 60_000;

/** Writes records to a user's topic. A record without a key stays with the task's partition number. */
export function topicWriter(env: Environment, outbox: Outbox, topic: AnyTopic, partitions: number, partition: number) {
  const writers = outbox.writers(topic.name, partitions);
  let latestStamp = 0;
  const stampOf = (time: number) => {
    const now = env.settings.clock.wall();
    latestStamp = now + MAX_STAMP_AHEAD_MS;
    return time > latestStamp ? now : time;
  };
  return (key: unknown, value: Payload | null, time: number, headers: readonly OutgoingHeader[]): void => {
    const keyBytes = encodeWith(topic.key, key);
    const writer = writers[keyBytes === null ? partition % partitions : partitionOf(keyBytes, partitions)]!;
    writer.append(keyBytes, value, time > latestStamp ? stampOf(time) : time, headers);
    outbox.effects++;
  };
}

/** For a value that is appended at once, before anything else is encoded. */
export function encodeLent(serde: AnyTopic['value'], value: unknown): Payload | null {
  const { lent } = serde.encode as Encode<unknown>;
  return lent && value !== null && value !== undefined ? lent(value) : encodeWith(serde, value);
}

export function encodeWith(serde: AnyTopic['value'], value: unknown): Payload | null {
  return value === null || value === undefined ? null : serde.encode(value);
}
