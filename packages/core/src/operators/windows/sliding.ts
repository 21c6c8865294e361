import { type Entry, emptySeries, Series, type SeriesHead, SeriesReader } from '@millrace/state-store';
import { RollingAggregate } from './rolling-aggregate.js';
import type { Pane, WindowScheme } from './windower.js';

/** One accumulator for each distinct time. */
type State = [nextEnd: number, instants: SeriesHead<unknown>];

/** One rolling aggregate for each size. Updates run ahead of the final results, so they have their own. */
interface Rollers {
  finals?: RollingAggregate[] | undefined;
  updates?: RollingAggregate[] | undefined;
}

/**
 * For each distinct time `t` of a key's records, the windows `[t − size, t]`. With `onExit`, which takes a single size,
 * also `[t + 1, t + 1 + size]` if it holds anything.
 */
export function slidingScheme(sizes: readonly number[], onExit: boolean): WindowScheme<State> {
  /** How long after its own time a record has a bearing on some window's end. */
  const reach = Math.max(...sizes) + Number(onExit);
  const endFrom = (instants: SeriesReader<unknown>, from: number) => {
    const own = instants.timeFrom(from);
    if (!onExit) return own;
    const leaving = instants.timeFrom(from - reach);
    return leaving < Infinity && instants.timeFrom(leaving + 1) <= leaving + reach
      ? Math.min(own, leaving + reach)
      : own;
  };
  return {
    lag: 1,
    includesEnd: true,
    disjoint: false,

    create({ aggregator, pages, update }) {
      const rollersOf = (entry: Entry<unknown>, use: keyof Rollers) => {
        entry.scratch ??= { finals: undefined, updates: undefined };
        const rollers = entry.scratch as Rollers;
        rollers[use] ??= sizes.map(() => new RollingAggregate(aggregator));
        return rollers[use];
      };
      return {
        init: () => [Infinity, emptySeries()],
        nextEnd: (state) => state[0],

        add(state, entry, message, closedTo) {
          const { time } = message;
          const missed = time <= closedTo ? { start: time - sizes[0]!, end: time } : undefined;
          if (time + reach <= closedTo) return missed;

          const instants = new Series(state[1], pages, entry.id);
          const found = instants.get(time);
          instants.put(time, aggregator.add(found === undefined ? aggregator.init() : found, message.value, message));
          // A late record has no window of its own, but stays until no other can reach back to it.
          state[0] = Math.min(state[0], missed ? time + reach : time);
          if (onExit) state[0] = Math.min(state[0], endFrom(instants, Math.max(time, closedTo + 1)));
          const rollers = entry.scratch as Rollers | undefined;
          if (rollers?.finals && time <= rollers.finals[0]!.to) rollers.finals = undefined;
          if (rollers?.updates?.some((roller) => time <= roller.to)) rollers.updates = undefined;
          if (update === undefined) return missed;

          for (const [at, size] of sizes.entries()) {
            const last = time + size + Number(onExit && found === undefined);
            for (
              let end = endFrom(instants, Math.max(time, closedTo + 1));
              end <= last;
              end = endFrom(instants, end + 1)
            ) {
              // The last instant stays outside the rolling aggregate, since more records may join it.
              const earlier = rollersOf(entry, 'updates')[at]!.over(instants, end - size, end - 1);
              const latest = instants.get(end);
              update(
                message,
                { start: end - size, end },
                latest === undefined ? earlier : aggregator.merge(earlier, latest),
              );
            }
          }
          return missed;
        },

        close(state, entry) {
          const end = state[0];
          const instants = new Series(state[1], pages, entry.id);
          const panes = endFrom(instants, end) === end ? panesAt(sizes, rollersOf(entry, 'finals'), instants, end) : [];
          instants.removeBefore(end + 1 - reach);
          const next = endFrom(instants, end + 1);
          state[0] = next === Infinity && !instants.isEmpty ? instants.lastTime + reach : next;
          return panes;
        },
      };
    },

    open([first, head], id, pages, aggregator) {
      const instants = new SeriesReader(head, pages, id);
      const rollers = sizes.map(() => new RollingAggregate(aggregator));
      const panes: Pane[] = [];
      for (let end = endFrom(instants, first); end < Infinity; end = endFrom(instants, end + 1)) {
        panes.push(...panesAt(sizes, rollers, instants, end));
      }
      return panes;
    },
  };
}

function panesAt(
  sizes: readonly number[],
  rollers: RollingAggregate[],
  instants: SeriesReader<unknown>,
  end: number,
): Pane[] {
  return sizes.map((size, at) => ({
    window: { start: end - size, end },
    accumulator: rollers[at]!.over(instants, end - size, end),
  }));
}
