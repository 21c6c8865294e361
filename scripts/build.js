// Bundles the workspace's packages into the one `millrace` package under dist/, and the app against it.
import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { buildWeb } from './build-web.js';
import { root } from './workspace.js';

const { paths } = JSON.parse(readFileSync(join(root, 'tsconfig.json'), 'utf8')).compilerOptions;
const publicEntries = Object.entries(paths)
  .filter(([name]) => name.startsWith('millrace'))
  .map(([name, [file]]) => ({ in: file, out: name.split('/')[1] ?? 'index' }));

await bundle('dist', [...publicEntries, { in: 'packages/cli/src/bin.ts', out: 'bin' }]);
await buildWeb();
// Without the root's path mapping the app finds `millrace` as any user does.
await bundle('apps/btc-topology/dist', [{ in: 'apps/btc-topology/src/main.ts', out: 'main' }], { tsconfigRaw: {} });

async function bundle(outdir, entries, options = {}) {
  rmSync(join(root, outdir), { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: entries.filter((entry) => existsSync(join(root, entry.in))),
    outdir,
    chunkNames: 'chunks/[name]-[hash]',
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node20.19',
    sourcemap: true,
    logLevel: 'warning',
    ...options,
  });
}
