import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { kafka } from '@millrace/connectors/kafka';
import { embeddedLog } from '@millrace/core';
import { headerText, readTopic, silentLogger, WINDOW_HEADER } from '@millrace/core/internal';
import { parquetReadObjects } from 'hyparquet';
import type { Trial } from './trial.js';

/** Lists of values: in order for each topic, key and window, and sorted for each folder of files. */
export type Results = Map<string, unknown[]>;

export async function resultsOf(trial: Trial): Promise<Results> {
  const results: Results = new Map();
  const add = (name: string, value: unknown) => results.get(name)?.push(value) ?? results.set(name, [value]);
  const { subject, kafka: cluster, prefix } = trial.setting;
  const provider = cluster
    ? kafka({ brokers: cluster.brokers })
    : embeddedLog({ folder: join(trial.instances[0].folder, 'log'), retention: 'forever' });
  const log = await provider.open({ logger: silentLogger });
  try {
    const topics = new Map((await log.topics()).map(({ name, partitions }) => [name, partitions]));
    for (const name of [...subject.outputs, 'dead-letters']) {
      const topic = `${prefix}-${name}`;
      if (!topics.has(topic)) throw new Error(`There is no topic ${topic}.`);
      for await (const { reader } of readTopic(log, topic, topics.get(topic))) {
        while (reader.next()) {
          const window =
            name !== subject.runningTotal && reader.headers().find((header) => header.name === WINDOW_HEADER);
          const id = `topic ${name}, key ${reader.key()}${window ? `, window ${headerText(window)}` : ''}`;
          if (subject.updates?.test(name)) results.delete(id);
          const value = JSON.parse(reader.value()?.toString() ?? 'null', withoutWallClock);
          if (value !== null || !subject.updates?.test(name)) add(id, value);
        }
      }
    }
  } finally {
    await log.close();
  }
  // What `run` writes into the folder itself is a copy of the topics.
  for (const path of readdirSync(trial.out, { recursive: true }) as string[]) {
    if (dirname(path) === '.' || !/\.(jsonl|csv|parquet)$/.test(path)) continue;
    const id = `files in ${dirname(path).replace(`${prefix}-`, '')}`;
    for (const row of await rowsOf(join(trial.out, path))) add(id, row);
  }
  const byText = (a: unknown, b: unknown) => JSON.stringify(a).localeCompare(JSON.stringify(b));
  for (const [id, values] of results) if (/^files|^topic dead-letters/.test(id)) values.sort(byText);
  return results;
}

const withoutWallClock = (name: string, value: unknown) => (name === 'ingested_at' ? undefined : value);

async function rowsOf(path: string): Promise<unknown[]> {
  const bytes = readFileSync(path);
  if (path.endsWith('.parquet')) {
    const rows = await parquetReadObjects({ file: new Uint8Array(bytes).buffer });
    return rows.map((row) => Object.values(row).map((cell) => (typeof cell === 'bigint' ? Number(cell) : cell)));
  }
  const lines = bytes.toString().trim().split('\n');
  return path.endsWith('.csv') ? lines.slice(1) : lines.map((line) => JSON.parse(line));
}

/** Equal, but for the rounding that the promise leaves open. */
function isAlike(a, b): boolean {
  if (typeof a === 'number' && typeof b === 'number' && !(Number.isInteger(a) && Number.isInteger(b))) {
    return Object.is(a, b) || Math.abs(a - b) <= 1e-9 * Math.max(1, Math.abs(a));
  }
  if (a === null || b === null || typeof a !== 'object' || typeof b !== 'object') return a === b;
  if (a instanceof Date) return +a === +b;
  return Object.keys({ ...a, ...b }).every((name) => isAlike(a[name], b[name]));
}

export function differences(expected: Results, found: Results): string[] {
  return [...new Set([...expected.keys(), ...found.keys()])].flatMap((id) => {
    const [wanted = [], got = []] = [expected.get(id), found.get(id)];
    const at = (wanted.length > got.length ? wanted : got).findIndex((_, at) => !isAlike(wanted[at], got[at]));
    if (at < 0) return [];
    const [a, b] = [wanted[at], got[at]].map((value) => JSON.stringify(value)?.slice(0, 300));
    return [`${id}: ${got.length} values for ${wanted.length}; number ${at} is ${b} instead of ${a}`];
  });
}
