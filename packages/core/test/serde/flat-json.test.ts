import { expect, test } from '@jest/globals';
import { seeded } from '../../../../test/support/seeded.js';
import { FlatJsonReader } from '../../src/serde/flat-json-reader.js';
import { FlatJsonWriter } from '../../src/serde/flat-json-writer.js';

const NAMES = ['a', 'ab', 'price', '', 'é', '1', '__proto__', 'constructor', 'a\\"'];
const VALUES = [
  '"x"',
  '""',
  '"é€😀"',
  '"a\\n"',
  '"}"',
  'true',
  'false',
  'null',
  '-0',
  '0.10',
  '01',
  '1.',
  '.5',
  '1e3',
  '[]',
  '{}',
  '-',
];

function randomText(random) {
  const digits = (most) => Array.from({ length: 1 + random.int(most) }, () => random.int(10)).join('');
  const number = () =>
    `${random.pick(['', '-'])}${1 + random.int(9)}${digits(14)}${random.pick(['', `.${digits(12)}`])}`;
  const field = () => `"${random.pick(NAMES)}":${random.chance(0.6) ? number() : random.pick(VALUES)}`;
  const bytes = Buffer.from(`{${Array.from({ length: 1 + random.int(3) }, field)}}`);
  if (random.chance(0.3)) bytes[random.int(bytes.length)] = random.pick([...Buffer.from('"{},:.-0 \\\n'), 0xff]);
  return bytes;
}

test('whatever the flat reader reads is what JSON.parse gives', () => {
  const random = seeded(1);
  const wrong = [];
  let reader = new FlatJsonReader();
  let read = 0;
  for (let i = 0; i < 40_000; i++) {
    const payload = randomText(random);
    // Its neighbours in the batch must not be taken for part of it.
    const batch = Buffer.concat([Buffer.from('{"'), payload, Buffer.from('":1}"}')]);
    const got = reader.read(batch, 2, 2 + payload.length);
    if (got === undefined) reader = new FlatJsonReader();
    else {
      read++;
      const [ours, theirs] = [got, JSON.parse(payload.toString())].map((object) => Object.entries(object).flat());
      if (ours.length !== theirs.length || ours.some((part, at) => !Object.is(part, theirs[at])))
        wrong.push(payload.toString());
    }
  }
  expect(wrong).toEqual([]);
  expect(read).toBeGreaterThan(5000);
});

const ODD_VALUES = [
  ...[0, -0, NaN, -Infinity, 1e-7, 1e-4, 1e8, 1e15 - 1, 1e15, 1e21, 2 ** 53, 0.1 + 0.2, 99_999_999.9999],
  ...['', 'é', '\u{d800}', '"', '\\', '\n', '\x7f', true, false, null, undefined, [], {}, new Date(0), () => 1],
];

test('whatever the flat writer writes is what JSON.stringify gives', () => {
  const random = seeded(2);
  const number = () =>
    (random.pick([1, -1]) * Math.floor(random.fraction() * 10 ** random.int(18))) / 10 ** random.int(7);
  const text = () => 'x'.repeat(random.chance(0.5) ? random.int(20) : 470 + random.int(50));
  const field = () => [
    random.pick([...NAMES, 'toJSON']),
    random.pick([number, number, number, text, () => random.pick(ODD_VALUES)])(),
  ];
  const wrong = [];
  let written = 0;
  for (let i = 0; i < 60_000; i++) {
    const value = Object.fromEntries(Array.from({ length: random.int(4) }, field));
    const bytes = new FlatJsonWriter().write(value);
    if (bytes === undefined) continue;
    written++;
    if (Buffer.from(bytes).toString() !== JSON.stringify(value)) wrong.push(value);
  }
  expect(wrong).toEqual([]);
  expect(written).toBeGreaterThan(10_000);
});

test.each([[[1]], ['a'], [new Map([['a', 1]])], [Object.defineProperty({ a: 1 }, 'toJSON', { value: () => 2 })]])(
  'the flat writer leaves %p to JSON.stringify',
  (value) => {
    expect(new FlatJsonWriter().write(value)).toBeUndefined();
  },
);
