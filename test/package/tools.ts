import { execFile } from 'node:child_process';
import { cpSync, existsSync, mkdirSync, readdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../support/user-project.js';

// What npm tells the scripts that it runs would make the inner npm work on this repository.
const INHERITED = /^(npm_(package|lifecycle|command|config_(local_)?prefix)|INIT_CWD|MILLRACE_|GIT_|NODE_(ENV|PATH))/i;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !INHERITED.test(name))),
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
};

/** Runs a command to its end, and gives its standard output. A failure has all that it printed. */
export function run(cwd: string, command: string, ...args: string[]): Promise<string> {
  const options = { cwd, env, timeout: 540_000, shell: process.platform === 'win32' && command === 'npm' };
  return new Promise((resolve, reject) =>
    execFile(command, args, options, (error, out) => (error ? reject(new Error(error.message + out)) : resolve(out))),
  );
}

/** Makes `folder` a repository with one commit of the working tree, so that uncommitted work is tested too. */
export async function snapshotInto(folder: string) {
  const files = (await run(root, 'git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard')).split('\0');
  for (const file of files) if (file && existsSync(join(root, file))) cpSync(join(root, file), join(folder, file));
  const settings = ['user.name=test', 'user.email=test@example.invalid', 'commit.gpgsign=false'];
  await run(folder, 'git', 'init', '--quiet');
  await run(folder, 'git', 'add', '--all');
  await run(folder, 'git', ...settings.flatMap((each) => ['-c', each]), 'commit', '--quiet', '--message', 'Snapshot');
}

export async function installInto(folder: string, spec: string) {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{}');
  await run(folder, 'npm', 'install', spec);
}

export function filesIn(folder: string): string[] {
  const names = readdirSync(folder, { recursive: true }) as string[];
  return names.filter((name) => statSync(join(folder, name)).isFile()).sort();
}
