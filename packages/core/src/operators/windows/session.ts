import { emptySeries, Series, type SeriesHead, SeriesReader } from '@millrace/state-store';
import type { Pane, WindowScheme } from './windower.js';

type Session = [start: number, accumulator: unknown];

/** The sessions by their end. Any two are more than the gap apart. */
type State = [firstEnd: number, sessions: SeriesHead<Session>];

const SESSIONS_PER_PAGE = 16;

/** Windows `[first, last]` over each run of a key's records that are at most `gap` apart. */
export function sessionScheme(gap: number): WindowScheme<State> {
  return {
    lag: gap + 1,
    includesEnd: true,
    disjoint: false,

    create: ({ aggregator, pages, update }) => ({
      init: () => [Infinity, emptySeries()],
      nextEnd: (state) => state[0],

      add(state, { id }, message, closedTo) {
        const { time } = message;
        const sessions = new Series(state[1], pages, id, SESSIONS_PER_PAGE);
        const near = panesNear(sessions, time, gap);
        const start = Math.min(time, near[0]?.window.start ?? time);
        const end = Math.max(time, near.at(-1)?.window.end ?? time);
        if (end <= closedTo) return { start, end };

        const [earlier, later] = near.map((pane) => pane.accumulator);
        const merged = near.length === 2 ? aggregator.merge(earlier, later) : (earlier ?? aggregator.init());
        const accumulator = aggregator.add(merged, message.value, message);
        sessions.remove(start, end - 1);
        sessions.put(end, [start, accumulator]);
        state[0] = sessions.firstTime;
        if (update === undefined) return undefined;
        for (const { window } of near)
          if (window.start !== start || window.end !== end) update(message, window, undefined);
        update(message, { start, end }, accumulator);
        return undefined;
      },

      close(state, { id }) {
        const end = state[0];
        const sessions = new Series(state[1], pages, id, SESSIONS_PER_PAGE);
        const [start, accumulator] = sessions.takeUntil(end)[0]!;
        state[0] = sessions.firstTime;
        return [{ window: { start, end }, accumulator }];
      },
    }),

    open([, head], id, pages) {
      const panes: Pane[] = [];
      new SeriesReader(head, pages, id).forEach(0, Infinity, ([start, accumulator], end) =>
        panes.push({ window: { start, end }, accumulator }),
      );
      return panes;
    },
  };
}

/** The sessions that a record at `time` joins: none, one, or the two that it bridges. */
function panesNear(sessions: SeriesReader<Session>, time: number, gap: number): Pane[] {
  const panes: Pane[] = [];
  for (let end = sessions.timeFrom(time - gap); end < Infinity; end = sessions.timeFrom(end + 1)) {
    const [start, accumulator] = sessions.get(end)!;
    if (start > time + gap) break;
    panes.push({ window: { start, end }, accumulator });
  }
  return panes;
}
