import { expect, test } from '@jest/globals';
import { embeddedLog } from '@millrace/core';
import { silentLogger } from '@millrace/core/internal';
import { checkOutput } from '../harness/check-output.js';
import { centsAt, FIRST_TIME, symbolAt, writesOf } from '../harness/inputs.js';

const input = { topic: 'ticks', keys: 10, partitions: 2 };
const results = Array.from({ length: 100 }, (_, index) => FIRST_TIME + index).map((timestamp) => ({
  symbol: symbolAt(timestamp, input.keys),
  cents: centsAt(timestamp),
  timestamp,
}));

async function check(values, ticks) {
  const log = await embeddedLog().open({ logger: silentLogger });
  await log.ensureTopics([{ name: 'output', partitions: input.partitions, kind: 'data' }]);
  const writes = writesOf({ ...input, topic: 'output' }, (add) => {
    for (const value of values) add(value.symbol, JSON.stringify(value), value.timestamp);
  });
  await log.append(writes);
  return checkOutput(log, { workload: 'map', input, output: 'output' }, ticks).finally(() => log.close());
}

test("the benchmark accepts an engine's right output", async () => {
  await expect(check(results, 100)).resolves.toBeUndefined();
});

test.each([
  ['a wrong value', results.with(50, { ...results[50], cents: results[50].cents + 1 }), /in place of/],
  ['an extra field', results.with(50, { ...results[50], extra: 1 }), /in place of/],
  ['a result twice', [...results, results[99]], /came twice/],
  ['a gap', results.toSpliced(50, 1), /is missing/],
  ['no beginning', results.slice(1), /is missing/],
  ['too few results', results.slice(0, 90), /gave 90 results/],
])('the benchmark refuses output with %s', async (_, values, reason) => {
  await expect(check(values, 99)).rejects.toThrow(reason);
});
