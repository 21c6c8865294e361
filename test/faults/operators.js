// A program whose topology has every stateful operator. Each writes a topic of its own, so a difference names it.
import * as m from 'millrace';
import { flag, pipeline, runCli } from 'millrace/cli';
import { fileSink } from 'millrace/files';

const amount = (event) => event.amount;
const totals = { n: m.count(), total: m.sum(amount) };
const fields = {
  ...totals,
  ...{ spread: m.stddev(amount), most: m.max(amount), median: m.quantile(0.5, amount) },
  ...{ first: m.first(({ id }) => id), last: m.last(({ id }) => id), shops: m.distinct(({ shop }) => shop) },
};
const ids = (a, b) => [a?.id ?? null, b?.id ?? null];

const streaks = {
  init: () => ({ seen: 0 }),
  onRecord(event, key) {
    if (key.state.seen++ === 0) key.setTimer(event.at + 20_000);
    // Failing after a change takes the task back to its last commit.
    if (event.id % 997 === 500) throw new Error('unlucky');
    return [[event.id, key.state.seen]];
  },
  onTimer(time, key) {
    key.forget();
    return [[time, key.state.seen]];
  },
};

function windows(all, byShop) {
  const over = (stream, name, window, more) => stream.windowedAggregate(name, { window, grace: '2s', fields, ...more });
  const tumbling = over(byShop, 'tumbling', m.tumbling('10s'));
  return {
    tumbling,
    late: over(all, 'strict', m.tumbling('5s'), { grace: '0s' }).late(),
    hopping: over(byShop, 'hopping', m.hopping('30s', '10s')),
    sliding: over(all, 'sliding', m.sliding('8s', { onExit: true }), { fields: totals }),
    session: over(all, 'session', m.session('6s')),
    calendar: over(byShop, 'calendar', m.calendar('day', { zone: 'America/New_York' })),
    'own-time': over(all, 'own-time', m.tumbling('20s'), { time: 'key' }),
    counted: all
      .sortByTime('sorted', { grace: '2s' })
      .windowedAggregate('counted', { window: m.counted(5, 2), fields }),
    'roll-up': tumbling
      .keyBy(() => 'all')
      .windowedAggregate('roll-up', { window: m.tumbling('1m'), fields: { n: m.sum(({ n }) => n) } }),
    previous: tumbling.join('previous', tumbling.previous(), (now, before) => [now.n, before?.n ?? null], {
      type: 'left',
    }),
    'window-join': tumbling.join('window-join', over(byShop, 'twin', m.tumbling('10s')), (a, b) => a.n + b.n),
  };
}

function joinsAndTables(t, all, byShop, regions) {
  const { views, rest: buys } = all.branch({ views: ({ id }) => id % 3 > 0 });
  const latest = views.map((event) => (event.amount < 10 ? null : event)).toTable('latest');
  const shops = byShop.toTable('shops');
  const lifetime = all.aggregate('lifetime', { fields: totals });
  const byShopOf = ({ shop }) => shop;
  return {
    within: buys.join('within', views.within('3s', { grace: '2s' }), ids, { type: 'outer' }),
    'as-of': buys.join('as-of', views.asOf({ grace: '2s' }), ids, { type: 'left' }),
    versioned: buys.join('versioned', views.toTable('versions', { history: '30s' }), ids, { type: 'left' }),
    lookup: buys.join('lookup', latest, ids, { type: 'left' }),
    global: buys.join('global', t.globalTable('region', regions).by(byShopOf), ({ id }, { region }) => [id, region]),
    expiring: all.aggregate('expiring', { fields: totals, ttl: '15s' }),
    throttled: lifetime.throttle('throttled', { every: '30s' }),
    cogrouped: t
      .cogroup({ views, buys })
      .aggregate('cogrouped', { fields: { buys: m.count((each) => 'buys' in each) } }),
    'last-regrouped': latest.groupBy(byShopOf).aggregate('regrouped', { fields: totals }),
    'last-tables': latest.join('tables', lifetime, (event, life) => [event?.id, life?.n], { type: 'outer' }),
    'last-foreign': latest.join('foreign', shops.by(byShopOf), ids, { type: 'left' }),
  };
}

const everything = (topic, events, out) =>
  m.topology('operators', (t) => {
    const all = t.source(events);
    const byShop = all.keyBy(({ shop }) => shop);
    const outputs = {
      ...windows(all, byShop),
      ...joinsAndTables(t, all, byShop, topic('regions')),
      deduped: all.dedupe('deduped', { within: '10s', by: ({ shop }) => shop }),
      async: all.mapAsync('async', async ({ id }) => id),
      streaks: all.repartition('apart').process('streaks', streaks),
    };
    for (const [name, output] of Object.entries(outputs)) output.sink(topic(name));
    if (out) all.sink('files', fileSink(`${out}/events`, { format: 'json', maxRecords: 200 }));
  });

const keyed = () => (text) => ({ key: JSON.parse(text).user, encoded: text });
const operators = pipeline({
  name: 'operators',
  description: 'Every stateful operator',
  flags: { prefix: flag.text("How the topics' names begin", 'operators') },
  build({ flags, out }) {
    const topic = (name, time) => m.topic(`${flags.prefix}-${name}`, { value: m.json(), time });
    const input = topic('events', (event) => event.at);
    return { topology: everything(topic, input, out), input, files: { reader: { json: keyed } } };
  },
});

await runCli({ name: 'operators', description: operators.description, main: import.meta.url, pipelines: [operators] });
