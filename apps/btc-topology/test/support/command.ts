import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect } from '@jest/globals';
import { nodeProcess, until } from '../../../../test/support/connectors.js';

const APP = fileURLToPath(new URL('../..', import.meta.url));

let folder;
let runs = 0;
const running = [];

beforeEach(() => {
  folder = mkdtempSync(join(tmpdir(), 'btc-topology-'));
});
afterEach(async () => {
  await Promise.all(running.splice(0).map((child) => child.stop('SIGKILL')));
  rmSync(folder, { recursive: true, force: true });
});

/** A path in the test's own folder. */
export const scratch = (name) => join(folder, name);

export function save(name, content) {
  mkdirSync(dirname(scratch(name)), { recursive: true });
  writeFileSync(scratch(name), content);
  return scratch(name);
}

export const toLines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
export const fromLines = (text) => text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));

/** The real command, in a process of its own. */
export function app(args, env = {}) {
  const child = nodeProcess([APP, ...args], { MILLRACE_PORT: '0', ...env });
  let hasEnded = false;
  child.ended.then(() => (hasEnded = true));
  const process = {
    ...child,
    stop(signal = 'SIGINT') {
      child.kill(signal);
      return child.ended;
    },
    async shows(pattern) {
      await until(() => hasEnded || pattern.test(child.output()), 110);
      expect(child.output()).toMatch(pattern);
    },
  };
  running.push(process);
  return process;
}

export const start = (pipeline, args = [], env = {}) =>
  app(['start', pipeline, '--data-dir', scratch('data'), '--commit-interval', '100ms', ...args], env);

export async function succeeds(args, env = {}) {
  const child = app(args, env);
  if ((await child.ended) !== 0) throw new Error(`${args.join(' ')} failed: ${child.output()}`);
  return child.stdout();
}

/** Runs a pipeline, by default into a new folder, and reads what it wrote. */
export async function run(pipeline, input, args = [], { env = {}, out = scratch(`out-${++runs}`) } = {}) {
  const stdout = await succeeds(['run', pipeline, '--input', input, '--out', out, ...args], env);
  return {
    stdout,
    out,
    topic: (name) => fromLines(readFileSync(join(out, `${name}.jsonl`), 'utf8')),
    files: (name) => filesIn(join(out, name)),
  };
}

/** The message of a run that must fail, without a stack trace. */
export async function refusal(pipeline, input, args = []) {
  const child = app(['run', pipeline, '--input', input, '--out', scratch('refused'), ...args]);
  expect(await child.ended).toBeGreaterThan(0);
  expect(child.output()).not.toMatch(/^\s+at /m);
  return child.output();
}

/** Every file under a folder, with the subfolder that it is in. */
export function filesIn(root) {
  if (!existsSync(root)) return [];
  const names = readdirSync(root, { recursive: true }).filter((name) => /\.(csv|jsonl|parquet)$/.test(name));
  return names.sort().map((name) => ({ folder: dirname(name).replaceAll('\\', '/'), path: join(root, name) }));
}
