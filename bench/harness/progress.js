import { setTimeout as sleep } from 'node:timers/promises';
import { partitionsOf } from './inputs.js';

const POLL_MS = 40;
const SAMPLE_SECONDS = 2;
const LIMIT_SECONDS = 400;

/** How far an engine has come, seen from outside: its group's committed offsets, in seconds since it was spawned. */
export class Progress {
  /** Each moment at which the sum of the offsets was seen to have grown. */
  commits = [];
  committed = 0;
  #points;

  constructor(log, job, child) {
    Object.assign(this, { log, job, child });
    this.#points = partitionsOf(job.input).map(() => []);
  }

  /** Watches until `done` holds. */
  async until(done) {
    while (this.commits.length === 0 || !done()) {
      this.child.expectRunning(LIMIT_SECONDS);
      await sleep(POLL_MS);
      const positions = await this.log.positions(this.job.appId, partitionsOf(this.job.input));
      const at = this.child.age;
      const offsets = positions.map((position) => position?.offset ?? 0);
      const committed = offsets.reduce((sum, offset) => sum + offset, 0);
      if (committed === this.committed) continue;
      this.committed = committed;
      this.commits.push({ at, committed });
      for (const [partition, points] of this.#points.entries()) {
        if (points.at(-1)?.committed !== offsets[partition]) points.push({ at, committed: offsets[partition] });
      }
    }
  }

  /** When the engine had done so many records. */
  timeOf(records) {
    return interpolate([{ at: 0, committed: 0 }, ...this.commits], 'committed', records, 'at');
  }

  /** Records a second between two moments, and in the slowest and fastest two seconds or so of that time. */
  rate(from, to) {
    if (!(to > from)) throw new Error('The input ran out before a rate could be measured');
    // Threads commit at different moments, so each partition is followed by itself.
    const doneAt = (at) => this.#points.reduce((sum, points) => sum + interpolate(points, 'at', at, 'committed'), 0);
    const count = Math.max(1, Math.round((to - from) / SAMPLE_SECONDS));
    const length = (to - from) / count;
    const samples = Array.from({ length: count }, (_, i) => from + i * length).map(
      (start) => (doneAt(start + length) - doneAt(start)) / length,
    );
    return {
      rate: (doneAt(to) - doneAt(from)) / (to - from),
      slowest: Math.min(...samples),
      fastest: Math.max(...samples),
    };
  }
}

function interpolate(points, x, value, y) {
  const index = points.findIndex((point) => point[x] >= value);
  if (index <= 0) return points.at(index)[y];
  const [before, after] = [points[index - 1], points[index]];
  return before[y] + ((after[y] - before[y]) * (value - before[x])) / (after[x] - before[x]);
}
