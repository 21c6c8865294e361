import { basename, resolve } from 'node:path';
import { type Logger, MillraceError } from '@millrace/core';
import { checkName, isMillraceError, messageOf } from '@millrace/core/internal';
import type { Request } from './command-line.js';
import { COMMANDS, type Command, SOURCE } from './commands/index.js';
import { DataFolder, defaultRoot, onlyAppId } from './data-folder.js';
import type { Flag } from './flags/flag.js';
import { type GivenFlags, readFlags } from './flags/read.js';
import { type Settings, SHARED } from './flags/shared.js';
import type { Compiled } from './load-module.js';
import { createLogger } from './logging.js';
import type { Pipeline, PipelineParts } from './pipeline.js';
import { Screen } from './terminal/screen.js';

/** All that a thread needs to build the same job again. */
export interface Invocation extends Request {
  /** The URL of the program's main module. */
  readonly main: string;
  /** A pipeline of that program by name, or a user's file. */
  readonly subject: string | Compiled | undefined;
}

/** What a command works with. */
export interface Job {
  readonly invocation: Invocation;
  readonly settings: Settings;
  /** Both are missing only for a command that can do without a topology. */
  readonly pipeline: Pipeline | undefined;
  readonly parts: PipelineParts | undefined;
  readonly appId: string;
  /** The last `--source`, or its default. */
  readonly source: string;
  readonly simulated: boolean;
  readonly folder: DataFolder;
  readonly screen: Screen;
  readonly logger: Logger;
  /** Aborts when the user asks the command to stop. */
  readonly signal: AbortSignal;
}

export async function createJob(
  invocation: Invocation,
  pipeline: Pipeline | undefined,
  signal: AbortSignal,
): Promise<Job> {
  const { command, given } = invocation;
  const ownGiven = without(given, (COMMANDS[command] as Command).flags);
  const settings = settingsOf(ownGiven, pipeline, command);
  const appId = settings.appId ?? pipeline?.name ?? appIdWithoutTopology(settings);
  if (pipeline || settings.appId) checkName(appId, 'app id');
  const root = settings.dataDir === undefined ? defaultRoot(appId) : resolve(settings.dataDir);
  const build = (simulated: boolean) => pipeline && buildParts(pipeline, ownGiven, settings, command, simulated);

  let parts = build(false);
  const embedded = settings.brokers === undefined;
  const chosen = readFlags({ source: SOURCE }, given).source;
  const source = chosen ?? (embedded && parts?.sources?.simulate ? 'simulate' : 'none');
  const decided = command === 'start' || chosen !== undefined || !embedded;
  const simulated = command !== 'run' && (decided ? source === 'simulate' : DataFolder.latest(root).simulated);
  if (simulated) parts = build(true);

  const screen = new Screen(!settings.quiet && settings.logFormat === 'text');
  const logger = await createLogger(settings, screen);
  const folder = new DataFolder(root, simulated && embedded);
  return { invocation, settings, pipeline, parts, appId, source, simulated, folder, screen, logger, signal };
}

/** Builds a pipeline with its own flags. */
export function buildParts(
  pipeline: Pipeline,
  given: GivenFlags,
  settings: Settings,
  command: string,
  simulated: boolean,
) {
  const { out, mongo, schemaRegistry } = settings;
  const flags = readFlags(pipeline.flags ?? {}, given);
  try {
    return pipeline.build({ flags, mode: command === 'run' ? 'run' : 'start', simulated, out, mongo, schemaRegistry });
  } catch (error) {
    if (isMillraceError(error)) throw error;
    throw new MillraceError('INVALID_TOPOLOGY', `Cannot build ${pipeline.name}: ${messageOf(error)}`, { cause: error });
  }
}

function settingsOf(given: GivenFlags, pipeline: Pipeline | undefined, command: string): Settings {
  // A pipeline's own flag takes the place of a shared one with its name.
  const shadowed = Object.keys(pipeline?.flags ?? {});
  const own = pipeline?.defaults;
  const defaults: Record<string, unknown> = {
    ...(command === 'run' ? { onError: 'dead-letter', ...own, idleTimeout: 'off' } : own),
  };
  const read = readFlags(without<Flag<unknown>>(SHARED, pipeline?.flags), given);
  const entries = Object.entries(SHARED).map(([name, flag]) => [
    name,
    shadowed.includes(name) ? flag.default : (read[name] ?? defaults[name]),
  ]);
  return Object.fromEntries(entries);
}

function appIdWithoutTopology({ brokers, dataDir }: Settings): string {
  return dataDir !== undefined ? basename(resolve(dataDir)) : brokers ? 'millrace' : onlyAppId();
}

function without<T>(values: Readonly<Record<string, T>>, others: object = {}): Record<string, T> {
  return Object.fromEntries(Object.entries(values).filter(([name]) => !Object.hasOwn(others, name)));
}
