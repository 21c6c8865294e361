import { setTimeout as delay } from 'node:timers/promises';

/** Waits `ms`, or less if `signal` aborts. It never rejects. */
export function sleep(ms: number, signal?: AbortSignal): Promise<void> {
  return delay(ms, undefined, { signal }).catch(() => {});
}

/** The wait before retry number `attempt` (from 0): doubling up to `maxMs`, with jitter so that clients spread out. */
export function backoffMs(attempt: number, firstMs = 100, maxMs = 10_000): number {
  return Math.min(maxMs, firstMs * 2 ** attempt) * (0.5 + Math.random() / 2);
}
