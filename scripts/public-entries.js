import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './workspace.js';

const { paths } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8')).compilerOptions;

/** What users can import: each module's name, its source, and its name under dist/. */
export const publicEntries = Object.entries(paths)
  .filter(([name]) => name.startsWith('millrace'))
  .map(([name, [source]]) => ({ name, source, out: name.split('/')[1] ?? 'index' }));
