import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, test } from '@jest/globals';
import { silentLogger } from '@millrace/core/internal';
import { count, embeddedLog, topology } from 'millrace';
import { at, drive, jsonTopic } from '../../packages/core/test/support/driver.js';
import { intercepted } from './fixtures/intercepted.js';
import { launch, scratchFolder, until } from './instances.js';

const [input, output] = ['in', 'out'].map((name) => jsonTopic(name));
const totals = topology('app', (t) =>
  t
    .source(input)
    .aggregate('totals', { fields: { n: count() } })
    .sink(output),
);
const changelog = { topic: 'app-totals-changelog', partition: 0 };
const isChangelog = ({ topic }) => topic === changelog.topic;
const COMMITS = 10;

/** An app that has counted the key `a` in each of ten commits, and has stopped. */
async function stoppedApp() {
  const [provider, dataDir] = [embeddedLog(), scratchFolder()];
  const driver = await drive(totals, { log: provider, dataDir, stateInMemory: false });
  for (let time = 0; time < COMMITS; time++) await driver.send(input, at(time));
  await driver.close();
  const outsider = await drive(
    topology('outsider', (t) => [t.source(input), t.source(output)]),
    { log: provider },
  );
  const log = await provider.open({ logger: silentLogger });

  /** Starts it with a changelog that comes one commit at a time. `afterRead` sees each answer first. */
  function restart({ afterRead = (_answer) => {}, ...options } = {}) {
    const progress = [];
    async function read(call) {
      const answers = await call();
      await nextTurn();
      for (const answer of answers.filter(isChangelog)) {
        progress.push(...app.status().tasks.flatMap(({ restore }) => restore ?? []));
        const [batch, following] = answer.batches;
        if (following) Object.assign(answer, { batches: [batch], next: following.baseOffset });
        await afterRead(answer);
      }
      return answers;
    }
    const app = launch(totals, { log: intercepted(provider, { read }), ...options });
    return Object.assign(app, { progress });
  }

  /** The count that one more record leads to. */
  async function nextCount() {
    const { length } = await outsider.values(output);
    await outsider.write(input, [at(COMMITS)]);
    await until(async () => (await outsider.values(output)).length > length);
    return (await outsider.values(output)).at(-1).n;
  }

  const reader = log.reader();
  const [{ batches }] = await reader.read([{ ...changelog, offset: COMMITS - 1 }], 0);
  await reader.close();
  const repeatLast = () => log.append([{ ...changelog, batches: batches.slice(-1) }]);
  return { log, dataDir, restart, nextCount, repeatLast };
}

async function restoredBy(app) {
  await app.ready;
  return app.logs.find((entry) => 'restored' in entry).restored;
}

describe('a restore finishes when the changelog', () => {
  test('is new', async () => {
    expect(await restoredBy(launch(totals, { log: embeddedLog() }))).toBe(0);
  });

  test('has been applied already', async () => {
    const { restart, dataDir, nextCount } = await stoppedApp();
    expect(await restoredBy(restart({ dataDir }))).toBe(0);
    expect(await nextCount()).toBe(COMMITS + 1);
  });

  test('has to be read in full, and shows its progress', async () => {
    const { restart, nextCount } = await stoppedApp();
    const app = restart();
    expect(await restoredBy(app)).toBe(COMMITS);
    expect(app.progress.filter(({ done, total }) => done > 0 && done < total && total === COMMITS)).not.toEqual([]);
    expect(await nextCount()).toBe(COMMITS + 1);
  });

  test('grows faster than it is read', async () => {
    const { restart, nextCount, repeatLast } = await stoppedApp();
    await restart({ afterRead: () => repeatLast().then(repeatLast) }).ready;
    expect(await nextCount()).toBe(COMMITS + 1);
  });

  test('ends in a transaction marker, which takes an offset and is no record', async () => {
    const { restart, nextCount, repeatLast } = await stoppedApp();
    await repeatLast();
    const hideLast = (answer) => {
      answer.batches = answer.batches.filter(({ baseOffset }) => baseOffset !== COMMITS);
    };
    expect(await restoredBy(restart({ afterRead: hideLast }))).toBe(COMMITS + 1);
    expect(await nextCount()).toBe(COMMITS + 1);
  });
});

describe('a restore fails, naming the way out, when the changelog', () => {
  const lost = (offset) => ({
    code: 'STATE_MISMATCH',
    message: expect.stringMatching(
      new RegExp(`"${changelog.topic}" has lost its records below offset ${offset}.*reset`),
    ),
  });

  test('was emptied by retention', async () => {
    const { log, restart } = await stoppedApp();
    await log.purge([{ ...changelog, offset: COMMITS }]);
    await expect(restart().ready).rejects.toMatchObject(lost(COMMITS));
  });

  test('is trimmed while it is being read', async () => {
    const { log, restart } = await stoppedApp();
    const app = restart({ afterRead: ({ offset }) => offset === 1 && log.purge([{ ...changelog, offset: 7 }]) });
    await expect(app.ready).rejects.toMatchObject(lost(7));
  });
});

describe('local state is never served, and the way out is named, after its changelog', () => {
  const refusal = { code: 'STATE_MISMATCH', message: expect.stringMatching(/app-totals-changelog.*reset command/) };

  test('was deleted', async () => {
    const { log, restart, dataDir } = await stoppedApp();
    await log.deleteTopics([changelog.topic]);
    await expect(restart({ dataDir }).ready).rejects.toMatchObject(refusal);
  });

  test('was made anew', async () => {
    const { log, restart, dataDir } = await stoppedApp();
    await log.deleteTopics([changelog.topic]);
    await log.ensureTopics([{ name: changelog.topic, partitions: 1, kind: 'compacted' }]);
    for (let attempt = 0; attempt < 2; attempt++)
      await expect(restart({ dataDir }).ready).rejects.toMatchObject(refusal);
  });
});
