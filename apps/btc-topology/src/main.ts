import { runCli } from 'millrace/cli';
import { btc } from './btc/pipeline.js';
import { crypto } from './crypto/pipeline.js';
import { orders } from './orders/pipeline.js';
import { stocks } from './stocks/pipeline.js';
import { taxi } from './taxi/pipeline.js';

await runCli({
  name: 'node apps/btc-topology',
  description: 'Market and taxi pipelines built on Millrace.',
  main: import.meta.url,
  pipelines: [btc, taxi, orders, stocks, crypto],
});
