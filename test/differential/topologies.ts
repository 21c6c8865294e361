// Millrace's twin of each topology in Oracle.java, under the same name and with the same settings.
import {
  aggregator,
  count,
  hopping,
  nullable,
  reduce,
  session,
  sliding,
  text,
  topic,
  topology,
  tumbling,
} from 'millrace';

const ms = (length) => `${length}ms`;
const pair = (left, right) => `${left}|${right}`;
const referenceOf = (value) => value?.split(':')[1] || null;

const listed = (show = String) =>
  aggregator({
    name: 'list',
    init: () => [],
    add: (all, value) => [...all, show(value)],
    merge: (all, others) => [...all, ...others],
    remove: (all, value) => all.filter((each) => each !== value),
    result: (all) => all.toSorted().join(' '),
  });

const folded = (grouped, field) =>
  grouped
    .aggregate('step', { fields: { field } })
    .toStream()
    .map((result) => result && String(result.field));

function windowed({ stream, grace, finals, shift = 0 }, window) {
  const records = shift === 0 ? stream('left') : stream('left').withTime((_, { time }) => time + shift);
  const results = records.windowedAggregate('step', { window, grace: ms(grace), fields: { all: listed() } });
  return (finals ? results : results.updates()).map(
    (result, { window: { start, end } }) => `${start},${end}=${result?.all ?? 'deleted'}`,
  );
}

const timeWindows = ({ size, advance }) => (size === advance ? tumbling(ms(size)) : hopping(ms(size), ms(advance)));

const TOPOLOGIES = {
  hopping: (s) => windowed(s, timeWindows(s)),
  'hopping finals': (s) => windowed({ ...s, finals: true }, timeWindows(s)),
  sliding: (s) => windowed(s, sliding(ms(s.size), { onExit: s.onExit })),
  session: (s) => windowed(s, session(ms(s.gap))),
  table: ({ table }) => table('left'),
  toTable: ({ stream }) => stream('left').toTable('step'),
  filter: ({ table }) => table('left').filter((value) => referenceOf(value) !== null),
  mapValues: ({ table }) => table('left').map((value, { key }) => `${key}=${value}`),
  count: ({ stream }) => folded(stream('left'), count()),
  reduce: ({ stream }) => folded(stream('left'), reduce(pair)),
  aggregate: ({ stream }) => folded(stream('left').keyBy(referenceOf), listed()),
  cogroup: ({ t, stream }) =>
    folded(
      t.cogroup({ L: stream('left'), R: stream('right') }),
      listed(({ L, R }) => (L ? `L${L}` : `R${R}`)),
    ),
  regroup: ({ table }) => folded(table('left').groupBy(referenceOf), listed()),
  'regroup count': ({ table }) => folded(table('left').groupBy(referenceOf), count()),
  throttle: ({ table, every }) => table('left').throttle('step', { every: ms(every) }),
  'stream-stream': ({ stream, before, after, grace, type }) =>
    stream('left').join(
      'step',
      stream('right').within({ before: ms(before), after: ms(after) }, { grace: ms(grace) }),
      pair,
      { type },
    ),
  'stream-table': ({ stream, table, grace, type }) =>
    stream('left').join(
      'step',
      grace === undefined ? table('right') : table('right').asOf({ grace: ms(grace) }),
      pair,
      { type },
    ),
  'stream-global': ({ stream, global, type }) =>
    stream('left').join('step', global('right').by(referenceOf), pair, { type }),
  'table-table': ({ table, type }) => table('left').join('step', table('right'), pair, { type }),
  'foreign-key': ({ table, type }) => table('left').join('step', table('right').by(referenceOf), pair, { type }),
};

/** A run's topology, and its topics. With the setting `nulls`, tombstones reach a stream's steps. */
export function topologyOf({ operator, settings }) {
  const value = settings.nulls ? nullable(text()) : text();
  const topics = Object.fromEntries(['left', 'right', 'out'].map((name) => [name, topic(name, { value })]));
  const versions = settings.history === undefined ? {} : { history: ms(settings.history) };
  const app = topology('differential', (t) => {
    const sources = {
      stream: (side) => t.source(topics[side]),
      table: (side) => t.table(`${side}-rows`, topics[side], versions),
      global: (side) => t.globalTable(`${side}-rows`, topics[side]),
    };
    TOPOLOGIES[operator]({ t, ...sources, ...settings }).sink(topics.out);
  });
  return { app, topics };
}
