import { expect, test } from '@jest/globals';
import { BatchReader, BatchWriter, LIMITS, partitionOf } from '@millrace/core/internal';
import { seeded } from '../../../../test/support/seeded.js';

const TEXTS = [
  '',
  'a',
  'plain ascii',
  'é',
  '日本語',
  '🚀'.repeat(40),
  '\ud800 lone',
  'x'.repeat(25),
  'y'.repeat(20_000),
];
const TIMES = [0, 1, -1, 2 ** 27, 2 ** 31, -(2 ** 31), 2 ** 32, 1_735_689_600_000, 253_402_300_799_999, -62e12];
const hex = (payload) => (payload === null ? null : Buffer.from(payload).toString('hex'));

function randomRecords(random, most = 80) {
  const bytes = () => (random(5) === 0 ? null : Uint8Array.from({ length: random(200) }, () => random(256)));
  const payload = () => (random(2) === 0 ? bytes() : TEXTS[random(TEXTS.length)]);
  return Array.from({ length: 1 + random(most) }, () => ({
    key: payload(),
    value: payload(),
    timestamp: TIMES[random(TIMES.length)] + random(3),
    headers: Array.from({ length: random(3) }, () => ({ name: TEXTS[random(5)], value: bytes() })),
  }));
}

const plain = ({ key, value, timestamp, headers }) => [
  hex(key),
  hex(value),
  timestamp,
  headers.map((header) => [header.name, hex(header.value)]),
];

function encode(records, batchBytes?) {
  const writer = new BatchWriter(batchBytes);
  for (const { key, value, timestamp, headers } of records) writer.append(key, value, timestamp, headers);
  return writer.take();
}

function decode(batch) {
  const records = [];
  for (const reader = new BatchReader(batch); reader.next(); ) {
    records.push({ key: reader.key(), value: reader.value(), timestamp: reader.timestamp, headers: reader.headers() });
  }
  return records;
}

test("a record has Kafka's layout", () => {
  const writer = new BatchWriter();
  writer.append('k', 'v', 1000);
  writer.append(null, null, 936, [{ name: 'h', value: null }]);
  expect(hex(writer.take()[0].records)).toBe('10000000026b027600' + '12007f02010102026801');
});

test('any records come back as they were written, in batches within the size', () => {
  for (let seed = 0; seed < 60; seed++) {
    const random = seeded(seed).int;
    const records = randomRecords(random);
    const batchBytes = 64 << random(12);
    const batches = encode(records, batchBytes);
    expect(batches.flatMap(decode).map(plain)).toEqual(records.map(plain));
    for (const batch of batches) {
      expect(batch.maxTimestamp).toBe(Math.max(...decode(batch).map(({ timestamp }) => timestamp)));
      expect(batch.lastOffsetDelta).toBe(batch.count - 1);
      if (batch.count > 1) expect(batch.records.length).toBeLessThanOrEqual(batchBytes);
    }
  }
});

test('a damaged batch gives records or CORRUPT_DATA, and a cut one never passes', () => {
  const outcome = (batch) => {
    try {
      return decode(batch) && 'read';
    } catch (error) {
      return error.code;
    }
  };
  const outcomes = new Set();
  for (let seed = 0; seed < 1000; seed++) {
    const random = seeded(seed).int;
    const [batch] = encode(randomRecords(random, 4), 2048);
    const records = Buffer.from(batch.records);
    for (let flips = 1 + random(4); flips > 0; flips--) records[random(Math.min(records.length, 300))] = random(256);
    outcomes.add(outcome({ ...batch, records }));
    expect(outcome({ ...batch, records: batch.records.subarray(0, random(records.length)) })).toBe('CORRUPT_DATA');
  }
  expect([...outcomes].sort()).toEqual(['CORRUPT_DATA', 'read']);
});

test('a record over the limit is refused and leaves the batch whole', () => {
  const writer = new BatchWriter();
  writer.append('a', 'b', 1);
  expect(() => writer.append('k', Buffer.alloc(LIMITS.recordBytes), 2)).toThrow(/over the limit/);
  expect(writer.take().flatMap(decode)).toHaveLength(1);
});

test.each([
  ['100:48069', 12, 9],
  ['354afe16-939a-4ea8-8e17-8bb0840b6886', 10, 4],
  ['f562ac3b-2224-4e25-a0ab-56094e10c239', 10, 5],
])("the key %s of %i partitions goes where Java's producer puts it", (key, partitions, expected) => {
  expect([partitionOf(key, partitions), partitionOf(Buffer.from(key), partitions)]).toEqual([expected, expected]);
});

test("any key goes where kafkajs's Java-compatible partitioner puts it", async () => {
  const oracle = (await import('kafkajs')).default.Partitioners.DefaultPartitioner();
  const partitionMetadata = Array.from({ length: 31 }, (_, partitionId) => ({ partitionId, leader: 0 }));
  const random = seeded(1).int;
  const keys = Array.from({ length: 500 }, () => Buffer.from(Array.from({ length: random(40) }, () => random(256))));
  for (const key of [...keys, ...TEXTS.slice(0, -1), 'z'.repeat(1100)]) {
    expect(partitionOf(key, 31)).toBe(oracle({ topic: 't', partitionMetadata, message: { key: Buffer.from(key) } }));
  }
});
