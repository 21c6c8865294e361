import { runCli } from 'millrace/cli';
import { btc } from './btc/pipeline.js';

await runCli({
  name: 'node apps/btc-topology',
  description: 'Market and taxi pipelines built on Millrace.',
  main: import.meta.url,
  pipelines: [btc],
});
