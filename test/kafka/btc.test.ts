import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { kafka } from '@millrace/connectors/kafka';
import { silentLogger } from '@millrace/core/internal';
import { randomFrom, range } from '../../packages/connectors/test/kafka/setup.js';
import { startJavaClient } from '../support/java-client.js';
import { describeWith, sharedKafka, useServer } from '../support/servers.js';
import { afterTest, launch, SLOW, scratchFolder, unique, until } from './harness.js';

const APP = new URL('../../apps/btc-topology/dist/main.js', import.meta.url);
const OUTPUTS = ['moving', 'zscore', 'higher', 'lower'];
const SYMBOLS = ['BTCUSDT', 'ETHUSDT', 'SOLUSDT'];
const START = Date.UTC(2025, 4, 8, 3, 52);

const random = randomFrom(1);
const tick = (symbol, time, price) => JSON.stringify({ symbol, price, timestamp: new Date(time).toISOString() });
// Twenty minutes, up to 4 s out of order, and no two at the same time: between partitions those have no order.
const TICKS = range(3000).map((i) =>
  tick(SYMBOLS[random(3)], START + (i + random(10)) * 400 + (i % 10), 1000 + random(500) / 10),
);
const ENDS = new Set(
  TICKS.map((line) => JSON.parse(line)).flatMap(({ symbol, timestamp }) =>
    [30, 60, 300, 900, 1800, 3600].map((size) => symbol + (Math.floor(Date.parse(timestamp) / 1000 / size) + 1) * size),
  ),
).size;
// What closes the windows of a topic that has no end.
const LAST = range(4).map((partition) => ({ partition, value: tick('END', START + 86_400_000, 1) }));

const bySymbol = (values) => SYMBOLS.map((symbol) => values.filter((value) => value.symbol === symbol));
const roughly = (line) =>
  JSON.parse(line, (_name, value) => (typeof value === 'number' ? expect.closeTo(value, 8) : value));

let embeddedResults;
async function runEmbedded() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'ticks.jsonl'), TICKS.join('\n'));
  const { printed, end } = launch(APP, [
    'run',
    'btc',
    '--input',
    join(folder, 'ticks.jsonl'),
    '--out',
    join(folder, 'out'),
  ]);
  if ((await end()) !== 0) throw new Error(printed.stderr);
  const lines = (name) =>
    readFileSync(join(folder, 'out', `btc-price-${name}.jsonl`), 'utf8')
      .trim()
      .split('\n');
  return OUTPUTS.map((name) => bySymbol(lines(name).map(roughly)));
}

describeWith(['kafka'], 'btc on keyless input over four partitions', () => {
  const broker = useServer(sharedKafka);
  const java = useServer(() => startJavaClient(broker().brokers));

  test.each([
    ['preloaded', 1],
    ['preloaded', 3],
    ['trickled', 1],
    ['trickled', 3],
  ])(
    "gives the embedded log's results when %s, on %i",
    async (pace, instances) => {
      embeddedResults ??= await runEmbedded();
      expect(embeddedResults.map((each) => each.flat().length)).toEqual([ENDS, ENDS, 3000, 3000]);
      const appId = unique('btc');
      const input = `${appId}-price`;
      await java().create(input, 4);
      const partitions = new Set();
      // Java fills one partition after another with keyless records, so the four are far apart in time.
      const write = async (ticks) => {
        const config = { 'batch.size': 4000, 'linger.ms': 0, 'partitioner.adaptive.partitioning.enable': false };
        for (const each of await java().write(
          input,
          ticks.map((value) => ({ value })),
          config,
        ))
          partitions.add(each);
      };
      if (pace === 'preloaded') await write(TICKS);

      const topics = ['--topic', input, ...OUTPUTS.flatMap((name) => [`--${name}-topic`, `${appId}-${name}`])];
      const flags = `--app-id ${appId} --brokers ${broker().brokers} --commit-interval 100ms --idle-timeout off --port 0 --quiet`;
      const apps = range(instances).map(() =>
        launch(APP, ['start', 'btc', ...topics, ...flags.split(' '), '--data-dir', scratchFolder()]),
      );
      const log = await kafka({ brokers: broker().brokers }).open({ logger: silentLogger });
      afterTest(() => log.close());
      await until(async () => (await log.members(appId)).length === instances || delay(100, false), SLOW / 2);
      for (let at = 0; pace === 'trickled' && at < TICKS.length; at += 60) {
        await write(TICKS.slice(at, at + 60));
        await delay(30);
      }
      await java().write(input, LAST);
      expect(partitions.size).toBe(4);

      for (const [i, name] of OUTPUTS.entries()) {
        let records = [];
        await until(async () => {
          records = (await java().read(`${appId}-${name}`)).filter(({ key }) => key !== 'END');
          return records.length >= embeddedResults[i].flat().length || delay(200, false);
        }, SLOW / 2);
        const values = records.map(({ value }) => JSON.parse(value));
        expect(records.map(({ key }) => key)).toEqual(values.map(({ symbol }) => symbol));
        expect(bySymbol(values)).toEqual(embeddedResults[i]);
      }
      expect(await Promise.all(apps.map(({ end }) => end('SIGTERM')))).toEqual(apps.map(() => 0));
    },
    SLOW,
  );
});
