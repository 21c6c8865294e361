// The measurements of an engine that works through a preloaded topic.
import { mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { embeddedLog } from '@millrace/core';
import { reachEmbeddedLog, silentLogger } from '@millrace/core/internal';
import { checkOutput } from './check-output.js';
import { Child } from './child.js';
import { preload, preloadSymbols } from './inputs.js';
import { Progress } from './progress.js';

/** Enough for windows to have closed, however slow the engine. */
const TICKS_TO_CHECK = 100_000;

/** Starts the engine, lets `measure` watch it, stops it, and gives the figures if its output is right. */
async function observe(log, job, measure) {
  await log.ensureTopics([{ name: job.output, partitions: job.input.partitions, kind: 'data' }]);
  const child = new Child(await job.launch(job));
  const progress = new Progress(log, job, child);
  const measuring = measure(progress).then((figures) => ({ ...figures, ...child.usage() }));
  const figures = await measuring.finally(() => child.stop());
  await checkOutput(log, job, progress.committed);
  return { ...figures, startSeconds: progress.commits[0].at };
}

async function steadyRate(progress, { warmUp, seconds }, held) {
  const { commits, child } = progress;
  // The commit after the last moment measured is needed to place it.
  const isOver = () => child.age > commits[0].at + warmUp + seconds + 1.2 && progress.committed >= TICKS_TO_CHECK;
  await progress.until(() => progress.committed >= held || isOver());
  const first = commits[0].at;
  // The last commit of the input waits for its turn, with nothing to do.
  const to = Math.min(first + warmUp + seconds, commits.at(progress.committed >= held ? -2 : -1)?.at ?? first);
  const from = Math.max(to - seconds, Math.min(first + warmUp, (first + to) / 2));
  return { ...progress.rate(from, to), warmUpSeconds: from - first, measuredSeconds: to - from };
}

/** The rate after warm-up. */
export async function steady(log, job) {
  const held = await preload(log, job.input, job.records);
  if (job.workload === 'join') await preloadSymbols(log);
  return observe(log, job, (progress) => steadyRate(progress, job, held));
}

/** The time from spawn until `job.records` are done. */
export async function fixedWork(log, job) {
  await preload(log, job.input, job.records);
  return observe(log, job, async (progress) => {
    await progress.until(() => progress.committed >= job.records);
    return { seconds: progress.timeOf(job.records) };
  });
}

/** Every key is written once and then some again, which is the rate given. Then the state is deleted and restored. */
export async function manyKeys(log, job) {
  const { input, folder, records } = job;
  const held = await preload(log, input, records);
  const figures = await observe(log, job, async (progress) => {
    await progress.until(() => progress.committed >= held);
    const to = progress.commits.at(-2)?.at;
    return { ...progress.rate(progress.timeOf(input.keys), to), seconds: progress.timeOf(held) };
  });
  rmSync(folder, { recursive: true });
  mkdirSync(folder);
  // The results of these ticks are right only if their keys have been restored.
  const more = await preload(log, input, held + 1000);
  const restore = await observe(log, job, async (progress) => {
    await progress.until(() => progress.committed >= more);
    return { seconds: progress.child.age };
  });
  return { ...figures, restoreSeconds: restore.seconds, restorePeakMB: restore.peakMB };
}

/** As `steady`, on the embedded log in the job's folder. */
export async function steadyEmbedded(_, job) {
  const folder = join(job.folder, 'log');
  const use = async (provider, action) => {
    const log = await provider.open({ logger: silentLogger });
    return action(log).finally(() => log.close());
  };
  await use(embeddedLog({ folder }), async (log) => {
    await preload(log, job.input, job.records);
    await log.ensureTopics([{ name: job.output, partitions: job.input.partitions, kind: 'data' }]);
  });
  const child = new Child(await job.launch({ ...job, brokers: undefined }));
  try {
    const running = { open: (context) => reachWhenRunning(folder, child, context) };
    return await use(running, async (log) => {
      const progress = new Progress(log, job, child);
      const figures = { ...(await steadyRate(progress, job, job.records)), ...child.usage() };
      await checkOutput(log, job, progress.committed);
      return { ...figures, startSeconds: progress.commits[0].at };
    });
  } finally {
    await child.stop();
  }
}

async function reachWhenRunning(folder, child, context) {
  for (; ; await sleep(100)) {
    child.expectRunning(60);
    const log = await reachEmbeddedLog(folder, 'thread')
      .open(context)
      .catch(() => undefined);
    if (log) return log;
  }
}
