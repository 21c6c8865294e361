// Bundles the console's page into dist/web, libraries included, so that it loads nothing from the network.
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { root } from './workspace.js';

export async function buildWeb() {
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: ['app.tsx', 'app.css', 'index.html', 'icon.svg'].map((file) => `packages/cli/web/${file}`),
    outdir: 'dist/web',
    loader: { '.html': 'copy', '.svg': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: 'es2023',
    metafile: true,
    logLevel: 'warning',
  });
  const folderOf = (input) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(input)?.[0] ?? [];
  const licences = [...new Set(Object.keys(metafile.inputs).flatMap(folderOf))].map((folder) => {
    const file = readdirSync(join(root, folder)).find((name) => /^licen[cs]e/i.test(name));
    return `${folder.split('node_modules/').at(-1)}\n\n${readFileSync(join(root, folder, file), 'utf8')}`;
  });
  writeFileSync(join(root, 'dist/web/LICENSES.txt'), licences.join('\n\n'));
}
