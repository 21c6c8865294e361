// The commands do not check types, so what the compiler would catch has to be refused as the topology is built.
import { expect, test } from '@jest/globals';
import { count, json, start, topic, topology, tumbling } from '../../src/index.js';
import { drive, jsonTopic } from '../support/driver.js';

const [a, b] = [jsonTopic('a'), jsonTopic('b')];
const [window, fields] = [tumbling('1m'), { n: count() }];
const built = (steps) => () => topology('mistaken', (t) => steps(t.source(a), t));
const copy = built((stream) => stream.sink(b));

test.each([
  [/options of topic "a" must be an object/, () => topic('a')],
  [/needs serdes/, () => topic('a', { value: json })],
  [/time of topic "a" is "at"/, () => topic('a', { value: json(), time: 'at' })],
  [/"timestamp" is not an option of topic "a"/, () => topic('a', { value: json(), timestamp: () => 1 })],
  [/Standard Schema/, () => json({ type: 'object' })],
  [/reads something that is not a topic/, built((_, t) => t.source('b'))],
  [/sinks to something that is not a topic/, built((stream) => stream.sink({ open() {} }))],
  [/step name must come first/, built((_, t) => t.table(b))],
  [/step name must come first/, built((stream) => stream.toTable())],
  [/step name must come first/, built((stream) => stream.windowedAggregate({ window, fields }))],
  [/needs fields/, built((stream) => stream.windowedAggregate('w', { window }))],
  [/"gracePeriod" is not an option/, built((s) => s.windowedAggregate('w', { window, fields, gracePeriod: '1s' }))],
  [/"TTL" is not an option of step "t"/, built((stream) => stream.toTable('t', { TTL: '1h' }))],
  [/nothing to join in step "j"/, built((stream) => stream.join('j', b, () => 1))],
  [/must be an object: { type }/, built((stream, t) => stream.join('j', t.table('t', b), () => 1, 'left'))],
  [/"brokers" is not an option of start/, () => start(copy(), { brokers: ['127.0.0.1:1'] })],
  [/as { value/, async () => (await drive(copy())).send(a, { price: 1 })],
])('%s', async (message, mistake) => {
  await expect((async () => mistake())()).rejects.toMatchObject({
    name: 'MillraceError',
    message: expect.stringMatching(message),
  });
});
