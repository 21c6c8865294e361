import { emptySeries, Series, type SeriesHead, SeriesReader } from '@millrace/state-store';
import type { Window } from '../../record.js';
import type { AnyAggregator, Pane, WindowScheme } from './windower.js';

/** Windows `[start, end)` whose bounds do not depend on the records. */
export interface Grid {
  readonly overlaps: boolean;
  /** The first window end after `time`. */
  endAfter(time: number): number;
  startOf(end: number): number;
  /** The last window start or end at or before `time`. */
  boundAt(time: number): number;
}

/** Windows of `size` that start at each multiple of `advance` from the epoch on. */
export function regularGrid(size: number, advance: number): Grid {
  const endAfter = (time: number) => Math.max(0, Math.floor((time - size) / advance) + 1) * advance + size;
  const startAt = (time: number) => Math.floor(time / advance) * advance;
  const eitherAt = (time: number) => (time < size ? startAt(time) : Math.max(startAt(time), endAfter(time) - advance));
  return {
    overlaps: advance < size,
    endAfter,
    startOf: (end) => end - size,
    boundAt: size % advance === 0 ? startAt : eitherAt,
  };
}

type State = [nextEnd: number, slices: SeriesHead<unknown>];

// Accumulators can be large, and a commit rewrites a whole page.
const SLICES_PER_PAGE = 16;

/**
 * The bounds of all the grids cut time into slices, each wholly inside or outside any window. A record updates one
 * slice however many windows it is in, and a closing window merges its slices.
 */
export function gridScheme(grids: readonly Grid[]): WindowScheme<State> {
  return {
    lag: 0,
    includesEnd: false,
    disjoint: grids.length === 1 && !grids[0]!.overlaps,
    nextWindowEnd: grids.length === 1 ? grids[0]!.endAfter : undefined,

    create({ aggregator, pages, update }) {
      return {
        init: () => [Infinity, emptySeries()],
        nextEnd: (state) => state[0],

        add(state, { id }, message, closedTo) {
          const { time } = message;
          let missed: Window | undefined;
          let firstOpenEnd = Infinity;
          let slice = 0;
          for (const grid of grids) {
            slice = Math.max(slice, grid.boundAt(time));
            let end = grid.endAfter(time);
            if (end <= closedTo) {
              missed ??= { start: grid.startOf(end), end };
              end = grid.endAfter(closedTo);
              if (grid.startOf(end) > time) continue;
            }
            firstOpenEnd = Math.min(firstOpenEnd, end);
          }
          if (firstOpenEnd === Infinity) return missed;

          const slices = new Series(state[1], pages, id, SLICES_PER_PAGE);
          const found = slices.edit(slice);
          const added = aggregator.add(found === undefined ? aggregator.init() : found, message.value, message);
          if (added !== found) slices.put(slice, added);
          if (firstOpenEnd < state[0]) state[0] = firstOpenEnd;
          if (update === undefined) return missed;
          for (const grid of grids) {
            for (
              let end = grid.endAfter(Math.max(time, closedTo));
              grid.startOf(end) <= time;
              end = grid.endAfter(end)
            ) {
              const { window, accumulator } = paneAt(grid, end, slices, aggregator);
              update(message, window, accumulator);
            }
          }
          return missed;
        },

        close(state, { id }) {
          const end = state[0];
          const slices = new Series(state[1], pages, id, SLICES_PER_PAGE);
          const panes = panesAt(grids, end, slices, aggregator);
          let neededFrom = Infinity;
          for (const grid of grids) neededFrom = Math.min(neededFrom, grid.startOf(grid.endAfter(end)));
          slices.removeBefore(neededFrom);
          state[0] = nextEnd(grids, end, slices);
          return panes;
        },
      };
    },

    open([first, head], id, pages, aggregator) {
      const slices = new SeriesReader(head, pages, id);
      const panes: Pane[] = [];
      for (let end = first; end < Infinity; end = nextEnd(grids, end, slices)) {
        panes.push(...panesAt(grids, end, slices, aggregator));
      }
      return panes;
    },
  };
}

function paneAt(grid: Grid, end: number, slices: SeriesReader<unknown>, aggregator: AnyAggregator): Pane {
  const start = grid.startOf(end);
  let accumulator = aggregator.init();
  slices.forEach(start, end - 1, (slice) => {
    accumulator = aggregator.merge(accumulator, slice);
  });
  return { window: { start, end }, accumulator };
}

function panesAt(
  grids: readonly Grid[],
  end: number,
  slices: SeriesReader<unknown>,
  aggregator: AnyAggregator,
): Pane[] {
  const panes: Pane[] = [];
  for (const grid of grids) {
    if (grid.endAfter(end - 1) !== end || slices.timeFrom(grid.startOf(end)) >= end) continue;
    panes.push(paneAt(grid, end, slices, aggregator));
  }
  return panes;
}

/** The first end after `after` of a window that holds something. */
function nextEnd(grids: readonly Grid[], after: number, slices: SeriesReader<unknown>): number {
  let next = Infinity;
  for (const grid of grids) {
    const slice = slices.timeFrom(grid.startOf(grid.endAfter(after)));
    if (slice < Infinity) next = Math.min(next, grid.endAfter(Math.max(after, slice)));
  }
  return next;
}
