// A run is an operator, its settings, and records in the order in which they are to be processed.
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { testDriver } from 'millrace/testing';
import { compileJava, runJava } from '../support/servers.js';
import { topologyOf } from './topologies.js';

/** The results of each run, from one JVM. */
export async function onKafkaStreams(runs) {
  const classPath = await compileJava(fileURLToPath(new URL('Oracle.java', import.meta.url)));
  const folder = await mkdtemp(join(tmpdir(), 'millrace-oracle-'));
  try {
    const printed = await runJava(classPath, 'Oracle', [folder], JSON.stringify(runs));
    const lines = printed.trim().split('\n');
    return new Map(runs.map((run, index) => [run, JSON.parse(lines[index])]));
  } finally {
    await rm(folder, { recursive: true });
  }
}

/** The results of a run, with all of its input as a backlog that then ends. */
export async function onMillrace(run) {
  const { app, topics } = topologyOf(run);
  const driver = await testDriver(app, { idleTimeout: 'off' });
  try {
    for (const side of ['right', 'left']) {
      const records = run.records.filter((record) => record.side === side);
      if (records.length > 0) await driver.write(topics[side], records);
      // A global table is followed by itself, and not in step with the stream.
      if (run.operator === 'stream-global' && side === 'right') await driver.advanceClock('1ms');
    }
    await driver.end();
    return (await driver.records(topics.out)).map(({ key, value, time }) => ({ key, value, time }));
  } finally {
    await driver.close();
  }
}
