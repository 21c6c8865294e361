import { setTimeout as sleep } from 'node:timers/promises';
import { expectSame, recordsOf } from './check-output.js';
import { Child } from './child.js';
import { centsAt, jsonTick, partitionsOf, writesOf } from './inputs.js';

const TICKS_A_MILLISECOND = 10;
const SEND_EVERY_MS = 5;

/**
 * The time from when a tick is due to be sent until a `read_committed` reader has its result, at 10,000 ticks a second.
 * Counting from when it is due charges a stall to every tick that it holds up.
 */
export async function latency(log, given) {
  const job = { ...given, input: { ...given.input, topic: `${given.appId}-input` } };
  const { input, output } = job;
  await log.ensureTopics([input.topic, output].map((name) => ({ name, partitions: input.partitions, kind: 'data' })));
  const child = new Child(await job.launch(job));
  const reader = log.reader();
  const stopped = new AbortController();
  const sending = send(log, input, stopped.signal);
  try {
    const latencies = await Promise.race([receive(reader, job, child), sending]);
    latencies.sort((a, b) => a - b);
    const quantile = (q) => latencies[Math.ceil(q * latencies.length) - 1];
    return { p50Ms: quantile(0.5), p99Ms: quantile(0.99), maxMs: quantile(1), ...child.usage() };
  } finally {
    stopped.abort();
    await Promise.allSettled([sending, reader.close(), child.stop()]);
  }
}

async function send(log, input, signal) {
  for (let time = Date.now(); !signal.aborted; await sleep(SEND_EVERY_MS)) {
    const writes = writesOf(input, (add) => {
      for (const now = Date.now(); time <= now; time++) {
        for (let i = 0; i < TICKS_A_MILLISECOND; i++) {
          const symbol = `SYM${(time * TICKS_A_MILLISECOND + i) % input.keys}`;
          add(symbol, jsonTick(symbol, time), time);
        }
      }
    });
    if (writes.length > 0) await log.append(writes);
  }
}

async function receive(reader, { input, output, warmUp, seconds }, child) {
  const cursors = partitionsOf({ ...input, topic: output }).map((each) => ({ ...each, offset: 0 }));
  const seen = new Set();
  const latencies = [];
  let from;
  while (latencies.length < seconds * 1000 * TICKS_A_MILLISECOND) {
    child.expectRunning(warmUp + seconds + 60);
    const answers = await reader.read(cursors, 500);
    const now = Date.now();
    for (const answer of answers) {
      for (const { key, value } of recordsOf(answer)) {
        const { timestamp } = value;
        from ??= now + warmUp * 1000;
        if (timestamp < from || timestamp >= from + seconds * 1000) continue;
        expectSame(value, { symbol: key, cents: centsAt(timestamp), timestamp });
        if (seen.size === seen.add(`${key} ${timestamp}`).size) throw new Error(`${key} at ${timestamp} came twice`);
        latencies.push(now - timestamp);
      }
      cursors[answer.partition].offset = answer.next;
    }
  }
  return latencies;
}
