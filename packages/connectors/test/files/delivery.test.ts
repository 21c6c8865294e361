import { fork } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { gzipSync } from 'node:zlib';
import { afterEach, expect, jest, test } from '@jest/globals';
import { fileSink } from '@millrace/connectors/files';
import { connectorContext, until } from '../../../../test/support/connectors.js';
import { describeWith, runPython, useServer } from '../../../../test/support/servers.js';
import { CLOUDS, gateTo, serve } from './emulators.js';
import { filesUnder, folderWith, read } from './tools.js';

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);
const lines = (from, to, text = 'row') =>
  range(from, to)
    .map((n) => `{"n":${n},"text":"${text}"}\n`)
    .join('');
const numbersIn = (texts) => texts.map((text) => JSON.parse(text).n).sort((a, b) => a - b);
/** Leaves out the caller's cloud settings, so that nothing but the emulator can be reached. */
const SEALED = { PATH: process.env.PATH, AWS_EC2_METADATA_DISABLED: 'true', METADATA_SERVER_DETECTION: 'none' };

// A test here starts up to five processes, one after the other.
jest.setTimeout(180_000);

const cleanUps = [];
afterEach(() => Promise.all(cleanUps.splice(0).map((cleanUp) => cleanUp())));

function startApp(settings, env = {}) {
  const script = fileURLToPath(new URL('../../../../test/support/file-copy-app.js', import.meta.url));
  const child = fork(script, [JSON.stringify(settings)], { env: { ...SEALED, ...env }, execArgv: [], silent: true });
  const exit = once(child, 'exit');
  const app = {
    status: undefined,
    errors: buffer(child.stderr).then(String),
    exit,
    end: (signal) => [child.kill(signal), exit][1],
    /** Waits until row `last` has reached the sink, and stops cleanly, which writes the last files. */
    async finish(last) {
      await until(() => app.status?.tasks.some((task) => task.time >= last));
      expect(await app.end('SIGTERM')).toEqual([0, null]);
    },
  };
  child.on('message', (status) => Object.assign(app, { status }));
  cleanUps.push(() => app.end('SIGKILL'));
  return app;
}

describeWith(['python'], 'a local table', () => {
  test('holds every row once after kills, and after a second run from empty state', async () => {
    const input = folderWith({ a: lines(0, 1500), b: gzipSync(lines(1500, 3000)), c: `{"n":3000,"text":{}}\n` });
    const out = join(folderWith(), 'table');
    const settings = { input, out, dataDir: folderWith(), speed: 1, sink: { format: 'parquet', maxRecords: 90 } };
    const written = () => (existsSync(out) ? filesUnder(out).length : 0);
    for (const files of [1, 14, 41]) {
      const app = startApp(settings);
      await until(() => written() >= files);
      await app.end('SIGKILL');
    }
    await startApp({ ...settings, speed: undefined }).finish(3000);

    const sql = `select count(*), count(distinct n), max(n), sum((n % 2 = half)::int)::int from read_parquet('${out}/*/*.parquet')`;
    const summary = await runPython(['-c', 'import sys, duckdb; print(duckdb.sql(sys.argv[1]).fetchall()[0])', sql]);
    expect(summary.trim()).toBe('(3000, 3000, 2999, 3000)');
    const files = filesUnder(out);
    expect(files.filter((file) => basename(file).startsWith('.'))).toEqual([]);

    await startApp({ input, out, dataDir: folderWith(), sink: { format: 'parquet', maxRecords: 700 } }).finish(3000);
    expect(filesUnder(out)).toEqual(files);
  });
});

test('files roll by age while the app runs', async () => {
  const out = folderWith();
  startApp({ input: folderWith({ a: lines(0, 10) }), out, dataDir: folderWith(), sink: { maxAge: '200ms' } });
  await until(() => filesUnder(out).filter((name) => name.endsWith('.jsonl')).length >= 2);
  expect(numbersIn((await read(out)).values)).toEqual(range(0, 10));
});

for (const [name, cloud] of Object.entries(CLOUDS)) {
  describeWith([name], `a table on ${name}`, () => {
    const emulator = useServer(cloud.start);
    const objects = async () => {
      const { url } = emulator();
      return Promise.all((await cloud.list(url)).map(async (key) => [key, await cloud.get(url, key)]));
    };

    test('holds every row once after lost answers, a kill, a restart of the server and a second run', async () => {
      const { url } = emulator();
      await cloud.makeBucket(url, 'lake');
      const gate = await gateTo(url);
      const env = { [cloud.variable]: gate.url };
      const input = folderWith({ a: lines(0, 1200) });
      const settings = { input, out: `${cloud.scheme}://lake/t`, dataDir: folderWith(), sink: { maxRecords: 200 } };

      let app = startApp(settings, env);
      let uploads = 0;
      gate.onUpload = async () => ++uploads === 1 || (uploads === 3 && (await app.end('SIGKILL')));
      await app.exit;

      app = startApp(settings, env);
      gate.onUpload = () => {
        gate.isShut = true;
      };
      await until(() => app.status?.faults.join().includes('failed') && gate.underWay === 0);
      expect(app.status.faults.join()).toMatch(/The sink "table" failed.*:\/\/lake\/t/);
      // The emulators keep objects in memory, so the test carries them over the restart, as a real store would.
      const stored = await objects();
      expect(stored.length).toBeLessThan(12);
      await emulator().kill();
      await emulator().restart();
      await cloud.makeBucket(url, 'lake');
      for (const [key, body] of stored) await cloud.put(url, key, body);
      Object.assign(gate, { isShut: false, onUpload: undefined });
      await app.finish(1199);

      const table = await objects();
      expect(numbersIn(table.flatMap(([, body]) => body.trimEnd().split('\n')))).toEqual(range(0, 1200));
      expect(new Set(table.map(([key]) => key.split('/part-')[0]))).toEqual(new Set(['t/half=0', 't/half=1']));

      await startApp({ ...settings, dataDir: folderWith(), sink: { maxRecords: 500, endpoint: url } }).finish(1199);
      expect(await objects()).toEqual(table);
    });

    test('a bucket that does not exist stops the app before the first file is due', async () => {
      const settings = {
        input: folderWith({ a: lines(0, 1) }),
        out: `${cloud.scheme}://absent`,
        dataDir: folderWith(),
      };
      const app = startApp({ ...settings, sink: { endpoint: emulator().url } });
      expect(await app.exit).toEqual([1, null]);
      expect(await app.errors).toContain('Create the bucket absent');
    });
  });
}

test('while the destination does not answer, the app says so and reads no further', async () => {
  const endpoint = await serve(() => {});
  const input = folderWith({ a: lines(0, 40_000, 'x'.repeat(1000)) });
  const app = startApp({ input, out: 'gs://lake', dataDir: folderWith(), sink: { endpoint } });
  await until(() => app.status?.faults.length > 0);
  expect(app.status.faults).toEqual(['The sink "table" is slow, and the app waits for it.']);
  expect(app.status.steps.files.received).toBeLessThan(20_000);
});

test('a refused key stops the app with advice', async () => {
  const endpoint = await serve((_, response) => response.writeHead(403).end('{"error":{"code":403,"message":"No"}}'));
  const sink = fileSink('gs://lake', { endpoint });
  await expect(sink.open(connectorContext())).rejects.toMatchObject({
    code: 'ACCESS_DENIED',
    message: expect.stringContaining('GOOGLE_APPLICATION_CREDENTIALS'),
  });
});
