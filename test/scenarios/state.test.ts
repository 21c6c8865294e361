import { spawnSync } from 'node:child_process';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { buildSync } from 'esbuild';
import { count, embeddedLog, topology, tumbling } from 'millrace';
import { at, drive, jsonTopic } from '../../packages/core/test/support/driver.js';
import { fromSources, root } from '../../scripts/workspace.js';
import { launch, scratchFolder, until } from './instances.js';

const [input, output] = ['in', 'out'].map((name) => jsonTopic(name));
const counting = (size, prepare = (stream) => stream) =>
  topology('app', (t) => {
    prepare(t.source(input))
      .windowedAggregate('counts', { window: tumbling(size), fields: { n: count() } })
      .sink(output);
  });
const outsider = topology('outsider', (t) => [t.source(input), t.source(output)]);

const fixture = (name) => join(root, `test/scenarios/fixtures/${name}.js`);

function runScript(script, ...args) {
  return spawnSync(process.execPath, ['--expose-gc', script, ...args], { encoding: 'utf8', timeout: 600_000 });
}

describe('an edited topology', () => {
  test('keeps its state when a filter is added upstream', async () => {
    const driver = await drive(counting('1m'));
    await driver.send(input, at(1), at(2), at(3));
    await driver.restart(counting('1m', (stream) => stream.filter((value) => value > 0)));
    await driver.send(input, at(4), at(5, 'a', -1));
    await driver.end();
    expect(await driver.values(output)).toMatchObject([{ n: 4 }]);
  });

  test('is refused, with the way out and nothing lost, when a window changes its size', async () => {
    const driver = await drive(counting('1m'));
    await driver.send(input, at(1), at(2), at(3));
    await expect(driver.restart(counting('5m'))).rejects.toThrow(/"counts" had .*1m.* now has .*5m.*new name/s);
    await driver.restart(counting('1m'));
    await driver.end();
    expect(await driver.values(output)).toMatchObject([{ n: 3 }]);
  });
});

test('a million keys outlive a kill in mid-commit, and then the loss of their folder', () => {
  // It uses options of the driver that the package does not export.
  const script = join(root, '.cache/million-keys.mjs');
  buildSync({ ...fromSources, entryPoints: [fixture('million-keys')], outfile: script });
  const folder = scratchFolder();
  const recover = () => {
    const { stdout, stderr } = runScript(script, folder, 'recover');
    expect(stderr).toBe('');
    return JSON.parse(stdout);
  };
  const keysByCount = { 1: 980_000, 2: 20_000 };
  expect(runScript(script, folder, 'crash')).toMatchObject({ signal: 'SIGKILL', stderr: '' });

  const fromTail = recover();
  expect(fromTail.keysByCount).toEqual(keysByCount);
  expect(fromTail.restored).toBeGreaterThan(0);
  expect(fromTail.restored).toBeLessThanOrEqual(20_000);

  rmSync(join(folder, 'state'), { recursive: true });
  const fromNothing = recover();
  expect(fromNothing.keysByCount).toEqual(keysByCount);
  expect(fromNothing.restored).toBeGreaterThanOrEqual(1_000_000);
  expect(fromNothing.heldBytes.length).toBeGreaterThan(10);
  expect(Math.max(...fromNothing.heldBytes) - fromNothing.heldBytes[0]).toBeLessThan(12e6);
}, 900_000);

test('windows that move to another instance close there, once each, and leave its store', async () => {
  const log = embeddedLog();
  const driver = await drive(outsider, { log });
  const keys = Array.from({ length: 1000 }, (_, index) => `key ${index}`);
  await driver.write(
    input,
    keys.map((key) => at(1, key)),
  );
  const first = launch(counting('1m'), { log });
  await until(() => first.status().steps.counts?.received === keys.length);
  await first.stop();

  const second = await drive(counting('1m'), { log, dataDir: scratchFolder(), stateInMemory: false });
  expect(await second.state('counts')).toHaveLength(keys.length);
  await second.send(input, at(60_000, 'new'));
  await second.restart();
  const finals = await second.records(output);
  expect(finals.map(({ key, value }) => [key, value.n]).sort()).toEqual(keys.map((key) => [key, 1]).sort());
  expect(await second.state('counts')).toMatchObject([{ key: 'new' }]);
  await second.close();
});

test('a second instance on a state folder is refused by name, here and in another process, and causes no rebalance', async () => {
  const log = embeddedLog();
  const driver = await drive(outsider, { log });
  const first = launch(counting('1m'), { log });
  await first.ready;
  const refusal = { code: 'LOCKED', message: expect.stringContaining(first.dataDir) };
  await expect(launch(counting('1m'), { log, dataDir: first.dataDir }).ready).rejects.toMatchObject(refusal);
  expect(JSON.parse(runScript(fixture('second-instance'), first.dataDir).stdout)).toMatchObject(refusal);

  await driver.write(input, [at(1), at(60_000)]);
  await until(async () => (await driver.values(output)).length > 0);
  expect(first.logs.filter((entry) => 'active' in entry)).toHaveLength(1);
});
