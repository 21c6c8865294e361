import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { MillraceError, type RejectedInput } from '@millrace/core';
import { deadLetterTopic, type Log, type LogProvider, sleep, storageError } from '@millrace/core/internal';
import { DataFolder } from '../data-folder.js';
import type { Job } from '../job.js';
import { impatient, providerOf } from '../open-log.js';
import { filesOf, isReference, planOf } from '../planning.js';
import { exportRejected, exportTopic, outputPath, REJECTED } from '../records/export.js';
import { loadFiles } from '../records/load.js';
import { spansOf } from '../records/read-topic.js';
import { withProgress } from '../terminal/progress.js';
import { columns, figure, progressBar } from '../terminal/text.js';
import { viewsOf } from '../terminal/views.js';
import { Watcher } from '../terminal/watcher.js';
import { Threads } from '../threads/threads.js';
import { topicsOf } from '../topology-topics.js';
import { totalsLine, totalsOf } from '../totals.js';

const POLL_MS = 300;

export async function execute(job: Job): Promise<void> {
  const out = await prepareOutput(job);
  if (job.settings.dataDir !== undefined) return runIn(job, out);
  const scratch = await mkdtemp(join(tmpdir(), 'millrace-run-')).catch((error) =>
    Promise.reject(storageError(tmpdir(), error)),
  );
  await runIn({ ...job, folder: new DataFolder(scratch, false) }, out).finally(() =>
    rm(scratch, { recursive: true, force: true }),
  );
}

/** Checks the command line, and returns the folder for the topics' files. */
async function prepareOutput(job: Job): Promise<string> {
  const { out, dataDir, brokers } = job.settings;
  const { topology } = job.parts!;
  const files = filesOf(job);
  const fed = files.length > 0 || dataDir || brokers || topology.plan.steps.some(({ role }) => role === 'ingest');
  if (!fed) throw invalid('run needs --input: a file, a folder, or - for standard input.');
  if (out === undefined) throw invalid('run needs --out: the folder for the results.');
  const missing = files.find(({ path }) => path !== '-' && !existsSync(path));
  if (missing)
    throw new MillraceError('INVALID_INPUT', `Cannot read ${missing.path}: there is no such file or folder.`);
  if (topicsOf(topology).outputs.some(({ name }) => name === REJECTED)) {
    throw invalid(`run writes ${REJECTED}.jsonl itself, so an output topic cannot be called "${REJECTED}". Rename it.`);
  }
  // A bucket is for the pipeline's own files.
  const folder = /^[a-z\d]{2,}:\/\//i.test(out) ? `${job.appId}-results` : out;
  await mkdir(folder, { recursive: true }).catch((error) => Promise.reject(storageError(folder, error)));
  return folder;
}

