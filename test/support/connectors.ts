import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout as delay } from 'node:timers/promises';
import { afterEach } from '@jest/globals';
import type { RejectedInput, SinkRecord, Source } from '@millrace/core';
import { tieToThisProcess } from './servers.js';

const controllers: AbortController[] = [];
afterEach(() => {
  for (const controller of controllers.splice(0)) controller.abort();
});

/** What the runtime gives a connector, keeping what it reports. It is stopped at the end of the test. */
export function connectorContext() {
  const controller = new AbortController();
  controllers.push(controller);
  const faults: (string | undefined)[] = [];
  const warnings: string[] = [];
  const ignore = () => {};
  const warn = (_fields: unknown, message: string) => void warnings.push(message);
  return {
    signal: controller.signal,
    logger: { debug: ignore, info: ignore, warn, error: warn },
    reportFault: (message: string | undefined) => void faults.push(message),
    stop: () => controller.abort(),
    faults,
    warnings,
  };
}

/** Reads a source as the runtime does, a batch at a time. */
export function reading<V, K, P>(source: Source<V, K, P>, position?: P) {
  const context = connectorContext();
  const batches = source.read({ ...context, position })[Symbol.asyncIterator]();
  const read = {
    ...context,
    position,
    values: [] as V[],
    keys: [] as unknown[],
    rejected: [] as RejectedInput[],
    /** Asks for batches until `count` values have come in all, or the source ends. */
    async take(count = Infinity) {
      while (read.values.length < count) {
        const { done, value: batch } = await batches.next();
        if (done) break;
        for (const record of batch.records) {
          read.values.push((record as { value: V }).value);
          read.keys.push(record.key);
        }
        read.rejected.push(...(batch.rejected ?? []));
        // The runtime stores it, so it must survive being copied.
        read.position = JSON.parse(JSON.stringify(batch.position ?? read.position ?? null)) ?? undefined;
      }
      return read.values;
    },
    /** Reads until the first fault is reported, and stops the source. */
    async firstFault() {
      await Promise.all([read.take(), until(() => context.faults.length > 0).then(context.stop)]);
      return context.faults[0];
    },
  };
  return read;
}

/** A batch for a sink, from keys and values. */
export function batchOf<K, V>(...entries: [key: K, value: V, more?: Partial<SinkRecord<V, K>>][]) {
  return {
    id: 'batch',
    records: entries.map(([key, value, more]) => ({ key, value, time: 0, window: undefined, ...more })),
  };
}

/** Waits for a condition, for as long as a test may take. */
export async function until(condition: () => unknown, seconds = 55) {
  const deadline = Date.now() + seconds * 1000;
  while (!(await condition())) {
    if (Date.now() > deadline) throw new Error(`This never became true: ${condition}`);
    await delay(10);
  }
}

/** Runs Node until the end of the test at most. `ended` gives its exit code, or the signal that ended it. */
export function nodeProcess(args: string[], env: Record<string, string> = {}) {
  const { signal } = connectorContext();
  const child = tieToThisProcess(spawn(process.execPath, args, { env: { ...process.env, ...env } }));
  signal.addEventListener('abort', () => child.kill('SIGKILL'));
  let output = '';
  let stdout = '';
  child.stdout.setEncoding('utf8').on('data', (text: string) => (stdout += text));
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (text: string) => (output += text));
  return {
    ended: once(child, 'close').then(([code, name]) => code ?? name),
    kill: (name: NodeJS.Signals) => child.kill(name),
    output: () => output,
    stdout: () => stdout,
  };
}
