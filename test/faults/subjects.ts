import { simulatedTicks } from '../../apps/btc-topology/src/btc/simulator.js';
import { simulatedQuotes } from '../../apps/btc-topology/src/crypto/simulator.js';
import { simulatedOrders } from '../../apps/btc-topology/src/orders/simulator.js';
import { simulatedBars } from '../../apps/btc-topology/src/stocks/simulator.js';
import { HEADQUARTERS } from '../../apps/btc-topology/src/taxi/places.js';
import { simulatedTrips } from '../../apps/btc-topology/src/taxi/simulator.js';
import { seeded } from '../support/seeded.js';

const NOW = Date.UTC(2025, 0, 1, 12);
const APP = 'apps/btc-topology/dist/main.js';
const SHOPS = Array.from({ length: 9 }, (_, at) => `shop-${at}`);

/** What is run under faults. Of the topics that match `updates`, only the last of each key and window is promised. */
export interface Subject {
  name: string;
  program: string;
  /** More than one only if the input has keys for all of them: an empty partition would hold everything back. */
  partitions: number;
  input(seed: number): Promise<string[]> | string[];
  /** Trials share a broker, so each topic must be called `<prefix>-<name>`. */
  flags(prefix: string): string[];
  outputs: string[];
  updates?: RegExp;
  /** The topic to which `start` writes a window's updates, and `run` its final result without a window. */
  runningTotal?: string;
  reference?: { topic: string; keyField: string; lines: string[] };
}

/** The first records of a simulator whose clock stands at `NOW`. */
async function sample(simulator, count: number) {
  const { now } = Date;
  const lines = [];
  Date.now = () => NOW;
  try {
    for await (const { records } of simulator.read({ signal: new AbortController().signal })) {
      lines.push(...records.map(({ value }) => JSON.stringify(value)));
      if (lines.length >= count || records.length === 0) return lines.slice(0, count);
    }
  } finally {
    Date.now = now;
  }
}

/** Users who come and go, a little out of order, with some records late and some lines broken. */
function events(seed: number) {
  const random = seeded(seed);
  return Array.from({ length: 3000 }, (_, id) => {
    if (id % 701 === 700) return `{"user":"broken","id":${id},"at":"never"}`;
    const at = NOW + id * 200 - random.int(random.chance(0.03) ? 15_000 : 1500);
    const user = `user-${Math.floor(id / 40) + random.int(16)}`;
    return JSON.stringify({ id, at, user, shop: random.pick(SHOPS), amount: random.int(100) });
  });
}

/** The app's pipelines have a flag for each topic. */
function topics(outputs: string[], others: string[] = []) {
  const flags = (prefix: string) => [
    ...['--topic', `${prefix}-input`, ...others],
    ...outputs.flatMap((name) => [`--${name}-topic`, `${prefix}-${name}`]),
  ];
  return { outputs, flags };
}

export const SUBJECTS: Subject[] = [
  {
    name: 'operators',
    program: 'test/faults/operators.js',
    partitions: 2,
    input: events,
    flags: (prefix) => ['--prefix', prefix],
    outputs: [
      ...['tumbling', 'late', 'hopping', 'sliding', 'session', 'calendar', 'own-time', 'counted', 'roll-up'],
      ...['previous', 'window-join', 'within', 'as-of', 'versioned', 'lookup', 'global', 'expiring', 'throttled'],
      ...['cogrouped', 'last-regrouped', 'last-tables', 'last-foreign', 'deduped', 'async', 'streaks'],
    ],
    updates: /^last-/,
    reference: {
      topic: 'regions',
      keyField: 'shop',
      lines: SHOPS.map((shop, at) => JSON.stringify({ shop, region: at % 4 })),
    },
  },
  {
    name: 'btc',
    program: APP,
    partitions: 2,
    input: (seed) => sample(simulatedTicks(['BTCUSDT', 'ETHUSDT', 'SOLUSDT', 'XRPUSDT'], seed), 8000),
    ...topics(['moving', 'zscore', 'higher', 'lower']),
  },
  {
    name: 'taxi',
    program: APP,
    partitions: 1,
    input: (seed) => sample(simulatedTrips(HEADQUARTERS, seed), 16_000),
    ...topics(['colors', 'hourly', 'hq-hourly', 'trends'], ['--grace', '5m']),
    updates: /colors/,
    runningTotal: 'colors',
  },
  {
    name: 'orders',
    program: APP,
    partitions: 1,
    input: (seed) => sample(simulatedOrders(['live_orders_btcusd'], seed), 6000),
    ...topics(['totals']),
  },
  {
    name: 'stocks',
    program: APP,
    partitions: 2,
    input: (seed) => sample(simulatedBars(['AAPL', 'TSLA', 'GOOGL', 'MSFT', 'AMZN'], seed), 900),
    ...topics(['results', 'indicators', 'alerts']),
    updates: /results/,
  },
  {
    name: 'crypto',
    program: APP,
    partitions: 1,
    input: (seed) => sample(simulatedQuotes(['bitcoin', 'solana', 'pepe'], seed), 450),
    ...topics(['updates']),
    updates: /updates/,
  },
];
