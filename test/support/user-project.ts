import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

/** A folder of `files` (by path) that has `millrace` and `zod` installed, as a user's project would. */
export function userProject(files: Record<string, string>) {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-project-'));
  const write = (path: string, text: string) => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text);
  };
  const settings = {
    'package.json': JSON.stringify({ type: 'module' }),
    'tsconfig.json': JSON.stringify({ extends: join(root, 'tsconfig.json'), include: ['**/*.ts'] }),
  };
  for (const [path, text] of Object.entries({ ...settings, ...files })) write(path, text);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(root, join(folder, 'node_modules/millrace'), 'junction');
  for (const name of ['zod', '@types']) {
    symlinkSync(join(root, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  }
  const node = (...args: string[]) =>
    new Promise<{ failed: boolean; output: string }>((resolve) => {
      const options = { cwd: folder, timeout: 280_000, maxBuffer: 2 ** 26 };
      execFile(process.execPath, args, options, (error, out, err) =>
        resolve({ failed: error !== null, output: out + err }),
      );
    });
  return {
    folder,
    write,
    node,
    typeCheck: () => node(join(root, 'node_modules/typescript/bin/tsc'), '-p', '.', '--pretty', 'false'),
    remove: () => rmSync(folder, { recursive: true, force: true }),
  };
}
