import { readFileSync } from 'node:fs';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from '@jest/globals';
import { parquetReadObjects } from 'hyparquet';
import { seeded } from '../../../test/support/seeded.js';
import { run, save, scratch, start, succeeds, toLines } from './support/command.js';
import { byKeyAndTime, expectRows } from './support/compare.js';
import { PIPELINES, sampleOf } from './support/samples.js';

/** The rows of the pipeline's own files, each with its folder. */
async function rowsInFiles(result) {
  const rows = [];
  for (const { folder, path } of result.files('').filter(({ folder }) => folder !== '.')) {
    const bytes = readFileSync(path);
    const lines = path.endsWith('.parquet')
      ? (await parquetReadObjects({ file: new Uint8Array(bytes).buffer })).map((row) => Object.values(row).join())
      : bytes
          .toString()
          .trim()
          .split('\n')
          .slice(path.endsWith('.csv') ? 1 : 0);
    rows.push(...lines.map((line) => `${folder} ${line}`));
  }
  return rows.sort();
}

test.each(PIPELINES)(
  'kill -9 in the middle of $name changes none of its results or files',
  async (pipeline) => {
    const { name, outputs, result } = pipeline;
    const sample = await sampleOf(pipeline);
    const flags = name === 'taxi' ? ['--grace', '5m'] : [];
    const undisturbed = await run(name, save('whole.jsonl', toLines(sample)), flags);

    const random = seeded(name.length);
    const cuts = [0, 0.5, 0.7, 0.9, 1].map((share) => Math.floor(share * sample.length));
    const supply = (part) => save(`in/${part}.jsonl`, toLines(sample.slice(cuts[part], cuts[part + 1])));
    const out = scratch('disturbed');
    for (const part of [0, 1, 2]) {
      supply(part);
      const running = start(name, ['--source', scratch('in'), '--out', out, ...flags]);
      await running.shows(part === 0 ? result : /Starting/);
      // Any moment must do, so this waits for nothing.
      await delay(random.int(part === 0 ? 50 : 800));
      expect(await running.stop('SIGKILL')).toBe('SIGKILL');
    }
    supply(3);
    const disturbed = await run(name, scratch('in'), ['--data-dir', scratch('data'), ...flags], { out });

    for (const topic of Object.values(outputs)) {
      expect(undisturbed.topic(topic)).not.toEqual([]);
      expectRows(byKeyAndTime(disturbed.topic(topic)), byKeyAndTime(undisturbed.topic(topic)));
    }
    const rows = await rowsInFiles(undisturbed);
    expect(rows.length > 0).toBe(['taxi', 'orders', 'stocks'].includes(name));
    expect(await rowsInFiles(disturbed)).toEqual(rows);
    await succeeds(['replay', name, '--verify', '--data-dir', scratch('data')]);
  },
  240_000,
);
