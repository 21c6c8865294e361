import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { damageLevelDb } from '../../../test/support/damage.js';
import { seeded } from '../../../test/support/seeded.js';
import { openLevel, StateDatabase } from '../src/index.js';

const root = mkdtempSync(join(tmpdir(), 'millrace-damage-'));
const [sound, copy] = [join(root, 'sound'), join(root, 'copy')];
/** What the store held after each batch. */
const moments = new Set(['']);
const textOf = (entries) => entries.map(([key, value]) => `${key}=${value}`).join();

async function contentOf(database) {
  const entries = [];
  for await (const { key, value } of database.partition('step', 0).records()) entries.push([key, value]);
  return textOf(entries);
}

function freshCopy() {
  rmSync(copy, { recursive: true, force: true });
  cpSync(sound, copy, { recursive: true });
}

// Each opening turns the log into a table, which leaves two tables and a log of several blocks.
beforeAll(async () => {
  const [random, held] = [seeded(1), new Map()];
  for (let opening = 0; opening < 3; opening++) {
    const database = await StateDatabase.open(sound);
    for (let round = 0; round < 40; round++) {
      const batch = database.batch();
      for (let change = 0; change < 20; change++) {
        const [key, value] = [Buffer.from(`key-${random.int(600)}`), String(random.fraction()).repeat(8)];
        database.partition('step', 0).restore(batch, key, 0, key.length, Buffer.from(value));
        held.set(String(key), value);
      }
      await database.write(batch);
      moments.add(textOf([...held].sort(([a], [b]) => (a < b ? -1 : 1))));
    }
    await database.close();
  }
});
afterAll(() => rmSync(root, { recursive: true }));

test('a damaged folder opens as it was at some moment, or empty', async () => {
  const outcomes = new Set();
  for (let seed = 0; seed < 200; seed++) {
    freshCopy();
    const done = damageLevelDb(copy, seeded(seed));
    let outcome = 'kept';
    const database = await StateDatabase.open(copy, () => (outcome = 'emptied'));
    const content = await contentOf(database).finally(() => database.close());
    expect({ done, isWhole: moments.has(content) }).toEqual({ done, isWhole: true });
    outcomes.add(outcome);
  }
  expect([...outcomes].sort()).toEqual(['emptied', 'kept']);
}, 300_000);

test('what a crash leaves is no damage: a torn last write, and half a table that nothing refers to', async () => {
  freshCopy();
  const [log, table] = ['.log', '.ldb'].map((end) => readdirSync(copy).find((name) => name.endsWith(end)));
  truncateSync(join(copy, log), readFileSync(join(copy, log)).length - 10);
  writeFileSync(join(copy, '000999.ldb'), readFileSync(join(copy, table)).subarray(0, 5000));
  const database = await StateDatabase.open(copy);
  expect(await contentOf(database).finally(() => database.close())).toBe([...moments].at(-2));
});

test('a log that was cut short is noticed when another follows it', async () => {
  freshCopy();
  const log = readdirSync(copy).find((name) => name.endsWith('.log'));
  const bytes = readFileSync(join(copy, log));
  const firstEnd = 7 + bytes.readUInt16LE(4);
  const secondEnd = firstEnd + 7 + bytes.readUInt16LE(firstEnd + 4);
  writeFileSync(join(copy, '000999.log'), bytes.subarray(firstEnd, secondEnd));
  truncateSync(join(copy, log), 0);
  await expect(StateDatabase.open(copy)).rejects.toThrow(/000999.log comes after changes that are missing/);
});

test('without its CURRENT file a database is refused, where LevelDB would start afresh and delete its tables', async () => {
  freshCopy();
  rmSync(join(copy, 'CURRENT'));
  await expect(openLevel(copy)).rejects.toMatchObject({ code: 'CORRUPT_DATA' });
  expect(readdirSync(copy).filter((name) => name.endsWith('.ldb'))).toHaveLength(2);
});
