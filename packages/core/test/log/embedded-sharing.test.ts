import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { openLevel } from '@millrace/state-store';
import { dial } from '../../src/log/embedded/address.js';
import { embeddedLog, reachEmbeddedLog } from '../../src/log/embedded/index.js';
import { silentLogger } from '../../src/logger.js';
import { joinGroup, NOTHING, recordsOf, tasksOf, until, valuesOf, write } from './contract-tools.js';

jest.setTimeout(60_000);

const TOPIC = { name: 't', partitions: 1, kind: 'data' };
const POSITION = { topic: 't', partition: 0, offset: 0, metadata: '' };
const opened = [];
let folder;

async function open(provider) {
  opened.push(await provider.open({ logger: silentLogger }));
  return opened.at(-1);
}
const app = (at = folder) => open(embeddedLog({ folder: at }));
const visitor = (at = folder) => open(reachEmbeddedLog(at, 'visitor'));
const member = (log, id, more = {}) => joinGroup(log, { group: 'g', topic: 't', partitions: 1, id, ...more });

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'millrace-log-'));
});
afterEach(async () => {
  for (const log of opened.splice(0)) await log.close();
  rmSync(folder, { recursive: true, force: true });
});

test('a second application is refused, by the name of the folder', async () => {
  await app();
  await expect(app()).rejects.toMatchObject({ code: 'LOCKED', message: expect.stringContaining(folder) });
});

test('a waiting visitor gives way to the application, and reads on through its restarts', async () => {
  const guest = await visitor();
  await guest.ensureTopics([TOPIC]);
  const reader = guest.reader();
  for (let offset = 0; offset < 3; offset++) {
    const waiting = reader.read([{ topic: 't', partition: 0, offset }], 60_000);
    const owner = await app();
    await owner.append([write('t', 0, [`run ${offset}`])]);
    await owner.close();
    expect((await waiting).flatMap(recordsOf)).toMatchObject([{ value: `run ${offset}` }]);
    await guest.topics();
  }
});

test("a visitor's appends land once each while the application comes and goes", async () => {
  const guest = await visitor();
  await guest.ensureTopics([TOPIC]);
  const sent = [];
  let restarting = true;
  const producing = (async () => {
    while (restarting) {
      sent.push(String(sent.length));
      await guest.append([write('t', 0, [sent.at(-1)])]);
    }
  })();
  for (let round = 0; round < 6; round++) {
    const owner = await app();
    const before = sent.length;
    await until(() => sent.length > before + 3);
    await owner.close();
  }
  restarting = false;
  await producing;
  expect(await valuesOf(guest, 't')).toEqual(sent);
});

test('a member whose application restarted is fenced, and comes back without continuity', async () => {
  const owner = await app();
  await owner.ensureTopics([TOPIC]);
  const a = await member(await open(reachEmbeddedLog(folder, 'thread')), 'a');
  await a.rejoin(NOTHING);
  await owner.close();
  await app();
  await expect(a.commit({ writes: [], positions: [POSITION] })).rejects.toMatchObject({ code: 'FENCED' });
  expect(a.rebalancing).toBe(true);
  expect((await a.rejoin(NOTHING)).continuous).toBe(false);
  await a.commit({ writes: [], positions: [POSITION] });
});

test('a member that ignores a rebalance is put out, and fenced', async () => {
  const log = await app();
  await log.ensureTopics([TOPIC]);
  const [a, b] = [await member(log, 'a', { sessionTimeoutMs: 50 }), await member(log, 'b', { sessionTimeoutMs: 50 })];
  await a.rejoin(NOTHING);
  expect(tasksOf(await b.rejoin(NOTHING), 'b')).toEqual(['stage/0']);
  const stale = a.commit({ writes: [write('t', 0, ['stale'])], positions: [POSITION] });
  await expect(stale).rejects.toMatchObject({ code: 'FENCED' });
  expect(await valuesOf(log, 't')).toEqual([]);
  expect((await a.rejoin(NOTHING)).continuous).toBe(false);
});

