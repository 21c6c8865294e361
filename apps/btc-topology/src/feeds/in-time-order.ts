/** A part of one symbol's history, oldest first. */
export interface Page<T> {
  readonly items: readonly T[];
  /** Whether the service holds more right now. */
  readonly more: boolean;
}

/**
 * Merges the histories of several symbols by time, until all have reached the present. Written one after another,
 * the first would close the windows that the others belong in. Each reader gives the page after its last one.
 */
export async function* inTimeOrder<T extends { readonly time: number }>(
  readers: readonly (() => Promise<Page<T>>)[],
): AsyncIterable<T[]> {
  const lanes = readers.map((read) => ({ read, items: [] as T[], more: true }));
  for (let done = false; !done; ) {
    // Time passes while one symbol is paged, so those that had ended are asked again.
    const ending = lanes.every((lane) => !lane.more);
    const asked = lanes.filter((lane) => ending || lane.items.length === 0);
    await Promise.all(
      asked.map(async (lane) => {
        const { items, more } = await lane.read();
        lane.items = lane.items.concat(items);
        lane.more = more;
      }),
    );
    done = asked.length === lanes.length && lanes.every((lane) => !lane.more);
    const knownUntil = lanes.map(({ items, more }) => items.at(-1)?.time ?? (more ? -Infinity : Infinity));
    const horizon = done ? Infinity : Math.min(...knownUntil);
    const due = lanes.flatMap(({ items }) => items.splice(0, items.findLastIndex(({ time }) => time <= horizon) + 1));
    if (due.length > 0) yield due.sort((a, b) => a.time - b.time);
  }
}
