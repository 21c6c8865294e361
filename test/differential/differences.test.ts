// Each intended difference from Kafka Streams, on both engines. docs/from-kafka-streams.md lists them by these names.
import { readFileSync } from 'node:fs';
import { beforeAll, expect, test } from '@jest/globals';
import { describeWith } from '../support/servers.js';
import { onKafkaStreams, onMillrace } from './engines.js';

const on =
  (side) =>
  (time, value, key = 'k') => ({ side, key, value, time });
const [left, right] = [on('left'), on('right')];
const tens = { size: 10, advance: 10, grace: 0 };

/** Results are written as `value@time`. */
const DIFFERENCES = [
  {
    name: 'The end of finite input',
    run: { operator: 'hopping finals', settings: tens, records: [left(9, 'a')] },
    kafkaStreams: [],
    millrace: ['0,10=a@9'],
  },
  {
    name: 'A timestamp far in the future',
    run: { operator: 'hopping', settings: tens, records: [left(1, 'a'), left(4e12, 'far'), left(2, 'b')] },
    kafkaStreams: ['0,10=a@1', '4000000000000,4000000000010=far@4000000000000'],
    millrace: ['0,10=a@1', '0,10=a b@2'],
  },
  {
    name: 'A record that a step skips',
    run: { operator: 'hopping', settings: tens, records: [left(20, 'keyless', null), left(5, 'a')] },
    kafkaStreams: ['0,10=a@5'],
    millrace: [],
  },
  {
    name: 'The time of a windowed result',
    run: { operator: 'hopping finals', settings: tens, records: [left(3, 'a'), left(19, 'b')] },
    kafkaStreams: ['0,10=a@3'],
    millrace: ['0,10=a@9', '10,20=b@19'],
  },
  {
    name: 'Tombstones in a stream',
    run: { operator: 'hopping', settings: tens, records: [left(1, 'a'), left(2, null)] },
    kafkaStreams: ['0,10=a@1', '0,10=a null@2'],
    millrace: ['0,10=a@1'],
  },
  {
    name: 'Sliding windows that a record has left',
    run: { operator: 'sliding', settings: { size: 10, grace: 0 }, records: [left(100, 'a'), left(104, 'b')] },
    kafkaStreams: ['90,100=a@100', '101,111=b@104', '94,104=a b@104'],
    millrace: ['90,100=a@100', '94,104=a b@104'],
  },
  {
    name: 'Sliding windows near 1970',
    run: { operator: 'sliding', settings: { size: 10, grace: 0, onExit: true }, records: [left(4, 'a')] },
    kafkaStreams: ['0,10=a@4'],
    millrace: ['-6,4=a@4'],
  },
  {
    name: 'A sliding window that two records define',
    run: {
      operator: 'sliding',
      settings: { size: 6, grace: 0, onExit: true },
      records: [left(31, 'a'), left(36, 'b'), left(43, 'c')],
    },
    kafkaStreams: ['25,31=a@31', '32,38=b@36', '30,36=a b@36', '37,43=c@43', '37,43=c@43'],
    millrace: ['25,31=a@31', '30,36=a b@36', '32,38=b@36', '37,43=c@43'],
  },
  {
    name: 'A late record in sliding windows',
    run: {
      operator: 'sliding',
      settings: { size: 10, grace: 0 },
      records: [left(103, 'x', 'other'), left(100, 'late'), left(108, 'a')],
    },
    kafkaStreams: ['93,103=x@103', '98,108=a@108'],
    millrace: ['93,103=x@103', '98,108=a late@108'],
  },
  {
    name: 'A late record in sliding windows',
    run: {
      operator: 'sliding',
      settings: { size: 10, grace: 1 },
      records: [left(47, 'z'), left(56, 'a'), left(60, 'x', 'other'), left(57, 'late'), left(67, 'b'), left(70, 'c')],
    },
    kafkaStreams: [
      '37,47=z@47',
      '48,58=a@56',
      '46,56=a z@56',
      '50,60=x@60',
      '57,67=late@57',
      '57,67=b late@67',
      '68,78=c@70',
      '60,70=b c late@70',
    ],
    millrace: ['37,47=z@47', '46,56=a z@56', '50,60=x@60', '57,67=b late@67', '60,70=b c@70'],
  },
  {
    name: 'A session that keeps its bounds',
    run: { operator: 'session', settings: { gap: 5, grace: 5 }, records: [left(1, 'a'), left(3, 'b'), left(3, 'c')] },
    kafkaStreams: ['1,1=a@1', '1,1=deleted@1', '1,3=a b@3', '1,3=deleted@3', '1,3=a b c@3'],
    millrace: ['1,1=a@1', '1,1=deleted@3', '1,3=a b@3', '1,3=a b c@3'],
  },
  {
    name: 'The last millisecond of retention',
    run: {
      operator: 'session',
      settings: { gap: 5, grace: 0 },
      records: [left(10, 'a'), left(15, 'x', 'other'), left(10, 'b')],
    },
    kafkaStreams: ['10,10=a@10', '15,15=x@15', '10,10=b@10'],
    millrace: ['10,10=a@10', '15,15=x@15', '10,10=a b@10'],
  },
  {
    name: 'The last millisecond of retention',
    run: {
      operator: 'sliding',
      settings: { size: 3, grace: 1 },
      records: [left(21, 'a'), left(24, 'x', 'other'), left(25, 'y', 'other'), left(24, 'b')],
    },
    kafkaStreams: ['18,21=a@21', '21,24=x@24', '25,28=y@25', '22,25=x y@25', '21,24=b@24'],
    millrace: ['18,21=a@21', '21,24=x@24', '22,25=x y@25', '21,24=a b@24'],
  },
  {
    name: 'The last millisecond of retention',
    run: {
      operator: 'stream-stream',
      settings: { type: 'inner', before: 0, after: 3, grace: 0 },
      records: [left(10, 'a'), left(13, 'b'), right(13, 'c')],
    },
    kafkaStreams: ['b|c@13'],
    millrace: ['a|c@13', 'b|c@13'],
  },
  {
    name: 'Deleting a row that is not there',
    run: { operator: 'filter', settings: {}, records: [left(1, 'a:'), left(2, 'b:x'), left(3, 'c:')] },
    kafkaStreams: ['null@1', 'b:x@2', 'null@3'],
    millrace: ['b:x@2', 'null@3'],
  },
  {
    name: 'Deleting a row that is not there',
    run: { operator: 'foreign-key', settings: { type: 'left' }, records: [left(1, 'a:x'), right(2, null, 'x')] },
    kafkaStreams: ['a:x|null@1', 'a:x|null@2'],
    millrace: ['a:x|null@1'],
  },
  {
    name: 'An emptied group',
    run: { operator: 'regroup count', settings: {}, records: [left(1, 'a:x'), left(2, null)] },
    kafkaStreams: ['1@1', '0@2'],
    millrace: ['1@1', 'null@2'],
  },
  {
    name: 'Which updates a throttle lets through',
    run: { operator: 'throttle', settings: { every: 5 }, records: [left(1, 'a'), left(2, 'b'), left(50, 'c')] },
    kafkaStreams: ['c@50'],
    millrace: ['b@2', 'c@50'],
  },
  {
    name: 'False null rows',
    run: {
      operator: 'stream-stream',
      settings: { type: 'left', before: 3, after: 3, grace: 20 },
      records: [left(20, 'x', 'other'), left(10, 'a'), right(20, 'y', 'other'), right(11, 'b')],
    },
    kafkaStreams: ['a|null@10', 'x|y@20', 'a|b@11'],
    millrace: ['x|y@20', 'a|b@11'],
  },
  {
    name: "A join's records that come after the grace",
    run: {
      operator: 'stream-stream',
      settings: { type: 'left', before: 3, after: 3, grace: 0 },
      records: [left(10, 'a'), right(20, 'y', 'other'), right(11, 'b')],
    },
    kafkaStreams: ['a|null@10', 'a|b@11'],
    millrace: ['a|null@10'],
  },
  {
    name: 'Reading a versioned table past its history',
    run: {
      operator: 'stream-table',
      settings: { type: 'left', history: 5 },
      records: [right(1, 'old'), right(10, 'new'), left(50, 'x', 'other'), left(6, 'a')],
    },
    kafkaStreams: ['x|null@50', 'a|old@6'],
    millrace: ['a|null@6', 'x|null@50'],
  },
  {
    name: 'A tombstone with the time of the version that it deletes',
    run: {
      operator: 'stream-table',
      settings: { type: 'left', history: 100 },
      records: [right(27, 'a'), right(27, null), right(25, 'older'), left(30, 'b')],
    },
    kafkaStreams: ['b|older@30'],
    millrace: ['b|null@30'],
  },
  {
    name: 'The order of results',
    run: { operator: 'stream-table', settings: { type: 'left', history: 100 }, records: [left(9, 'a'), left(5, 'b')] },
    kafkaStreams: ['a|null@9', 'b|null@5'],
    millrace: ['b|null@5', 'a|null@9'],
  },
  {
    name: 'Table rows that come after the grace',
    run: {
      operator: 'stream-table',
      settings: { type: 'inner', history: 100, grace: 2 },
      records: [right(1, 'old'), left(10, 'a'), right(20, 'y', 'other'), right(9, 'new'), left(30, 'x', 'none')],
    },
    kafkaStreams: ['a|new@10'],
    millrace: ['a|old@10'],
  },
  {
    name: "The time of a foreign-key join's result",
    run: {
      operator: 'foreign-key',
      settings: { type: 'inner' },
      records: [right(9, 'old', 'x'), left(10, 'a:x'), right(20, 'y', 'other'), right(5, 'new', 'x')],
    },
    kafkaStreams: ['a:x|old@10', 'a:x|new@5'],
    millrace: ['a:x|old@10', 'a:x|new@10'],
  },
  {
    name: 'A null key in a left join with a grace',
    run: {
      operator: 'stream-table',
      settings: { type: 'left', history: 100, grace: 2 },
      records: [left(1, 'a', null)],
    },
    kafkaStreams: ['java.lang.NullPointerException: key cannot be null@0'],
    millrace: ['a|null@1'],
  },
];

describeWith(['kafka'], 'intended differences from Kafka Streams', () => {
  let oracle;
  beforeAll(async () => {
    oracle = await onKafkaStreams(DIFFERENCES.map(({ run }) => run));
  }, 600_000);

  test.each(DIFFERENCES)('$name', async ({ run, kafkaStreams, millrace }) => {
    const show = (results) => results.map(({ value, time }) => `${value}@${time}`);
    expect({ kafkaStreams: show(oracle.get(run)), millrace: show(await onMillrace(run)) }).toEqual({
      kafkaStreams,
      millrace,
    });
  });
});

test('the docs explain each intended difference', () => {
  const docs = readFileSync(new URL('../../docs/from-kafka-streams.md', import.meta.url), 'utf8');
  expect(DIFFERENCES.map(({ name }) => name).filter((name) => !docs.includes(`| ${name} `))).toEqual([]);
});