test('a commit that names a missing topic writes nothing', async () => {
  const log = await app();
  await log.ensureTopics([TOPIC]);
  const a = await member(log, 'a');
  await a.rejoin(NOTHING);
  const commit = a.commit({ writes: [write('t', 0, ['x']), write('gone', 0, ['y'])], positions: [POSITION] });
  await expect(commit).rejects.toMatchObject({ code: 'NOT_FOUND', message: expect.stringContaining('gone') });
  expect([await valuesOf(log, 't'), await log.positions('g', [POSITION])]).toEqual([[], [undefined]]);
});

test('a folder whose path is too long for a socket is still shared', async () => {
  const deep = join(folder, 'x'.repeat(150));
  await (await app(deep)).ensureTopics([TOPIC]);
  expect(await (await visitor(deep)).topics()).toEqual([{ name: 't', partitions: 1 }]);
});

(process.platform === 'win32' ? test.skip : test)('the socket is for its owner alone', async () => {
  await app();
  expect(statSync(join(folder, 'socket')).mode & 0o777).toBe(0o700);
  expect(statSync(join(folder, 'socket', 'log')).mode & 0o777).toBe(0o600);
});

test('nonsense on the socket ends that connection and no other', async () => {
  await app();
  const guest = await visitor();
  const socket = await dial(folder);
  socket.write(Buffer.from([0, 0, 0, 3, 1, 2, 3]));
  await new Promise((resolve) => socket.on('close', resolve).resume());
  expect(await guest.topics()).toEqual([]);
});

test('reads and appends go on, and the folder stays locked, while a long backlog makes LevelDB reopen', async () => {
  const log = await app();
  await log.ensureTopics([TOPIC, { ...TOPIC, name: 'side' }]);
  const values = Array.from({ length: 64 }, (_, i) => String(i).padEnd(200_000));
  await log.append([write('t', 0, values)]);
  const manifest = () => readFileSync(join(folder, 'CURRENT'), 'utf8');
  const before = manifest();
  const sent = [];
  let reading = true;
  const appending = (async () => {
    while (reading) {
      sent.push(String(sent.length));
      await log.append([write('side', 0, [sent.at(-1)])]);
    }
  })();
  for (let round = 0; round < 5; round++) {
    const readers = await Promise.all([valuesOf(log, 't'), valuesOf(log, 't')]);
    for (const read of readers) expect(read.join() === values.join()).toBe(true);
  }
  reading = false;
  await appending;
  expect(manifest()).not.toBe(before);
  expect(await valuesOf(log, 'side')).toEqual(sent);
  await expect(app()).rejects.toMatchObject({ code: 'LOCKED' });
});

async function alter(change) {
  const log = await app();
  await log.ensureTopics([TOPIC]);
  await log.append([write('t', 0, ['precious'])]);
  await log.close();
  const db = await openLevel(folder);
  await change(db);
  await db.close();
}

test('an altered batch is reported with its place', async () => {
  await alter(async (db) => {
    const [[key, value]] = await db.iterator({ gte: Buffer.from('b'), lt: Buffer.from('c') }).all();
    value[value.length - 3] ^= 1;
    await db.put(key, value);
  });
  const damage = { code: 'CORRUPT_DATA', message: expect.stringContaining('offset 0 of t, partition 0') };
  await expect(valuesOf(await app(), 't')).rejects.toMatchObject(damage);
});

test('a later format is refused', async () => {
  await alter((db) => db.put(Buffer.from('v[]'), Buffer.from('2')));
  await expect(app()).rejects.toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
  await expect(visitor()).rejects.toMatchObject({ code: 'UNSUPPORTED_FORMAT' });
});

test('a file in place of the folder is named', async () => {
  const file = join(folder, 'file');
  writeFileSync(file, '');
  await expect(app(file)).rejects.toMatchObject({ code: 'STORAGE_FAILED', message: expect.stringContaining(file) });
});
