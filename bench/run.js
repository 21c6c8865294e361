// `npm run bench`. The harness loads its topics through the workspace's TypeScript, so it is bundled first.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { fromSources, root, setUp } from '../scripts/workspace.js';

setUp();
const { build, stop } = await import('esbuild');
// One folder below the root, like workspace.js, which finds the root from its own place.
const outfile = join(root, '.cache/bench.js');
const entryPoints = [join(root, 'bench/harness/main.js')];
await build({ ...fromSources, entryPoints, outfile });
await stop();
await import(pathToFileURL(outfile).href);
