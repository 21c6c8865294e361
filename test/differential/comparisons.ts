// What is compared. Wherever inputs are narrowed or results are filtered, the comment names the intended difference:
// differences.test.ts shows it on both engines, and docs/from-kafka-streams.md explains it.
import {
  byKey,
  clearOfLateRecords,
  inAnyOrder,
  lastOfEachWindow,
  punctualRows,
  sortedBy,
  windowOf,
  windowUpdates,
  withinHistory,
  withoutFalseNulls,
  withoutIdleChanges,
  withoutIdleDeletions,
  withoutRepeats,
  withoutRewrites,
  withoutTimes,
} from './allowances.js';

/** "A record that a step skips" moves Millrace's clock, so here such records are never the latest. */
const skipsKeepBack = true;

const graceOf = (random) => random.pick([0, 0, 1, 3, 8]);

function timeWindows(random, hops) {
  const size = random.pick(hops ? [4, 6, 9, 10] : [1, 3, 5, 10]);
  // "Tombstones in a stream" reach these windows when the topic is nullable.
  return { size, advance: hops ? 1 + random.int(size - 1) : size, grace: graceOf(random), nulls: true };
}

function slidingWindows(random, finals) {
  const [size, grace] = [random.pick([1, 3, 6, 10]), graceOf(random)];
  // "The last millisecond of retention", and "Sliding windows that a record has left".
  return { size, grace, retention: 2 * size + grace + 1, onExit: true, finals };
}

function sessions(random, finals) {
  const [gap, grace] = [random.pick([1, 2, 5, 9]), graceOf(random)];
  // "The last millisecond of retention".
  return { gap, grace, retention: gap + grace + 1, nulls: true, finals };
}

const grids = [false, true].flatMap((hops) => {
  const name = hops ? 'hopping windows' : 'tumbling windows';
  const shared = {
    settings: (random) => timeWindows(random, hops),
    input: () => ({ skipsKeepBack }),
    both: windowUpdates,
  };
  return [
    { name: `${name}, updates`, operator: 'hopping', ...shared },
    { name: `${name}, final results`, operator: 'hopping finals', ...shared },
  ];
});

const WINDOWS = [
  ...grids,
  ...[false, true].map((finals) => ({
    name: `sliding windows, ${finals ? 'final results' : 'updates'}`,
    operator: 'sliding',
    settings: (random) => slidingWindows(random, finals),
    // "Sliding windows near 1970".
    input: ({ size }) => ({ skipsKeepBack, earliest: size }),
    theirs: finals ? lastOfEachWindow : undefined,
    both: (results, run) =>
      sortedBy(
        withoutTimes(clearOfLateRecords(finals ? results : withoutRepeats(results), run)),
        (each) => `${each.key} ${windowOf(each)}`,
      ),
  })),
  {
    name: 'session windows, updates',
    operator: 'session',
    settings: (random) => sessions(random, false),
    input: () => ({ skipsKeepBack }),
    theirs: withoutRewrites,
    both: windowUpdates,
  },
  {
    name: 'session windows, final results',
    operator: 'session',
    settings: (random) => sessions(random, true),
    input: () => ({ skipsKeepBack }),
    theirs: lastOfEachWindow,
    both: (results) => inAnyOrder(withoutTimes(results)),
  },
];

const history = (random) => ({ history: random.pick([0, 2, 6, 15]) });
const twoSides = () => ({ sides: ['left', 'right'] });

const TABLES = [
  { name: 'a table from a topic', operator: 'table' },
  { name: 'a table from a stream', operator: 'toTable', settings: () => ({ nulls: true }) },
  { name: "a table's filter", operator: 'filter', theirs: withoutIdleDeletions },
  { name: "a table's map", operator: 'mapValues', theirs: withoutIdleDeletions },
  { name: 'count', operator: 'count' },
  { name: 'reduce', operator: 'reduce' },
  { name: 'aggregate by a new key', operator: 'aggregate' },
  { name: 'cogroup', operator: 'cogroup', input: twoSides },
  { name: 'a regrouped table', operator: 'regroup' },
  { name: 'a regrouped versioned table', operator: 'regroup', settings: history, input: () => ({ skipsKeepBack }) },
  {
    name: "a throttled table's last rows",
    operator: 'throttle',
    settings: (random) => ({ every: random.pick([1, 5, 20]) }),
    // "Which updates a throttle lets through".
    both: (results) => byKey([...new Map(results.map((result) => [result.key, result])).values()]),
  },
];

const ofTypes = (types, name, { settings = (_) => ({}), ...comparison }) =>
  types.map((type) => ({
    name: `${name} (${type})`,
    settings: (random) => ({ type, ...settings(random) }),
    ...comparison,
  }));
const [TWO, THREE] = [
  ['inner', 'left'],
  ['inner', 'left', 'outer'],
];
const tableFirst = ['right', 'left'];

const JOINS = [
  ...ofTypes(THREE, 'stream with stream', {
    operator: 'stream-stream',
    settings: (random) => ({
      before: random.pick([0, 1, 3, 7]),
      after: random.pick([1, 3, 7]),
      grace: graceOf(random),
    }),
    input: () => ({ ...twoSides(), skipsKeepBack }),
    theirs: withoutFalseNulls,
    both: (results, run) => inAnyOrder(punctualRows(results, run)),
  }),
  ...ofTypes(TWO, 'stream with table', { operator: 'stream-table', input: () => ({ sides: tableFirst }) }),
  ...ofTypes(TWO, 'stream with versioned table', {
    operator: 'stream-table',
    settings: history,
    input: () => ({ sides: tableFirst, skipsKeepBack }),
    both: (results, run) => inAnyOrder(withinHistory(results, run)),
  }),
  ...ofTypes(TWO, 'stream with versioned table and a grace', {
    operator: 'stream-table',
    settings: (random) => ({ history: 10_000, grace: random.pick([1, 3, 8]) }),
    // "Table rows that come after the grace", and "A null key in a left join with a grace".
    input: ({ grace, type }) => ({ sides: tableFirst, mostDisorder: { right: grace }, nullKeys: type === 'inner' }),
    both: inAnyOrder,
  }),
  ...ofTypes(TWO, 'stream with global table', {
    operator: 'stream-global',
    // Both engines load a global table before they start.
    input: () => ({ sides: tableFirst, sideBySide: true }),
  }),
  ...ofTypes(THREE, 'table with table', { operator: 'table-table', input: twoSides, theirs: withoutIdleDeletions }),
  ...ofTypes(['outer'], 'versioned table with versioned table', {
    operator: 'table-table',
    settings: history,
    input: () => ({ ...twoSides(), skipsKeepBack }),
    theirs: withoutIdleDeletions,
  }),
  ...ofTypes(TWO, 'table with table by foreign key', {
    operator: 'foreign-key',
    input: () => ({ sides: tableFirst }),
    theirs: withoutIdleChanges,
    // "The time of a foreign-key join's result".
    both: (results) => withoutTimes(byKey(results)),
  }),
];

/**
 * Results must be equal in key, value, time and order, after `theirs` has been applied to those of Kafka Streams and
 * `both` to each engine's.
 */
export const COMPARISONS = [...WINDOWS, ...TABLES, ...JOINS];
