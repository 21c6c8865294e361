import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { seeded } from '../../../test/support/seeded.js';
import { Cache, StateDatabase, StateStore } from '../src/index.js';

let folder;
let database;
beforeEach(async () => {
  folder = await mkdtemp(join(tmpdir(), 'millrace-state-'));
  database = await StateDatabase.open(folder);
});
afterEach(async () => {
  await database.close();
  await rm(folder, { recursive: true });
});

const open = (cache = new Cache(2 ** 20)) => StateStore.open(database.partition('step', 0), cache);

async function commit(store, meanwhile = () => {}) {
  const batch = database.batch();
  let changes = 0;
  store.drain((key, value) => {
    changes++;
    batch.set(key, value);
  });
  meanwhile();
  await database.write(batch);
  store.committed();
  return changes;
}

test('a cache far smaller than the state loses nothing, also while a commit is under way', async () => {
  const cache = new Cache(8000);
  const store = await open(cache);
  const model = new Map();
  const random = seeded(1);
  const change = () => {
    const id = `kéy${random.int(300)}`;
    expect(store.rows.get(id)).toBe(model.get(id));
    const value = random.chance(0.2) ? undefined : random.int(1000);
    if (value === undefined) store.rows.delete(id);
    else store.rows.set(id, value);
    model.set(id, value);
    cache.trim();
  };
  for (let i = 0; i < 3000; i++) {
    change();
    if (cache.needsCommit) await commit(store, () => [change(), change(), change()]);
    expect(cache.bytes).toBeLessThanOrEqual(8000);
  }
  store.close();
  expect([cache.bytes, cache.dirtyBytes]).toEqual([0, 0]);
});

test('only what outlives a commit is written, once', async () => {
  const store = await open();
  for (let i = 0; i < 100; i++) store.rows.set('kept', i);
  store.rows.set('passing', 1);
  store.rows.delete('passing');
  expect(await commit(store)).toBe(1);
  expect(await commit(store)).toBe(0);
});

test('values and ids come back exactly', async () => {
  const value = { at: new Date(1234567), big: 2n ** 70n, nan: Number.NaN, set: new Set([1]), map: new Map([[1, 'a']]) };
  const ids = ['', '\0', '€'.repeat(200), '\ud800', '\ud801'];
  const store = await open();
  for (const id of ids) store.rows.set(id, [ids.indexOf(id), value]);
  await commit(store);
  const reopened = await open();
  expect(ids.map((id) => reopened.rows.get(id))).toEqual(ids.map((_, index) => [index, value]));
});

test('timers fire in order of time and id when only a few fit in memory', async () => {
  const cache = new Cache(10_000);
  let store = await open(cache);
  const random = seeded(2);
  const expected = [];
  for (let i = 0; i < 500; i++) {
    const id = `${random.pick(['a', '\uffff', '😀'])}${i}`;
    const due = random.int(50);
    store.rows.set(id, true);
    store.wakeAt(store.rows.entry(id), due + 10);
    store.wakeAt(store.rows.entry(id), due);
    expected.push({ due, id });
    if (i % 40 === 0) await commit(store);
  }
  const fired = [];
  while (store.timers.nextDue < Infinity) {
    const timer = store.timers.peek();
    if (timer === undefined) await store.timers.load();
    else if (store.fire(store.timers)) fired.push({ due: timer.due, id: timer.id });
    if (random.chance(0.05)) {
      await commit(store);
      if (random.chance(0.3)) store = await open(cache);
    }
  }
  expect(fired).toEqual(expected.sort((a, b) => a.due - b.due || (a.id < b.id ? -1 : 1)));
  await commit(store);
  expect((await open()).timers.nextDue).toBe(Infinity);
});

test('a changed byte is noticed', async () => {
  const store = await open();
  store.rows.set('key', 'value');
  await commit(store);
  const { key, value } = (await store.stored.records().next()).value;
  value[3] ^= 1;
  const batch = database.batch();
  store.stored.restore(batch, key, 0, key.length, value);
  await database.write(batch);
  const reopened = await open();
  expect(() => reopened.rows.get('key')).toThrow(/store "step" is damaged/);
});

test('a folder in use is refused by name, and a ruined one starts afresh', async () => {
  await expect(StateDatabase.open(folder)).rejects.toMatchObject({
    code: 'LOCKED',
    message: expect.stringContaining(folder),
  });
  await database.close();
  await writeFile(join(folder, 'CURRENT'), 'rubbish');
  const damage = [];
  database = await StateDatabase.open(folder, (error) => damage.push(error.code));
  expect(damage).toEqual(['CORRUPT_DATA']);
});
