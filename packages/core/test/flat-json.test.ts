import { expect, test } from '@jest/globals';
import { seeded } from '../../../test/support/seeded.js';
import { FlatJsonReader } from '../src/serde/flat-json.js';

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
