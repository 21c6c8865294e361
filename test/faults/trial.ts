import { execFile } from 'node:child_process';
import { appendFileSync, mkdirSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { promisify } from 'node:util';
import { Instance } from './instance.js';
import type { Subject } from './subjects.js';

export const SESSION_TIMEOUT_MS = 3000;
const PATIENCE_MS = 120_000;
const POLL_MS = 80;

export interface Setting {
  root: string;
  folder: string;
  /** The app id, with which the names of its topics begin. */
  prefix: string;
  subject: Subject;
  lines: string[];
  /** Without a broker, the embedded log. */
  kafka?: { brokers: string[]; restart(): Promise<void> };
  standbys?: number;
}

/** One run of a subject: its instances, and the input that is trickled into a file which they watch. */
export class Trial {
  readonly instances: Instance[] = [];
  readonly out: string;
  /** The trickle stops at this line. */
  private allowed = 0;
  private fed = 0;
  private readonly input: string;
  private readonly began = performance.now();

  constructor(readonly setting: Setting) {
    mkdirSync(setting.folder, { recursive: true });
    this.out = join(setting.folder, 'out');
    this.input = join(setting.folder, 'input.jsonl');
  }

  get live(): Instance[] {
    return this.instances.filter((each) => each.isAlive);
  }

  note(text: string): void {
    const seconds = ((performance.now() - this.began) / 1000).toFixed(2);
    appendFileSync(join(this.setting.folder, 'trial.log'), `${seconds} ${text}\n`);
  }

  /** On Kafka there are two instances, and a third that comes and goes. */
  async begin(): Promise<void> {
    const { root, folder, kafka, subject, standbys = 0 } = this.setting;
    const command = [
      ...['--import', pathToFileURL(join(root, 'test/faults/preload.js')).href, ...this.commandLine('start')],
      ...['--source', this.input, '--idle-timeout', 'off', '--on-error', 'dead-letter'],
      ...['--commit-interval', '100ms', '--session-timeout', `${SESSION_TIMEOUT_MS}ms`, '--standbys', `${standbys}`],
      // A jump of the clock must not expire the results before they are compared.
      ...['--retention', '3650d', '--log-level', 'info'],
    ];
    for (const name of kafka ? ['a', 'b', 'c'] : ['a']) {
      const note = (text: string) => this.note(`${name}: ${text}`);
      this.instances.push(await Instance.create(join(folder, name), command, kafka?.brokers[0], note));
    }
    if (subject.reference) {
      const { topic, keyField, lines } = subject.reference;
      const file = join(folder, 'reference.jsonl');
      writeFileSync(file, lines.join('\n'));
      await this.command('produce', [`${this.setting.prefix}-${topic}`, '--input', file, '--key-field', keyField]);
    }
    this.feed(1);
    for (const instance of this.instances.slice(0, 2)) instance.start();
  }

  /** Lets one of `parts` shares of the input trickle in. A tenth is kept for the end. */
  allowShare(parts: number): void {
    this.allowed = this.fed + Math.floor((0.9 * this.setting.lines.length - this.fed) / parts);
  }

  /** Waits for a condition. An instance that ends unasked is a failure. Gives up quietly after `ms`. */
  async until(what: string, condition: () => unknown, ms?: number): Promise<boolean> {
    for (const since = performance.now(); !(await condition()); await delay(POLL_MS)) {
      const dead = this.instances.find((each) => each.child && !each.isAlive && !each.mayExit);
      if (dead) throw new Error(`An instance ended by itself:\n${dead.output.slice(-1500)}`);
      if (ms !== undefined && performance.now() - since > ms) return false;
      if (performance.now() - since > PATIENCE_MS) {
        this.note(JSON.stringify(await this.statuses()));
        throw new Error(`Waited in vain for ${what}.`);
      }
    }
    return true;
  }

  /** As `until`, while what is allowed of the input trickles in, ever more slowly so that it lasts. */
  busyUntil(what: string, condition: () => unknown, ms?: number): Promise<boolean> {
    const feedAndTest = () => {
      this.feed(Math.ceil((this.allowed - this.fed) / 8));
      return condition();
    };
    return this.until(what, feedAndTest, ms);
  }

  /** Waits until every thread runs its tasks, and then until they are at work on new input. */
  async atWork(): Promise<void> {
    const threads = this.live.reduce((sum, each) => sum + each.threads, 0);
    let statuses = [];
    await this.until('the app to recover', async () => {
      statuses = await this.statuses();
      return statuses.length === threads && statuses.every(({ state }) => state === 'running');
    });
    const commits = (each) => String(each.map(({ commits }) => commits));
    await this.busyUntil('a commit', async () => commits(await this.statuses()) !== commits(statuses), 3000);
  }

  /** Shows that the instances still work by themselves, stops them, and has `run` close the last windows. */
  async finish(): Promise<void> {
    const times = async () => (await this.statuses()).flatMap(({ tasks }) => tasks.filter(({ time }) => time !== null));
    await this.atWork();
    const before = await times();
    this.feed(Infinity);
    await this.until('event time to move on in every task', async () => {
      const now = await times();
      return now.length > 0 && before.every((old) => now.some(({ id, time }) => id === old.id && time > old.time));
    });
    await Promise.all(this.live.map((instance) => this.stop(instance)));
    const run = () => this.command('run', ['--input', this.input]).then(() => true);
    // A member that was killed keeps its place until its session has timed out.
    await this.until('the group to empty', () => run().catch((e) => !/is running on/.test(e) && Promise.reject(e)));
    await this.command('replay', ['--verify']);
  }

  async stop(instance: Instance): Promise<void> {
    const code = await instance.end('SIGTERM');
    // Another trial may be restarting the broker.
    if (code !== 0 && !instance.output.includes('Stopped without a last commit')) {
      throw new Error(`A stop ended with ${code}:\n${instance.output.slice(-1500)}`);
    }
  }

  async close(): Promise<void> {
    await Promise.all(this.instances.flatMap((each) => [each.end('SIGKILL'), each.proxy?.stop()]));
  }

  private statuses() {
    return this.live[0]?.statuses() ?? [];
  }

  private feed(count: number): void {
    const lines = this.setting.lines.slice(this.fed, this.fed + Math.max(0, count));
    this.fed += lines.length;
    appendFileSync(this.input, lines.map((line) => `${line}\n`).join(''));
  }

  private commandLine(command: string): string[] {
    const { root, subject, prefix } = this.setting;
    const { program, name, partitions, flags } = subject;
    const shared = ['--app-id', prefix, '--partitions', String(partitions), '--out', this.out, '--quiet'];
    return [resolve(root, program), command, name, ...flags(prefix), ...shared];
  }

  private async command(name: string, args: string[]): Promise<void> {
    const { kafka } = this.setting;
    const place = ['--data-dir', this.instances[0].folder, ...(kafka ? ['--brokers', kafka.brokers[0]] : [])];
    this.note(name);
    await promisify(execFile)(process.execPath, [...this.commandLine(name), ...args, ...place], {
      timeout: PATIENCE_MS,
      killSignal: 'SIGKILL',
    });
  }
}
