import { expect, test } from '@jest/globals';
import { MillraceError, topology } from '../../src/index.js';
import { disturbedRun } from '../support/disturbed-run.js';
import { at, drive, jsonTopic } from '../support/driver.js';

const [input, output] = ['in', 'out'].map((name) => jsonTopic(name));
const upTo = (length) => Array.from({ length }, (_, n) => n);
const numbers = upTo(60).map((n) => at(n, 'a', n, 0));

test('a source resumes from its committed position, through its own failures and failed commits', async () => {
  for (let seed = 0; seed < 6; seed++) {
    let hasFailed = false;
    const source = {
      async *read({ position = 0 }) {
        for (let n = position; n < 40; n++) {
          if (n === 17 && !hasFailed) {
            hasFailed = true;
            throw new Error('connection reset');
          }
          yield { records: [{ key: 'a', value: n, time: n }], position: n + 1 };
        }
      },
    };
    const app = topology('app', (t) => {
      t.ingest('numbers', source, input);
      t.source(input).sink(output);
    });
    expect(await disturbedRun({ topology: app, inputs: [], seed, collect: (driver) => driver.values(output) })).toEqual(
      upTo(40),
    );
  }
});

test('what a source rejects, and what fails later, is set aside with its file and line', async () => {
  const place = (line) => ({ file: 'a:b.jsonl', line });
  const source = {
    async *read() {
      const records = [
        { encoded: '1', place: place(1) },
        { encoded: '{', place: place(3) },
      ];
      yield { records, rejected: [{ reason: 'too short', text: 'x', place: place(2) }] };
    },
  };
  const app = topology('app', (t) => {
    t.ingest('file', source, input);
    t.source(input).sink(output);
  });
  const driver = await drive(app, { onError: 'dead-letter' });
  await driver.end();
  expect(await driver.records(output)).toMatchObject([{ value: 1, headers: [] }]);
  expect(await driver.deadLetters()).toMatchObject([
    { ...place(2), reason: 'too short' },
    { ...place(3), code: 'BAD_RECORD' },
  ]);
});

test('a source that cannot work stops the app with its own words', async () => {
  const source = {
    read: () => ({
      [Symbol.asyncIterator]: () => ({ next: () => Promise.reject(new MillraceError('ACCESS_DENIED', 'No key.')) }),
    }),
  };
  const run = drive(topology('app', (t) => t.ingest('feed', source, input))).then((driver) => driver.end());
  await expect(run).rejects.toMatchObject({ code: 'ACCESS_DENIED', message: 'No key.' });
});

test('a staged batch may come again, but never with other records', async () => {
  let repeats = 0;
  for (let seed = 0; seed < 16; seed++) {
    const files = new Map();
    const write = async ({ id, records }) => {
      const values = records.map(({ value }) => value);
      if (files.has(id)) repeats++;
      expect(files.get(id) ?? values).toEqual(values);
      files.set(id, values);
    };
    const sink = { staging: { maxRecords: 7, maxAge: '2ms' }, open: () => ({ write }) };
    const app = topology('app', (t) => t.source(input).sink('files', sink));
    await disturbedRun({ topology: app, inputs: [[input, numbers]], seed, commitInterval: '0ms', collect: () => {} });
    expect([...files.values()].flat()).toEqual(upTo(60));
  }
  expect(repeats).toBeGreaterThan(0);
});

test('a failing sink holds the commit back and shows in the status; what it refuses is set aside', async () => {
  let faults;
  const received = [];
  const write = async ({ records }) => {
    if (faults === undefined) {
      faults = [];
      throw new Error('server away');
    }
    faults = driver.status().faults;
    expect(await driver.values(output)).toEqual([]);
    received.push(...records.map(({ value }) => value));
    return [{ index: 1, reason: 'too big' }];
  };
  const driver = await drive(
    topology('app', (t) => {
      t.source(input).sink('db', { open: () => ({ write }) });
      t.source(input).sink(output);
    }),
  );
  await driver.send(input, ...numbers.slice(0, 3));
  expect([received, faults, driver.status().faults]).toEqual([
    [0, 1, 2],
    [expect.stringMatching(/"db".*server away/)],
    [],
  ]);
  expect(await driver.deadLetters()).toMatchObject([{ step: 'db', reason: 'too big', offset: 1 }]);
});

test('a staged sink is opened with its first record, so that a wrong address does not wait for the first batch', async () => {
  const open = () => Promise.reject(new MillraceError('NOT_FOUND', 'There is no such bucket.'));
  const sink = { staging: { maxRecords: 100, maxAge: '1h' }, open };
  const driver = await drive(topology('app', (t) => t.source(input).sink('files', sink)));
  await expect(driver.send(input, numbers[0])).rejects.toThrow('no such bucket');
});
