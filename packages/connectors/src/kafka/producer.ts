import type { Partition, Write } from '@millrace/core/internal';
import type { Client } from './client/client.js';
import { COMPRESSIONS } from './options.js';
import { allFinished, CODE, check } from './protocol/errors.js';
import { groupBy, nameOf } from './protocol/partitions.js';
import { type ProducerIdentity, produce } from './protocol/requests.js';
import { sizeOf } from './protocol/wire.js';
import { loadCodec } from './records/compression.js';
import { frame, type PackedBatch, pack } from './records/encode.js';
import type { Topics } from './topics.js';

const REQUEST_BYTES = 8 * 2 ** 20;
const REPLICATION_WAIT_MS = 15_000;

export interface PackedWrite extends Partition {
  readonly batches: readonly PackedBatch[];
}

interface Outgoing extends Partition {
  readonly bytes: Buffer[];
  readonly count: number;
  /** The offset after its last record, once it is known to be stored. */
  end?: number;
}

/** One partition's batches in one `send`, in sequence. */
interface Queue extends Partition {
  readonly batches: Outgoing[];
}

/** Makes writes fit their topics. What cannot is refused here, before any of them is sent. */
export async function packWrites(client: Client, topics: Topics, writes: readonly Write[]): Promise<PackedWrite[]> {
  const codecId = COMPRESSIONS.indexOf(client.cluster.settings.compression);
  const codec = await loadCodec(codecId);
  const maxBytesOf = await topics.maxBatchBytes(writes.map(({ topic }) => topic));
  return writes.map(({ topic, partition, batches }) => {
    const packing = { topic, maxBytes: maxBytesOf(topic), codec, codecId };
    return { topic, partition, batches: batches.flatMap((batch) => pack(batch, packing)) };
  });
}

/**
 * An idempotent producer: a batch keeps its sequence number through retries, so the broker stores it once.
 *
 * Each partition's first batch goes alone, as a broker that does not know the producer accepts any number. From then on
 * it accepts only the next, so the rest are sent without waiting, and any that is stored proves all before it stored.
 * That also covers a retry of more than the five batches that the broker can recognize as duplicates.
 */
export class Producer {
  private readonly sequences = new Map<string, number>();

  constructor(
    private readonly client: Client,
    readonly identity: ProducerIdentity,
  ) {}

  /** Returns the offset after each write. One call at a time, and none after a failure. */
  async send(writes: readonly PackedWrite[]): Promise<number[]> {
    const framed = writes.map((write) => write.batches.map((batch) => this.numbered(write, batch)));
    const queues = Array.from(groupBy(framed.flat(), nameOf).values());
    await this.deliver(queues.map((batches) => batches.slice(0, 1)));
    await this.deliver(queues.map((batches) => batches.slice(1)));
    return framed.map((batches) => batches.at(-1)?.end ?? -1);
  }

  private numbered({ topic, partition }: Partition, batch: PackedBatch): Outgoing {
    const name = nameOf({ topic, partition });
    const sequence = this.sequences.get(name) ?? 0;
    this.sequences.set(name, (sequence + batch.count) % 2 ** 31);
    return { topic, partition, bytes: frame(batch, this.identity, sequence), count: batch.count };
  }

  private deliver(lists: Outgoing[][]): Promise<void> {
    const pending = () =>
      lists.flatMap((list): Queue[] => {
        const batches = list.filter(({ end }) => end === undefined);
        return batches[0] ? [{ topic: batches[0].topic, partition: batches[0].partition, batches }] : [];
      });
    return this.client.askLeaders(pending, (address, queues) => this.attempt(address, queues));
  }

  private async attempt(address: string, queues: Queue[]): Promise<void> {
    const refusals = new Map<Outgoing, { errorCode: number; detail: string }>();
    const requests = intoRequests(queues).map(async (batches) => {
      const byName = new Map(batches.map((batch) => [nameOf(batch), batch]));
      const request = produce(this.identity.transactionalId, batches, REPLICATION_WAIT_MS);
      for (const outcome of await this.client.send(address, request)) {
        const batch = byName.get(nameOf(outcome))!;
        if (outcome.errorCode === 0) batch.end = outcome.baseOffset + batch.count;
        else refusals.set(batch, outcome);
      }
    });
    await allFinished(requests).finally(() => queues.forEach(confirmEarlier));
    for (const queue of queues) {
      const open = queue.batches.filter(({ end }) => end === undefined);
      if (open.length === 0) continue;
      const reasons = open.flatMap((batch) => refusals.get(batch) ?? []);
      // "Out of order" is the echo of another batch's refusal, if there is one.
      const reason = reasons.find(({ errorCode }) => errorCode !== CODE.outOfOrder) ?? reasons[0];
      check(reason?.errorCode ?? CODE.noLeader, `write to ${nameOf(queue)}`, reason?.detail);
    }
  }
}

/** An end found this way is too high if another producer wrote in between, which changelogs do not have. */
function confirmEarlier({ batches }: Queue): void {
  for (let i = batches.length - 1; i > 0; i--) {
    const { end, count } = batches[i]!;
    if (end !== undefined) batches[i - 1]!.end ??= end - count;
  }
}

/** A request holds at most one batch of each partition. */
function intoRequests(queues: readonly Queue[]): Outgoing[][] {
  const requests: Outgoing[][] = [];
  for (let round = 0, left = queues; left.length > 0; left = left.filter(({ batches }) => batches.length > round)) {
    let room = 0;
    for (const { batches } of left) {
      const batch = batches[round]!;
      if (room <= 0) {
        requests.push([]);
        room = REQUEST_BYTES;
      }
      requests.at(-1)!.push(batch);
      room -= sizeOf(batch.bytes);
    }
    round++;
  }
  return requests;
}
