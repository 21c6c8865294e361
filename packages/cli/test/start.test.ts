import { appendFileSync, existsSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import {
  app,
  fails,
  folder,
  fromLines,
  millrace,
  SALES,
  START,
  save,
  succeeds,
  toLines,
  useFolder,
} from './harness.js';

useFolder();

const sale = (cents, seconds) => ({ shop: 'north', cents, at: START + seconds * 1000 });
const start = (...args) => millrace(['start', SALES, '--commit-interval', '50ms', ...args]);

test('the commands work beside a running application, and a tail outlasts it', async () => {
  const tail = millrace(['tail', SALES, 'finals']);
  await tail.shows(/no topic finals yet/);
  const first = start();
  await first.shows(/Starting sales/);
  await succeeds(millrace(['produce', 'sales'], { input: toLines([sale(1, 0), sale(2, 1), sale(4, 80)]) }));
  await tail.shows(/"cents":3/);
  await first.shows(/finals {2}north {2}.*"cents":3/);
  await fails(start(), /\.millrace.sales.log is in use by another running instance/);
  await fails(millrace(['reset', SALES, '--yes']), /in use/);
  expect(await succeeds(millrace(['topics']))).toMatch(/^sales +1 +0 +3 +0$/m);
  expect(await succeeds(millrace(['state', SALES]))).toMatch(/^totals +aggregate +1 +1$/m);
  const totals = fromLines(await succeeds(millrace(['state', SALES, 'totals', 'north'])));
  expect(totals).toMatchObject([{ key: 'north', value: { n: 3, cents: 7 } }]);
  expect(await first.stop()).toMatchObject({ code: 0, stderr: expect.stringMatching(/Committed and stopped: read 3/) });

  await succeeds(millrace(['produce', SALES, 'sales'], { input: toLines([sale(8, 200)]) }));
  const second = start('--log-format', 'json');
  await tail.shows(/"cents":4/);
  const logs = fromLines((await second.stop('SIGTERM')).stderr);
  expect(logs.at(-1)).toMatchObject({ level: 'info', msg: expect.stringMatching(/read 1,/) });
  expect(fromLines(await succeeds({ ended: tail.stop() })).map(({ cents }) => cents)).toEqual([3, 4]);
}, 120_000);

test('a watched file is followed, and reset has its records processed again', async () => {
  save('in.jsonl', toLines([sale(1, 0)]));
  const first = start('--source', 'in.jsonl');
  await first.shows(/totals .*"cents":1}/);
  appendFileSync(join(folder, 'in.jsonl'), toLines([sale(2, 1)]));
  await first.shows(/totals .*"cents":3}/);
  await first.stop();
  await fails(millrace(['reset', SALES]), /Nothing was reset/);
  await succeeds(millrace(['reset', SALES, '--yes']));
  await fails(millrace(['state', SALES, 'totals', 'north']), /has no key|has not run/);
  await succeeds(millrace(['run', SALES, '--input', 'in.jsonl', '--data-dir', '.millrace/sales', '--out', 'out']));
  const records = fromLines(await succeeds(millrace(['tail', 'totals', '--from-beginning', '--exit', '--records'])));
  expect(records.map(({ key, value }) => [key, value.cents])).toEqual([1, 3, 1, 3].map((cents) => ['north', cents]));
}, 120_000);

test('simulated data is labelled, harmless to a terminal and kept apart', async () => {
  const running = app(['start', '--threads', '2']);
  await running.shows(/\[simulated] visits {2}visit at x\\u001b\[2J\n.*\[simulated] x\\u001b\[2J had \d+!/s);
  const { code, stdout, stderr } = await running.stop();
  expect([code, stdout.includes('\x1b')]).toEqual([0, false]);
  expect(stderr).toMatch(/SIMULATED.*mode start, simulated true/s);
  expect(existsSync(join(folder, '.millrace/doors/log'))).toBe(false);

  const visits = () => app(['tail', 'visits', '--from-beginning', '--exit']).ended;
  expect(await visits()).toMatchObject({
    stderr: expect.stringMatching(/simulated/),
    stdout: expect.stringMatching(/door/),
  });
  await succeeds(app(['produce', 'visits'], { input: '{"door":"real"}\n' }));
  expect(await visits()).toMatchObject({ stderr: '', stdout: '{"door":"real"}\n' });
}, 120_000);

test('a topic chooses its pipeline', async () => {
  await succeeds(app(['produce', 'said', '--key-field', 'id'], { input: 'id,word\n7,hello\n' }));
  const records = fromLines(await succeeds(app(['tail', 'echo', 'said', '--from-beginning', '--exit', '--records'])));
  expect(records).toMatchObject([{ partition: 0, offset: 0, key: '7', value: { word: 'hello' } }]);
  await fails(app(['tail', 'echo', 'sayd', '--exit']), /no topic sayd .* It has said/);
});

test("a record that fails in a worker thread's task stops the process with its place", async () => {
  const bad = ['a', 'b', 'c', 'd', 'e', 'f'].map((shop) => ({ shop }));
  await succeeds(
    millrace(['produce', SALES, 'sales', '--partitions', '4', '--key-field', 'shop'], { input: toLines(bad) }),
  );
  await fails(start('--threads', '2'), /Step "sales" failed on the record at offset 0/);
});
