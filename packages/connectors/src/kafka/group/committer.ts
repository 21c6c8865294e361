import type { Position } from '@millrace/core/internal';
import { plainProducer } from '../appender.js';
import type { Client } from '../client/client.js';
import { type PackedWrite, Producer } from '../producer.js';
import { allFinished, CODE, check } from '../protocol/errors.js';
import { request } from '../protocol/kafkajs.js';
import { byTopic, nameOf } from '../protocol/partitions.js';
import { type Seat, txnOffsetCommit } from '../protocol/requests.js';

/** Commits writes with positions, and returns the offset after each write. After a failure it is of no more use. */
export type Committer = (
  writes: readonly PackedWrite[],
  positions: readonly Position[],
  seat: Seat,
) => Promise<number[]>;

/** Records have their own connections, so that requests to coordinators do not queue behind them. */
export interface Lines {
  readonly records: Client;
  readonly coordinators: Client;
}

/** Writes first and commits the positions after, so a crash in between repeats records. */
export async function atLeastOnce({ records, coordinators }: Lines): Promise<Committer> {
  const producer = await plainProducer(records);
  return async (writes, positions, seat) => {
    const ends = await producer.send(writes);
    const fields = { ...seat, groupGenerationId: seat.generationId, topics: byTopic(positions) };
    await coordinators.askCoordinator({ group: seat.groupId }, request('OffsetCommit', fields), ({ responses }) => {
      for (const { topic, partitions } of responses) {
        for (const { partition, errorCode } of partitions) check(errorCode, `commit ${nameOf({ topic, partition })}`);
      }
    });
    return ends;
  };
}

/** Registering the id fences its earlier producer, and aborts what that one left open. */
export async function exactlyOnce(
  lines: Lines,
  transactionalId: string,
  transactionTimeout: number,
): Promise<Committer> {
  const { records, coordinators } = lines;
  const own = { transaction: transactionalId };
  const registration = request('InitProducerId', { transactionalId, transactionTimeout });
  const identity = await coordinators.askCoordinator(own, registration, ({ errorCode, producerId, producerEpoch }) => {
    check(errorCode, `register the transactional id "${transactionalId}"`);
    return { transactionalId, producerId: Number(producerId), producerEpoch };
  });
  const producer = new Producer(records, identity);
  const end = (transactionResult: boolean) => request('EndTxn', { ...identity, transactionResult });

  async function addPartitions(writes: readonly PackedWrite[]): Promise<void> {
    const topics = byTopic(writes.filter(({ batches }) => batches.length > 0)).map(({ topic, partitions }) => ({
      topic,
      partitions: [...new Set(partitions.map(({ partition }) => partition))],
    }));
    if (topics.length === 0) return;
    await coordinators.askCoordinator(own, request('AddPartitionsToTxn', { ...identity, topics }), ({ errors }) => {
      for (const { topic, partitionErrors } of errors) {
        for (const { errorCode } of partitionErrors) {
          // "Not attempted" stands beside the error of another partition.
          if (errorCode !== CODE.notAttempted) check(errorCode, `add the topic "${topic}" to a transaction`);
        }
      }
    });
  }

  function addGroup(groupId: string): Promise<void> {
    return coordinators.askCoordinator(own, request('AddOffsetsToTxn', { ...identity, groupId }), ({ errorCode }) =>
      check(errorCode, `add the group "${groupId}" to a transaction`),
    );
  }

  return async (writes, positions, seat) => {
    try {
      await addPartitions(writes);
      const sending = producer.send(writes);
      await allFinished<unknown>([sending, addGroup(seat.groupId)]);
      // Only now: whoever passes this fence has stored all its records, so a task's next owner finds them below the
      // high watermark, and its restore waits for their fate.
      await coordinators.askCoordinator(
        { group: seat.groupId },
        txnOffsetCommit(identity, seat, positions),
        (outcomes) => {
          for (const outcome of outcomes) check(outcome.errorCode, `commit ${nameOf(outcome)}`);
        },
      );
      await coordinators.askCoordinator(own, end(true), ({ errorCode }) => check(errorCode, 'commit a transaction'));
      return sending;
    } catch (error) {
      // It frees waiting readers sooner. If it fails, the next registration or the timeout aborts.
      await coordinators
        .coordinator(own, false)
        .then((address) => coordinators.send(address, end(false)))
        .catch(() => {});
      throw error;
    }
  };
}
