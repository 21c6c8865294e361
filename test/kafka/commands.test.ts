import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { describeGroup, startJavaClient } from '../support/java-client.js';
import { describeWith, freePort, sharedKafka, useServer } from '../support/servers.js';
import { launch, newLedger, SLOW, scratchFolder, unique, until } from './harness.js';

const BIN = new URL('../../dist/bin.js', import.meta.url);
const TOPOLOGY = fileURLToPath(new URL('fixtures/topology.js', import.meta.url));
const jsonLines = (text) =>
  text
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

describeWith(['kafka'], 'the commands with --brokers, over SASL_SSL', () => {
  const broker = useServer(sharedKafka);
  const java = useServer(() => startJavaClient(broker().brokers));
  const it = (name, body) => test(name, body, SLOW);

  function commandsFor(appId, overrides = {}) {
    const { secure, caFile } = broker();
    const flags = [
      '--tls-ca',
      caFile,
      '--sasl-mechanism',
      secure.sasl.mechanism,
      '--sasl-username',
      secure.sasl.username,
    ];
    const env = {
      MILLRACE_APP_ID: appId,
      MILLRACE_BROKERS: secure.brokers.join(),
      MILLRACE_SASL_PASSWORD: secure.sasl.password,
      MILLRACE_DATA_DIR: scratchFolder(),
      MILLRACE_COMMIT_INTERVAL: '100ms',
      MILLRACE_PORT: '0',
      ...overrides,
    };
    const begin = (command, ...args) => launch(BIN, [command, TOPOLOGY, ...args, ...flags], env);
    const attempt = async (...args) => {
      const { printed, end } = begin(...args);
      return { code: await end(), ...printed };
    };
    const run = async (...args) => {
      const { code, stdout, stderr } = await attempt(...args);
      if (code !== 0) throw new Error(`${args.join(' ')} exited with ${code}: ${stderr}`);
      return stdout;
    };
    return { begin, attempt, run };
  }

  function paymentsFile(from, count) {
    const file = join(scratchFolder(), 'payments.jsonl');
    const ids = Array.from({ length: count }, (_, i) => from + i);
    writeFileSync(file, ids.map((id) => `{"id":${id},"account":"a${id % 7}"}\n`).join(''));
    return file;
  }

  it('start on two threads, produce, topics, tail, state, replay and reset', async () => {
    const ledger = await newLedger(java(), broker().brokers);
    const { appId, input } = ledger;
    const { begin, attempt, run } = commandsFor(appId);
    const app = begin('start', '--threads', '2', '--compression', 'lz4', '--idle-timeout', '200ms');
    await ledger.pay(70);
    await run('produce', input, '--input', paymentsFile(70, 70));
    await ledger.expectExactlyOnce(140);
    const owners = async () => new Set((await describeGroup(broker().brokers, appId)).map((row) => row['CONSUMER-ID']));
    await until(async () => (await owners()).size === 2, SLOW / 2);

    const [topics, tail, entry, refusal] = await Promise.all([
      run('topics'),
      run('tail', `${appId}-out`, '--from-beginning', '--exit'),
      run('state', 'ledger', 'a3'),
      attempt('reset', '--yes', '--data-dir', scratchFolder()),
    ]);
    expect(topics).toMatch(new RegExp(`^${input} +4 `, 'm'));
    expect(jsonLines(tail)).toHaveLength(140);
    expect(jsonLines(entry)).toEqual([{ key: 'a3', value: { count: 20 } }]);
    expect(refusal.stderr).toContain('Stop every instance');
    expect(await app.end('SIGTERM')).toBe(0);

    const elsewhere = ['--data-dir', scratchFolder()];
    const [verified, rebuilt] = await Promise.all([run('replay', '--verify'), run('replay', ...elsewhere)]);
    expect([verified.match(/equal/g).length, rebuilt.match(/rebuilt/g).length]).toEqual([4, 4]);
    expect(jsonLines(await run('state', 'ledger', ...elsewhere)).map(({ value }) => value.count)).toEqual(
      Array(7).fill(20),
    );

    await run('reset', '--yes');
    const out = scratchFolder();
    await run('run', '--input', paymentsFile(140, 7), '--out', out);
    const again = jsonLines(readFileSync(join(out, `${appId}-out.jsonl`), 'utf8'));
    expect([again.length, Math.max(...again.map(({ number }) => number))]).toEqual([147, 21]);
  });

  it('a wrong password ends start with a clear error that does not show it', async () => {
    const { attempt } = commandsFor(unique('app'), { MILLRACE_SASL_PASSWORD: 'hunter2-wrong' });
    const { code, stdout, stderr } = await attempt('start', '--log-level', 'debug');
    expect(code).toBeGreaterThan(0);
    expect(stderr).toContain('refused the scram-sha-256 login of "millrace"');
    expect(stdout + stderr).not.toContain('hunter2');
  });

  it('start names a broker that it cannot reach, keeps trying, and can be stopped', async () => {
    const dead = `127.0.0.1:${await freePort()}`;
    const app = commandsFor(unique('app'), { MILLRACE_BROKERS: dead }).begin('start');
    await until(() => app.printed.stderr.includes(`${dead} cannot be reached`));
    expect(await app.end('SIGTERM')).toBe(0);
  });
});
