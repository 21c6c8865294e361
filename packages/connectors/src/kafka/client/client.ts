import { setMaxListeners } from 'node:events';
import type { Partition } from '@millrace/core/internal';
import { addressOf } from '../options.js';
import { allFinished, CODE, check, closed } from '../protocol/errors.js';
import { request } from '../protocol/kafkajs.js';
import { groupBy, nameOf } from '../protocol/partitions.js';
import type { Request } from '../protocol/wire.js';
import type { Cluster } from './cluster.js';
import { Connection } from './connection.js';
import { Retry } from './retry.js';

/** Whose coordinator a request goes to. */
export type Coordinated = { readonly group: string } | { readonly transaction: string };

/**
 * Routes and retries requests over one connection to each broker. A broker serves a connection one request at a time,
 * so each job that must not wait for another has a client of its own.
 */
export class Client {
  private readonly current = new Map<string, Connection>();
  private readonly open = new Set<Connection>();
  private readonly closing = new AbortController();
  readonly signal = this.closing.signal;

  constructor(readonly cluster: Cluster) {
    setMaxListeners(0, this.signal);
  }

  /** One attempt. */
  async send<Answer>(address: string, request: Request<Answer>): Promise<Answer> {
    if (this.signal.aborted) throw closed();
    this.cluster.requireSupport(request);
    return this.connectionTo(address).send(request);
  }

  /** Repeats `attempt` through passing faults. `stale` tells it to look up its broker again. */
  async retrying<T>(attempt: (stale: boolean) => Promise<T>): Promise<T> {
    const retry = new Retry(this.cluster.faults, this.signal);
    try {
      for (;;) {
        try {
          const result = await attempt(retry.stale);
          retry.end();
          return result;
        } catch (error) {
          await retry.after(error);
        }
      }
    } finally {
      retry.end(false);
    }
  }

  /** One attempt at whichever broker is known to work. */
  async sendToAny<Answer>(request: Request<Answer>): Promise<Answer> {
    const address = await this.cluster.anyBroker();
    return this.send(address, request).catch((error) => {
      if (!this.signal.aborted) this.cluster.avoid(address);
      throw error;
    });
  }

  /** Sends a request to a coordinator until `accept` throws no passing fault. */
  askCoordinator<Answer, T>(of: Coordinated, request: Request<Answer>, accept: (answer: Answer) => T): Promise<T> {
    return this.retrying(async (stale) => accept(await this.send(await this.coordinator(of, stale), request)));
  }

  async coordinator(of: Coordinated, stale: boolean): Promise<string> {
    const [groupId, coordinatorType] = 'group' in of ? [of.group, 0] : [of.transaction, 1];
    const key = `${coordinatorType ? 'transactional id' : 'group'} "${groupId}"`;
    const { coordinators } = this.cluster;
    if (stale || !coordinators.has(key)) {
      const { errorCode, coordinator } = await this.sendToAny(
        request('GroupCoordinator', { groupId, coordinatorType }),
      );
      check(errorCode, `find the coordinator of ${key}`);
      coordinators.set(key, addressOf(coordinator));
    }
    return coordinators.get(key)!;
  }

  /** One attempt at the metadata of some topics, or of all for an empty list. */
  async metadata(topics: readonly string[]) {
    const answer = await this.sendToAny(request('Metadata', { topics, allowAutoTopicCreation: false }));
    this.cluster.learn(answer);
    return answer;
  }

  /** Looks up the leaders of `partitions`, and throws if one has none. */
  async locate(partitions: readonly Partition[]): Promise<void> {
    const { topicMetadata } = await this.metadata([...new Set(partitions.map(({ topic }) => topic))]);
    const lost = partitions.find((each) => !this.cluster.leaderOf(each));
    if (!lost) return;
    const topic = topicMetadata.find((each) => each.topic === lost.topic);
    const exists = topic?.partitionMetadata.some(({ partitionId }) => partitionId === lost.partition);
    check(topic?.topicErrorCode || (exists ? CODE.noLeader : CODE.unknownTopic), `find ${nameOf(lost)}`);
  }

  /** Calls `attempt` for each leader with its share of `pending()`, until none throws a passing fault. */
  askLeaders<P extends Partition>(
    pending: () => readonly P[],
    attempt: (address: string, share: P[]) => Promise<void>,
  ): Promise<void> {
    return this.retrying(async (stale) => {
      const partitions = pending();
      if (partitions.some((each) => stale || !this.cluster.leaderOf(each))) await this.locate(partitions);
      const shares = groupBy(partitions, (each) => this.cluster.leaderOf(each) ?? '');
      if (shares.has('')) check(CODE.noLeader, `find ${nameOf(shares.get('')![0]!)}`);
      await allFinished(Array.from(shares, ([address, share]) => attempt(address, share)));
    });
  }

  close(): void {
    this.closing.abort();
    for (const connection of this.open) connection.close(closed());
  }

  private connectionTo(address: string): Connection {
    const known = this.current.get(address);
    if (known?.usable) return known;
    const connection: Connection = new Connection(address, this.cluster.settings, () => this.open.delete(connection));
    this.current.set(address, connection);
    this.open.add(connection);
    return connection;
  }
}