async function runIn(job: Job, out: string): Promise<void> {
  const { settings, screen } = job;
  const threads = new Threads(job, await planOf(job));
  const provider = await providerOf(job, 'owner');
  const log = await (settings.brokers ? impatient(job, 'owner') : provider).open({ logger: job.logger });
  try {
    job.folder.markLatest();
    const { outputs } = topicsOf(job.parts!.topology);
    const letters = deadLetterTopic(job.appId);
    // A cluster's topics hold the results of others too. A data folder's hold those of earlier runs, which count.
    const shared = settings.brokers ? [letters, ...outputs.map(({ name }) => name)] : [];
    const before = (await Promise.all(shared.map((name) => spansOf(log, name)))).flat();
    const ownSpans = async (name: string) =>
      (await spansOf(log, name)).map((span) => {
        const earlier = before.find(({ topic, partition }) => topic === name && partition === span.partition);
        return { ...span, offset: earlier?.end ?? span.offset };
      });

    const setAside: RejectedInput[] = [];
    const loading = { written: 0, reject: (input: RejectedInput) => void setAside.push(input) };
    for (const input of filesOf(job)) if (isReference(job, input.topic)) await loadFiles(job, log, input, loading);
    await withProgress(
      job,
      () => progressOf(threads),
      () => processAll(job, log, provider, threads),
    );

    const written: [string, number][] = [];
    await withProgress(
      job,
      () => `Writing the results to ${out}`,
      async () => {
        for (const topic of outputs) {
          const path = outputPath(out, topic.name);
          written.push([`  ${path}`, await exportTopic(job, log, topic, await ownSpans(topic.name), path)]);
          job.signal.throwIfAborted();
        }
      },
    );
    const rejectedPath = outputPath(out, REJECTED);
    const first = await exportRejected(log, await ownSpans(letters), setAside, rejectedPath);

    const counted = totalsOf(threads.plan, threads.statuses());
    const totals = { ...counted, rejected: counted.rejected + setAside.length };
    const read = counted.ingested > 0 ? counted.ingested + loading.written + setAside.length : counted.read;
    const example = first && `${first.file ? `Line ${first.line} of ${first.file}` : 'The first'}: ${first.reason}`;
    if (counted.rejected > 0 && counted.rejected >= (counted.ingested || counted.read) && counted.written === 0) {
      throw new MillraceError('INVALID_INPUT', `None of the input could be used; see ${rejectedPath}. ${example}`);
    }
    const lines = written.reduce((sum, [, count]) => sum + count, 0);
    screen.print(`${job.appId}: ${totalsLine(totals, read, outputs.length > 0 ? lines : totals.written)}`);
    if (totals.rejected > 0) written.push([`  ${rejectedPath}`, totals.rejected]);
    for (const line of [...columns(written), ...threads.summary()]) screen.print(line);
  } finally {
    await log.close();
  }
}

async function processAll(job: Job, log: Log, provider: LogProvider, threads: Threads): Promise<void> {
  const { signal } = job;
  const watcher = await Watcher.open(
    job,
    log,
    viewsOf(job).filter(({ announce }) => announce),
  );
  // Standard input belongs to the main thread.
  const count = filesOf(job).some(({ path }) => path === '-') ? 1 : job.settings.threads;
  const finish = async () => {
    if (count > 1) await handOver(threads);
    await threads.main!.finish();
  };
  try {
    signal.throwIfAborted();
    await Promise.race([threads.launch(provider, count), finish(), once(signal, 'abort')]).finally(() =>
      threads.stop(),
    );
    signal.throwIfAborted();
  } finally {
    await watcher.stop();
  }
}

/** Only a group of one can end its input, so the workers leave once the sources have ended and reading has stalled. */
async function handOver(threads: Threads): Promise<void> {
  const main = threads.main!;
  const sources = threads.plan.steps.filter(({ role }) => role === 'ingest').length;
  await main.ready;
  for (let before = ''; !['stopped', 'failed'].includes(main.status().state); await sleep(POLL_MS)) {
    const tasks = threads.statuses().flatMap((status) => status.tasks);
    const offsets = String(tasks.flatMap(({ inputs }) => inputs.map(({ offset }) => offset)));
    if (tasks.filter(({ source }) => source?.finished).length >= sources && offsets === before) break;
    before = offsets;
  }
  await threads.stopHelpers();
  const ownsAll = ({ members, state } = main.status()) => state !== 'rebalancing' && members.length <= 1;
  while (!ownsAll()) await sleep(20);
}

function progressOf(threads: Threads): string {
  const statuses = threads.statuses();
  const { ingested, read } = totalsOf(threads.plan, statuses);
  const parts = statuses.flatMap(({ tasks }) => tasks.flatMap(({ source }) => source?.progress ?? []));
  const fraction = Math.min(...parts) * Math.min(1, read / (ingested || 1));
  const fault = statuses.flatMap(({ faults }) => faults)[0];
  return `${parts.length > 0 ? `${progressBar(fraction)} ` : ''}${figure(read)} records${fault ? `. ${fault}` : ''}`;
}

const invalid = (message: string) => new MillraceError('INVALID_OPTION', message);
