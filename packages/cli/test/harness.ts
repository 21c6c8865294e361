import { spawn } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { setTimeout as delay } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import { afterEach, beforeEach, expect } from '@jest/globals';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const SALES = path('fixtures/sales.ts');
export const LOOKUP = path('fixtures/lookup.ts');

const children = new Set();
export let folder;

/** Gives each test an empty working folder, and ends whatever it leaves running. */
export function useFolder() {
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'millrace-cli-'));
    mkdirSync(join(folder, '.tmp'));
  });
  afterEach(async () => {
    await Promise.all([...children].map((child) => child.stop('SIGKILL')));
    rmSync(folder, { recursive: true, force: true });
  });
}

function launch(script, args, { env = {}, input = '' } = {}) {
  const inherited = Object.entries(process.env).filter(([name]) => !/^(MILLRACE_|NODE_OPTIONS)/.test(name));
  const temp = join(folder, '.tmp');
  const options = { cwd: folder, env: { ...Object.fromEntries(inherited), TMPDIR: temp, MILLRACE_PORT: '0', ...env } };
  const child = spawn(process.execPath, [script, ...args], options);
  child.stdin.on('error', () => {}).end(input);
  const run = {
    stdout: '',
    stderr: '',
    code: undefined,
    ended: new Promise((resolve) => child.on('close', (code) => resolve(Object.assign(run, { code })))),
    stop(signal = 'SIGINT') {
      child.kill(signal);
      return run.ended;
    },
    /** Waits for some output, and fails with all of it if the process ends first. */
    async shows(pattern) {
      await until(() => pattern.test(run.stdout + run.stderr) || run.code !== undefined);
      expect(run.stdout + run.stderr).toMatch(pattern);
    },
  };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (run[name] += text));
  children.add(run);
  run.ended.then(() => children.delete(run));
  return run;
}

export const millrace = (args, options?) => launch(path('../../../bin/millrace.js'), args, options);
export const app = (args, options?) => launch(path('fixtures/app.js'), args, options);

/** The standard output of a command that must succeed. */
export async function succeeds(run) {
  const { code, stdout, stderr } = await run.ended;
  if (code !== 0) throw new Error(`The command ended with ${code}: ${stderr}`);
  return stdout;
}

/** The command must fail with a message and no stack trace. */
export async function fails(run, message) {
  const { code, stderr } = await run.ended;
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(code).toBeGreaterThan(0);
}

export async function until(condition) {
  for (const deadline = Date.now() + 90_000; !(await condition()); await delay(20)) {
    if (Date.now() > deadline) throw new Error(`Timed out waiting for ${condition}`);
  }
}

export function save(name, content) {
  mkdirSync(dirname(join(folder, name)), { recursive: true });
  writeFileSync(join(folder, name), content);
}

export const toLines = (values) => values.map((value) => `${JSON.stringify(value)}\n`).join('');
export const fromLines = (text) => text.split('\n').flatMap((line) => (line ? [JSON.parse(line)] : []));
export const linesIn = (name) => fromLines(readFileSync(join(folder, name), 'utf8'));
export const sorted = (values) => values.map((value) => JSON.stringify(value)).sort();

export const START = 1_700_000_040_000;

/** Sales of seven shops, `stepMs` apart. */
export const salesOf = (length, stepMs) =>
  Array.from({ length }, (_, i) => ({ shop: `shop ${(i * i) % 13}`, cents: (i * 37) % 1000, at: START + i * stepMs }));

/** The final result of each shop and minute, by brute force. */
export function minutesOf(sales) {
  const rows = new Map();
  for (const { shop, cents, at } of sales) {
    const start = at - (at % 60_000);
    const row = rows.get(`${shop} ${start}`) ?? { shop, start, n: 0, cents: 0 };
    rows.set(`${shop} ${start}`, { shop, start, n: row.n + 1, cents: row.cents + cents });
  }
  return [...rows.values()];
}
