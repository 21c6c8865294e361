import type { Cache } from './cache.js';
import { Space, spacePrefix } from './encoding.js';
import { type ChangeSink, type Entry, KeyValueStore } from './key-value-store.js';
import type { Page } from './series.js';
import type { StoredPartition } from './stored-partition.js';
import { TimerQueue } from './timer-queue.js';

/**
 * The working state of one step in one task: a row for each key, the pages of its series, and timers. A row has at most
 * one live timer of each kind, its earliest; a timer that no longer matches its row is dropped when it comes due.
 */
export class StateStore<Row = unknown> {
  private constructor(
    readonly stored: StoredPartition,
    readonly rows: KeyValueStore<Row>,
    readonly pages: KeyValueStore<Page<unknown>>,
    readonly timers: TimerQueue,
    readonly wallTimers: TimerQueue,
  ) {}

  static async open<Row>(stored: StoredPartition, cache: Cache): Promise<StateStore<Row>> {
    const empty = await stored.isEmpty();
    const prefix = (space: number) => spacePrefix(stored.prefix, space);
    const timers = new TimerQueue(stored, prefix(Space.timers), cache);
    const wallTimers = new TimerQueue(stored, prefix(Space.wallTimers), cache);
    await Promise.all([timers.load(), wallTimers.load()]);
    const values = <V>(space: number) =>
      new KeyValueStore<V>(stored.name, prefix(space), (key) => stored.read(key), cache, empty);
    return new StateStore(stored, values<Row>(Space.rows), values(Space.pages), timers, wallTimers);
  }

  get hasChanges(): boolean {
    return this.rows.hasChanges || this.pages.hasChanges || this.timers.hasChanges || this.wallTimers.hasChanges;
  }

  /** Wakes the row when event time reaches `due`, unless it will be woken sooner. The row must have a value. */
  wakeAt(entry: Entry<Row>, due: number): void {
    if (due >= (entry.due ?? Infinity)) return;
    entry.due = Math.max(due, 0);
    this.rows.touch(entry);
    this.timers.add(entry.due, entry.id);
  }

  /** As `wakeAt`, by the wall clock. */
  wakeAtWall(entry: Entry<Row>, due: number): void {
    if (due >= (entry.wallDue ?? Infinity)) return;
    entry.wallDue = Math.max(due, 0);
    this.rows.touch(entry);
    this.wallTimers.add(entry.wallDue, entry.id);
  }

  /** Removes the first timer of one of this store's queues, and says whether its row was still waiting for it. */
  fire(queue: TimerQueue): boolean {
    const { id, due } = queue.peek()!;
    const entry = this.rows.entry(id);
    queue.pop();
    const field = queue === this.timers ? 'due' : 'wallDue';
    if (entry[field] !== due) return false;
    entry[field] = undefined;
    this.rows.touch(entry);
    return true;
  }

  /** Hands over what has changed since the last time, encoded. */
  drain(sink: ChangeSink): void {
    for (const part of [this.rows, this.pages, this.timers, this.wallTimers]) part.drain(sink);
  }

  /** LevelDB now has what `drain` handed over. */
  committed(): void {
    for (const part of [this.rows, this.pages, this.timers, this.wallTimers]) part.committed();
  }

  /** Gives the memory back, dropping what was not committed. */
  close(): void {
    this.rows.close();
    this.pages.close();
    this.timers.discardChanges();
    this.wallTimers.discardChanges();
  }
}
