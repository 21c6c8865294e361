import { resolve } from 'node:path';
import type { LogProvider } from '../log.js';
import { Engine } from './engine.js';
import { LocalLog } from './local-log.js';

/** How the embedded log is kept. */
export interface EmbeddedLogOptions {
  /** Where it lives. Without one it is in memory, for as long as the provider is. */
  readonly folder?: string | undefined;
  /** Whether each commit waits for the disk, so that it survives a power cut as well as a crash. Default: true. */
  readonly durable?: boolean | undefined;
}

/** A durable log inside the process, on LevelDB: all that a topology needs from Kafka, with nothing to install. */
export function embeddedLog(options: EmbeddedLogOptions = {}): LogProvider {
  const folder = options.folder === undefined ? undefined : resolve(options.folder);
  let engine: Promise<Engine> | undefined;
  let closed: Promise<unknown> = Promise.resolve();
  let users = 0;
  const release = async () => {
    if (--users > 0 || folder === undefined) return;
    closed = engine!.then(
      ({ disk }) => disk.close(),
      () => {},
    );
    engine = undefined;
    await closed;
  };
  return {
    async open() {
      users++;
      engine ??= closed.then(() => Engine.open(folder, options.durable ?? true));
      try {
        return new LocalLog(await engine, release);
      } catch (error) {
        await release();
        throw error;
      }
    },
  };
}
