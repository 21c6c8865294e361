/** A part of the cache that can give memory back. */
export interface Evictable {
  readonly bytes: number;
  evict(bytes: number): void;
}

/**
 * The memory budget that the stores of one thread share. Sizes are estimates, from the entries' encoded length.
 * Entries leave only in `trim`, so an operator can hold on to one while it handles a record.
 */
export class Cache {
  bytes = 0;
  /** Uncommitted entries, which cannot leave: LevelDB holds committed data only. */
  dirtyBytes = 0;
  /** Rises with every change, so that the runtime can tell whether a failed record left any. */
  changes = 0;
  readonly parts = new Set<Evictable>();

  constructor(readonly maxBytes: number) {}

  /** A third is dirty. With another third being committed, the rest can still make room. */
  get needsCommit(): boolean {
    return this.dirtyBytes * 3 > this.maxBytes;
  }

  trim(): void {
    if (this.bytes <= this.maxBytes) return;
    const share = 1 - (0.95 * this.maxBytes) / this.bytes;
    for (const part of this.parts) part.evict(part.bytes * share);
  }
}
