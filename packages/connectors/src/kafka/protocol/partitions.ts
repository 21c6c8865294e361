import type { Partition } from '@millrace/core/internal';

export function groupBy<T>(items: Iterable<T>, keyOf: (item: T) => string): Map<string, T[]> {
  const groups = new Map<string, T[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function byTopic<P extends Partition>(items: readonly P[]): { topic: string; partitions: P[] }[] {
  return Array.from(
    groupBy(items, (item) => item.topic),
    ([topic, partitions]) => ({ topic, partitions }),
  );
}

/** A partition as Kafka's own tools write it. */
export const nameOf = ({ topic, partition }: Partition): string => `${topic}-${partition}`;
