// `npm run faults`. The runner is TypeScript and reads the logs with the workspace's own sources, so it is bundled first.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fromSources, root, setUp } from '../../scripts/workspace.js';

setUp();
const { build } = await import('esbuild');
// From here both the app's dependencies and the root's are found.
const outfile = join(root, 'apps/btc-topology/node_modules/.cache', `faults-${process.pid}.mjs`);
await build({ ...fromSources, logLevel: 'warning', entryPoints: ['test/faults/main.ts'], outfile });
const { main } = await import(pathToFileURL(outfile)).finally(() => rmSync(outfile));
process.exit(await main(root));
