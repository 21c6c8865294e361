import type { RejectedInput } from '@millrace/core';
import { deadLetterTopic, type Log } from '@millrace/core/internal';
import type { Job } from '../job.js';
import { topicsOf } from '../topology-topics.js';
import { exportRejected, exportTopic, outputPath, REJECTED } from './export.js';
import { type Span, spansOf } from './read-topic.js';

/** The files that a run makes of its output topics and dead letters. */
export class Results {
  /** Each topic's file, and its lines. */
  readonly files: [path: string, lines: number][] = [];
  /** Reference data that was rejected before the application started. */
  readonly setAside: RejectedInput[] = [];
  readonly rejectedPath: string;
  firstRejected: Awaited<ReturnType<typeof exportRejected>>;
  private earlier: Span[] = [];

  private constructor(
    private readonly job: Job,
    private readonly log: Log,
    private readonly out: string,
  ) {
    this.rejectedPath = outputPath(out, REJECTED);
  }

  /** A cluster's topics hold the results of others too. A data folder's hold those of earlier runs, which count. */
  static async begin(job: Job, log: Log, out: string): Promise<Results> {
    const results = new Results(job, log, out);
    const names = [deadLetterTopic(job.appId), ...topicsOf(job.parts!.topology).outputs.map(({ name }) => name)];
    if (job.settings.brokers) results.earlier = (await Promise.all(names.map((name) => spansOf(log, name)))).flat();
    return results;
  }

  async write(): Promise<void> {
    const { job, log } = this;
    for (const topic of topicsOf(job.parts!.topology).outputs) {
      const path = outputPath(this.out, topic.name);
      this.files.push([path, await exportTopic(job, log, topic, await this.spansOf(topic.name), path)]);
      job.signal.throwIfAborted();
    }
    const letters = await this.spansOf(deadLetterTopic(job.appId));
    this.firstRejected = await exportRejected(log, letters, this.setAside, this.rejectedPath);
  }

  private async spansOf(name: string): Promise<Span[]> {
    return (await spansOf(this.log, name)).map((span) => {
      const earlier = this.earlier.find(({ topic, partition }) => topic === name && partition === span.partition);
      return { ...span, offset: earlier?.end ?? span.offset };
    });
  }
}
