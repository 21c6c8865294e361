import { readdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { openLevel } from '@millrace/state-store';
import {
  fails,
  folder,
  fromLines,
  millrace,
  minutesOf,
  SALES,
  START,
  salesOf,
  save,
  sorted,
  succeeds,
  toLines,
  until,
  useFolder,
} from './harness.js';

useFolder();

const DATA = ['--data-dir', 'data'];
const tail = async (topic) =>
  fromLines(await succeeds(millrace(['tail', topic, ...DATA, '--from-beginning', '--exit'])));

test.each([
  ['one thread', []],
  ['two threads', ['--threads', '2', '--partitions', '3']],
])(
  'kill -9 at random moments changes no output, on %s',
  async (_, flags) => {
    const sales = salesOf(20_000, 50);
    const closer = { shop: 'closer', cents: 0, at: START + 3_600_000 };
    save('in.jsonl', toLines([...sales, closer]));
    const command = [
      'start',
      SALES,
      ...DATA,
      '--source',
      'in.jsonl',
      '--commit-interval',
      '20ms',
      '--log-level',
      'info',
      ...flags,
    ];
    const moments = Array.from({ length: 6 }, () => Math.floor(Math.random() * 500));
    for (const moment of moments) {
      // Paced, so that the input outlasts the kills.
      const victim = millrace([...command, '--speed', '200']);
      await victim.shows(/starts, having restored/);
      await delay(moment);
      expect((await victim.stop('SIGKILL')).code).toBe(null);
    }
    const before = (await tail('sales')).length;
    expect(before).toBeGreaterThan(0);

    const survivor = millrace(command);
    const expected = sorted(minutesOf(sales));
    await until(async () => survivor.code !== undefined || (await tail('finals')).length >= expected.length);
    await until(async () => survivor.code !== undefined || (await tail('totals')).length > sales.length);
    await succeeds({ ended: survivor.stop() });
    expect({ moments, finals: sorted(await tail('finals')) }).toEqual({ moments, finals: expected });
    expect(await tail('sales')).toEqual([...sales, closer]);
    expect(await tail('totals')).toHaveLength(sales.length + 1);
    await succeeds(millrace(['replay', SALES, ...DATA, '--verify']));
  },
  240_000,
);

test('replay rebuilds a deleted state folder, and --verify notices an altered value', async () => {
  const replay = (...flags) => millrace(['replay', SALES, ...DATA, ...flags]);
  const totals = () => succeeds(millrace(['state', SALES, 'totals', ...DATA]));
  save('in.jsonl', toLines(salesOf(500, 50)));
  await succeeds(millrace(['run', SALES, ...DATA, '--input', 'in.jsonl', '--out', 'out']));
  const original = await totals();
  expect(fromLines(original).reduce((sum, { value }) => sum + value.n, 0)).toBe(500);

  rmSync(join(folder, 'data/state'), { recursive: true });
  await fails(replay('--verify'), /no local copy/);
  expect(await succeeds(replay())).toMatch(/^totals +0 +7 +rebuilt$/m);
  expect(await succeeds(replay('--verify'))).toMatch(/^totals +0 +7 +equal$/m);
  expect(await totals()).toBe(original);

  const db = await openLevel(join(folder, 'data/state/sales/0'));
  const [[key], [, other]] = await db.iterator({ gte: Buffer.from('totals'), limit: 2 }).all();
  await db.put(key, other);
  await db.close();
  await fails(replay('--verify'), /"totals" differs from its changelog .* "shop 0" has another value/);
  await succeeds(replay());
  expect(await totals()).toBe(original);
  expect(readdirSync(join(folder, '.tmp'))).toEqual([]);
}, 120_000);
