import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { startKafkaProxy } from '../support/kafka-proxy.js';
import { freePort, tieToThisProcess } from '../support/servers/server.js';

/** One `start` process, with the data folder, port and proxy that it keeps over restarts. */
export class Instance {
  child: ChildProcess | undefined;
  threads = 1;
  /** What its present process has logged. */
  output = '';
  /** Set while its process is meant to end. */
  mayExit = false;
  private orders = { id: 0, order: '', clockOffset: 0 };
  private closed: Promise<unknown> = Promise.resolve();

  private constructor(
    readonly folder: string,
    private readonly command: string[],
    private readonly port: number,
    readonly proxy: Awaited<ReturnType<typeof startKafkaProxy>> | undefined,
    private readonly note: (text: string) => void,
  ) {}

  static async create(folder: string, command: string[], broker: string | undefined, note: (text: string) => void) {
    mkdirSync(folder, { recursive: true });
    const proxy = broker === undefined ? undefined : await startKafkaProxy(broker);
    const instance = new Instance(folder, command, await freePort(), proxy, note);
    instance.tell({});
    return instance;
  }

  get isAlive(): boolean {
    return this.child?.exitCode === null && this.child.signalCode === null;
  }

  start(): void {
    const own = ['--data-dir', this.folder, '--port', this.port, '--threads', this.threads].map(String);
    const args = [...this.command, ...own, ...(this.proxy ? ['--brokers', this.proxy.brokers[0]] : [])];
    const env = { ...process.env, FAULT_ORDERS: join(this.folder, 'orders.json') };
    this.child = tieToThisProcess(spawn(process.execPath, args, { env, stdio: ['ignore', 'ignore', 'pipe'] }));
    this.closed = once(this.child, 'close');
    this.output = '';
    this.mayExit = false;
    this.child.stderr.setEncoding('utf8').on('data', (text) => {
      this.output += text;
      this.note(text.trimEnd());
    });
  }

  /** Resolves with the exit code. */
  async end(signal: NodeJS.Signals): Promise<number | null | undefined> {
    this.mayExit = true;
    this.child?.kill(signal);
    await this.closed;
    return this.child?.exitCode;
  }

  /** Gives preload.js an order, and returns a test of whether it has been obeyed. */
  tell(orders: { order?: string; clockOffset?: number }): () => boolean {
    const id = this.orders.id + 1;
    const file = join(this.folder, 'orders.json');
    this.orders = { ...this.orders, order: '', ...orders, id };
    writeFileSync(`${file}.new`, JSON.stringify(this.orders));
    renameSync(`${file}.new`, file);
    return () => this.output.includes(`obeyed ${id}\n`);
  }

  /** The status of every thread of the app, if this instance can tell. */
  async statuses() {
    try {
      const answer = await fetch(`http://127.0.0.1:${this.port}/api/v1/status`, { signal: AbortSignal.timeout(5000) });
      return (await answer.json()).threads ?? [];
    } catch {
      return [];
    }
  }
}
