import { describe, expect, test } from '@jest/globals';
import { count, topology } from 'millrace';
import { at, drive, jsonTopic } from '../../packages/core/test/support/driver.js';

const [input, output] = ['in', 'out'].map((name) => jsonTopic(name));

/** The count has already changed by the time that the callback throws. */
const counting = (isMended) =>
  topology('app', (t) => {
    const records = t.source(input);
    records
      .aggregate('total', { fields: { n: count() } })
      .toStream()
      .map(({ n }) => n)
      .sink(output);
    records.process('inspect', {
      init: () => null,
      onRecord(value) {
        if (value.poison && !isMended) throw new Error('it is poisoned');
      },
    });
  });

const nineWith = (encoded) =>
  Array.from({ length: 9 }, (_, index) => (index === 4 ? { key: 'a', time: index, encoded } : at(index)));

describe.each([
  ['is malformed', '{"price": ', { code: 'BAD_RECORD', step: 'in' }],
  ['makes a callback throw', '{ "poison": true }', { code: 'STEP_FAILED', step: 'inspect' }],
])('when the fifth of nine records %s', (_, encoded, { code, step }) => {
  test('the app stops, says where, and tries it again at the next start', async () => {
    const where = `Step "${step}" failed on the record at offset 4 in partition 0 of "in"`;
    const failure = { code, message: expect.stringContaining(where) };
    const driver = await drive(counting(false));
    await expect(driver.send(input, ...nineWith(encoded))).rejects.toMatchObject(failure);
    await expect(driver.restart()).rejects.toMatchObject(failure);
    expect(await driver.values(output)).toEqual([1, 2, 3, 4]);
  });

  test('with dead letters the other eight count, and its bytes are kept', async () => {
    const driver = await drive(counting(false), { onError: 'dead-letter' });
    await driver.send(input, ...nineWith(encoded));
    await driver.restart();
    expect(await driver.values(output)).toEqual([1, 2, 3, 4, 5, 6, 7, 8]);
    expect(await driver.state('total')).toMatchObject([{ value: { n: 8 } }]);
    expect(await driver.deadLetters()).toMatchObject([
      { code, step, topic: 'in', partition: 0, offset: 4, value: Buffer.from(encoded) },
    ]);
  });
});

test('once the callback is mended, the record that stopped the app counts', async () => {
  const driver = await drive(counting(false));
  await expect(driver.send(input, ...nineWith('{"poison":true}'))).rejects.toThrow('it is poisoned');
  await driver.restart(counting(true));
  expect(await driver.values(output)).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
});
