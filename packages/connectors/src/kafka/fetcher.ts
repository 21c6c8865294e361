import type { Cursor, LogReader, ReadResult } from '@millrace/core/internal';
import type { Client } from './client/client.js';
import { Retry } from './client/retry.js';
import { offsetRanges } from './offsets.js';
import { CODE, check, closed } from './protocol/errors.js';
import { groupBy, nameOf } from './protocol/partitions.js';
import { type Fetched, fetch } from './protocol/requests.js';
import { committedBatches } from './records/decode.js';
import { StallWatch } from './stall-watch.js';

// A fetch cannot be called back, so none is held for long.
const LONGEST_POLL_MS = 500;
// How long past its time a read waits for a broker that has been asked.
const GRACE_MS = 1000;
const NO_LEADER = '';

interface Flight {
  readonly address: string;
  readonly client: Client;
  readonly cursors: readonly Cursor[];
  readonly keys: ReadonlySet<string>;
  readonly waitMs: number;
}

/** The fetches from one broker. Only the answer to the `latest` counts. */
interface Route {
  latest?: Flight | undefined;
  turn: number;
  readonly busy: Set<Client>;
  readonly retry: Retry;
}

const keyOf = (cursor: Cursor) => `${nameOf(cursor)}@${cursor.offset}`;
const moves = (result: ReadResult) => result.next > result.offset || result.outOfRange;

/**
 * Reads from all leaders at once. A fetch outlives the `read` that started it, so a slow or idle broker holds up no
 * other; its answer is kept for the next `read`, if that still asks for the same offset. When a read asks a broker for
 * more than the long poll in flight does, a new fetch overtakes it on a second connection.
 */
export class Fetcher implements LogReader {
  private readonly clients: Client[];
  private readonly routes = new Map<string, Route>();
  private readonly answers = new Map<string, ReadResult>();
  private readonly stalls: StallWatch;
  private wake = () => {};
  private failure: { error: unknown; flight: Flight } | undefined;
  private isClosed = false;

  /** Look-ups go through `control`, where they wait behind no long poll. */
  constructor(private readonly control: Client) {
    this.stalls = new StallWatch(control.cluster);
    this.clients = [control.cluster.client(), control.cluster.client()];
    this.clients[0]!.signal.addEventListener('abort', () => this.wake());
  }

  async read(cursors: readonly Cursor[], waitMs: number): Promise<ReadResult[]> {
    // The caller may move its cursors while a fetch is still out.
    const wanted = cursors.map(({ topic, partition, offset }) => ({ topic, partition, offset }));
    const keys = wanted.map(keyOf);
    const deadline = performance.now() + waitMs;
    for (const [key, answer] of this.answers) if (!moves(answer)) this.answers.delete(key);
    for (let first = true; !this.isClosed; first = false) {
      this.throwFailure(keys);
      const left = Math.ceil(deadline - performance.now());
      const results = keys.flatMap((key) => this.answers.get(key) ?? []);
      const done = results.some(moves) || left <= (results.length === keys.length ? 0 : -GRACE_MS);
      // Always the first time, or a broker that has records ready would keep the others from being asked.
      if (first || !done) this.launch(wanted, Math.max(0, Math.min(left, LONGEST_POLL_MS)));
      if (done) {
        this.answers.clear();
        return results;
      }
      await this.change(left > 0 ? left : left + GRACE_MS);
    }
    return [];
  }

  async close(): Promise<void> {
    this.isClosed = true;
    for (const client of this.clients) client.close();
    for (const route of this.routes.values()) route.retry.end(false);
  }

  private throwFailure(keys: readonly string[]): void {
    if (this.control.signal.aborted) throw closed();
    const { failure } = this;
    this.failure = undefined;
    if (failure && keys.some((key) => failure.flight.keys.has(key))) throw failure.error;
  }

  private change(withinMs: number): Promise<void> {
    return new Promise((resolve) => {
      const timer = setTimeout(() => this.wake(), Math.min(withinMs, 2 ** 30));
      this.wake = () => {
        clearTimeout(timer);
        resolve();
      };
    });
  }

  private launch(wanted: readonly Cursor[], waitMs: number): void {
    const { cluster } = this.control;
    const shares = groupBy(wanted, (cursor) => cluster.leaderOf(cursor) ?? NO_LEADER);
    for (const [address, route] of this.routes) if (!shares.has(address) && !route.latest) route.retry.end();
    for (const [address, share] of shares) {
      const keys = share.map(keyOf);
      const answers = keys.flatMap((key) => this.answers.get(key) ?? []);
      if (answers.some(moves) || (waitMs === 0 && answers.length === keys.length)) continue;
      const route = this.routes.get(address) ?? {
        turn: 0,
        busy: new Set(),
        retry: new Retry(cluster.faults, this.clients[0]!.signal),
      };
      this.routes.set(address, route);
      const { latest } = route;
      const client = this.clients.find((each) => !route.busy.has(each));
      if (!client || (latest && (latest.waitMs === 0 || keys.every((key) => latest.keys.has(key))))) continue;
      route.latest = { address, client, cursors: share, keys: new Set(keys), waitMs };
      void this.fly(route, route.latest);
    }
  }

  private async fly(route: Route, flight: Flight): Promise<void> {
    route.busy.add(flight.client);
    try {
      await this.attempt(route, flight).catch((error) => route.retry.after(error));
    } catch (error) {
      route.retry.end(false);
      if (route.latest === flight) this.failure = { error, flight };
    }
    route.busy.delete(flight.client);
    if (route.latest === flight) route.latest = undefined;
    this.wake();
  }

  private async attempt(route: Route, flight: Flight): Promise<void> {
    const { address, client, cursors } = flight;
    if (address === NO_LEADER || route.retry.stale) {
      await this.control.locate(cursors);
      if (cursors.some((cursor) => this.control.cluster.leaderOf(cursor) !== address)) return;
    }
    // Only the first partition with records is sure to get a batch of any size, so they take turns.
    const first = route.turn++ % cursors.length;
    const answer = await client.send(
      address,
      fetch([...cursors.slice(first), ...cursors.slice(0, first)], flight.waitMs),
    );
    if (route.latest !== flight) return;
    const byName = new Map(cursors.map((cursor) => [nameOf(cursor), cursor]));
    const usable = ({ errorCode }: Fetched) => errorCode === 0 || errorCode === CODE.offsetOutOfRange;
    const results = await Promise.all(
      answer.filter(usable).map((each) => this.resultOf(each, byName.get(nameOf(each))!)),
    );
    for (const result of results) {
      this.answers.set(keyOf(result), result);
      this.stalls.note(result);
    }
    for (const each of answer) if (!usable(each)) check(each.errorCode, `read ${nameOf(each)}`);
    route.retry.end();
  }

  private async resultOf(fetched: Fetched, cursor: Cursor): Promise<ReadResult> {
    const { offset } = cursor;
    if (fetched.errorCode === 0) {
      const { batches, next } = await committedBatches(fetched, offset);
      return { ...cursor, start: fetched.logStart, end: fetched.highWatermark, batches, next, outOfRange: false };
    }
    const { start, end } = (await offsetRanges(this.control, [cursor]))[0]!;
    return { ...cursor, start, end, batches: [], next: offset, outOfRange: offset < start || offset > end };
  }
}
