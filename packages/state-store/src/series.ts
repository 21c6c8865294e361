/** A run of items in time order. */
export type Page<T> = [times: number[], items: T[]];

/** The part of a series that lives in its key's row: the latest items, and where the earlier pages are. */
export type SeriesHead<T> = [times: number[], items: T[], pageStarts: number[], pageNumbers: number[]];

/** Where a series finds its pages. */
export interface PageSource {
  get(id: string): Page<unknown> | undefined;
}

/** Where a series keeps its pages. */
export interface PageStore extends PageSource {
  edit(id: string): Page<unknown> | undefined;
  set(id: string, page: Page<unknown>): void;
  delete(id: string): void;
}

export const emptySeries = <T>(): SeriesHead<T> => [[], [], [], []];

/** How many of the sorted `times` are below `time`. */
export function countBelow(times: readonly number[], time: number): number {
  let low = 0;
  let high = times.length;
  if (high === 0 || times[high - 1]! < time) return high;
  while (low < high) {
    const middle = (low + high) >> 1;
    if (times[middle]! < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * One key's items in order of (whole) time: window slices, versions of a row, records waiting to be joined. It is a
 * two-level tree of point lookups, so it needs no range scan, and a commit rewrites only the pages that changed. A
 * short series lives in its row alone. Pages are never empty, and the row's own items only when there are no pages.
 */
export class SeriesReader<T, Pages extends PageSource = PageSource> {
  /** `owner` is unique among the store's series: the row's id, with a prefix if the row has several. */
  constructor(
    protected readonly head: SeriesHead<T>,
    protected readonly pages: Pages,
    private readonly owner: string,
  ) {}

  get isEmpty(): boolean {
    return this.head[0].length === 0;
  }

  /** `Infinity` when empty. */
  get firstTime(): number {
    return this.startOf(0) ?? Infinity;
  }

  /** `-Infinity` when empty. */
  get lastTime(): number {
    return this.head[0].at(-1) ?? -Infinity;
  }

  /** The last item at exactly `time`. */
  get(time: number): T | undefined {
    const page = this.page(this.pageAt(time));
    const at = countBelow(page[0], time + 1) - 1;
    return at >= 0 && page[0][at] === time ? page[1][at] : undefined;
  }

  /** The last item at or before `time`. */
  floor(time: number): { time: number; item: T } | undefined {
    const page = this.page(this.pageAt(time));
    const at = countBelow(page[0], time + 1) - 1;
    return at < 0 ? undefined : { time: page[0][at]!, item: page[1][at]! };
  }

  /** The first time at or after `time`; `Infinity` with none. */
  timeFrom(time: number): number {
    const index = this.pageAt(time - 1);
    const times = this.page(index)[0];
    return times[countBelow(times, time)] ?? (index < this.head[2].length ? this.startOf(index + 1)! : Infinity);
  }

  /** Visits the items from `from` to `to`, both included. The series must not change meanwhile. */
  forEach(from: number, to: number, visit: (item: T, time: number) => void): void {
    for (let index = this.pageAt(from - 1); index <= this.head[2].length; index++) {
      const [times, items] = this.page(index);
      for (let at = countBelow(times, from); at < times.length; at++) {
        if (times[at]! > to) return;
        visit(items[at]!, times[at]!);
      }
    }
  }

  /** The last page that starts at or before `time`, or else the first. The head counts as the last page. */
  protected pageAt(time: number): number {
    const starts = this.head[2];
    if (starts.length === 0 || this.head[0][0]! <= time) return starts.length;
    return Math.max(0, countBelow(starts, time + 1) - 1);
  }

  protected page(index: number): Page<T> | SeriesHead<T> {
    return index === this.head[2].length ? this.head : (this.pages.get(this.pageId(index)) as Page<T>);
  }

  protected pageId(index: number): string {
    return `${this.head[3][index]}:${this.owner}`;
  }

  private startOf(index: number): number | undefined {
    return index < this.head[2].length ? this.head[2][index] : this.head[0][0];
  }
}

/** A series that can be changed. Whoever changes it marks the row that holds its head as changed. */
export class Series<T> extends SeriesReader<T, PageStore> {
  constructor(
    head: SeriesHead<T>,
    pages: PageStore,
    owner: string,
    private readonly pageSize = 64,
  ) {
    super(head, pages, owner);
  }

  /** Adds an item after any others at the same time. */
  add(time: number, item: T): void {
    this.insert(time, item, false);
  }

  /** Sets the one item at `time`. */
  put(time: number, item: T): void {
    this.insert(time, item, true);
  }

  /** The one item at `time`, to be changed in place. */
  edit(time: number): T | undefined {
    const times = this.head[0];
    // Nearly always it is the latest, whose row the caller has marked as changed.
    if (times.length > 0 && times[times.length - 1] === time) return this.head[1][times.length - 1];
    const item = this.get(time);
    if (item !== undefined) this.editPage(this.pageAt(time));
    return item;
  }

  /** Removes the items from `from` to `to`, both included. */
  remove(from: number, to: number): void {
    for (let index = this.pageAt(to); index >= 0; index--) {
      const times = this.page(index)[0];
      const start = countBelow(times, from);
      const count = countBelow(times, to + 1) - start;
      if (count > 0) this.cut(index, start, count);
      if (start > 0) break;
    }
    const [times, , starts] = this.head;
    if (times.length > 0 || starts.length === 0) return;
    [this.head[0], this.head[1]] = this.page(starts.length - 1);
    this.dropPage(starts.length - 1);
  }

  removeBefore(time: number): void {
    if (this.firstTime < time) this.remove(-Infinity, time - 1);
  }

  /** Removes and returns the items up to `to`, in order. */
  takeUntil(to: number): T[] {
    const taken: T[] = [];
    this.forEach(-Infinity, to, (item) => taken.push(item));
    this.removeBefore(to + 1);
    return taken;
  }

  private insert(time: number, item: T, replace: boolean): void {
    const index = this.pageAt(time);
    const [times, items] = this.editPage(index);
    const at = countBelow(times, time + 1);
    if (replace && at > 0 && times[at - 1] === time) {
      items[at - 1] = item;
      return;
    }
    if (at === times.length) {
      times.push(time);
      items.push(item);
    } else {
      times.splice(at, 0, time);
      items.splice(at, 0, item);
    }
    if (index < this.head[2].length) this.head[2][index] = times[0]!;
    if (times.length > this.pageSize) this.split(index, times, items);
  }

  private split(index: number, times: number[], items: T[]): void {
    const [, , starts, numbers] = this.head;
    // Series mostly grow at their end, so the head passes on a full page.
    const count = index === starts.length ? this.pageSize : times.length >> 1;
    const earlier: Page<T> = [times.splice(0, count), items.splice(0, count)];
    if (index < starts.length) starts[index] = times[0]!;
    starts.splice(index, 0, earlier[0][0]!);
    numbers.splice(index, 0, numbers.reduce((a, b) => Math.max(a, b), 0) + 1);
    this.pages.set(this.pageId(index), earlier);
  }

  private cut(index: number, start: number, count: number): void {
    const [times, items] = this.editPage(index);
    times.splice(start, count);
    items.splice(start, count);
    if (index === this.head[2].length) return;
    if (times.length === 0) this.dropPage(index);
    else this.head[2][index] = times[0]!;
  }

  private dropPage(index: number): void {
    this.pages.delete(this.pageId(index));
    this.head[2].splice(index, 1);
    this.head[3].splice(index, 1);
  }

  private editPage(index: number): Page<T> | SeriesHead<T> {
    return index === this.head[2].length ? this.head : (this.pages.edit(this.pageId(index)) as Page<T>);
  }
}
