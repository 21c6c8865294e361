import { BatchWriter } from '../../log/batch-writer.js';
import type { Write } from '../../log/log.js';

/** The records that a task has written since its last commit. */
export class Outbox {
  /** Rises with every record that leaves the task's operators, so that one can tell whether a failed record left any. */
  effects = 0;
  private readonly topics = new Map<string, BatchWriter[]>();

  get bytes(): number {
    let bytes = 0;
    for (const writers of this.topics.values()) for (const writer of writers) bytes += writer.bytes;
    return bytes;
  }

  /** A writer for each partition of a topic. They stay valid for as long as the outbox. */
  writers(topic: string, partitions: number): readonly BatchWriter[] {
    const writers = this.topics.get(topic) ?? Array.from({ length: partitions }, () => new BatchWriter());
    this.topics.set(topic, writers);
    return writers;
  }

  take(): Write[] {
    const writes: Write[] = [];
    for (const [topic, writers] of this.topics) {
      for (const [partition, writer] of writers.entries()) {
        if (writer.bytes > 0) writes.push({ topic, partition, batches: writer.take() });
      }
    }
    return writes;
  }
}
