import { expect, test } from '@jest/globals';
import { json, text, topic, topology } from '../../src/index.js';
import { at, drive, jsonTopic } from '../support/driver.js';

test('a serde that is spread from a built-in one uses its own functions', async () => {
  const source = topic('source', {
    key: { ...text(), decode: (bytes) => text().decode(bytes).toUpperCase() },
    value: { ...json(), decode: (bytes) => ({ ...json().decode(bytes), decoded: true }) },
  });
  const sink = topic('sink', { value: { ...json(), encode: (value) => JSON.stringify({ ...value, encoded: true }) } });
  const driver = await drive(topology('derived', (t) => t.source(source).sink(sink)));
  await driver.send(source, at(1, 'a', { n: 1 }));
  expect(await driver.records(jsonTopic('sink'))).toMatchObject([
    { key: 'A', value: { n: 1, decoded: true, encoded: true } },
  ]);
});
