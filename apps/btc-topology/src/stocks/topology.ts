import { type Duration, hopping, type Sink, type TopologyBuilder, topology, tumbling } from 'millrace';
import { latestBars } from './bars.js';
import { indicators } from './indicators.js';
import type { Alert, Signal, StocksTopics, TrendResult } from './topics.js';
import { trendResult } from './trend-result.js';

export interface StocksOptions {
  readonly window: Duration;
  readonly advance: Duration;
  readonly grace: Duration;
  /** Whose bars close a symbol's windows: any on its partition, or only its own. */
  readonly time: 'partition' | 'key';
  readonly table?: Sink<TrendResult, string> | undefined;
  readonly webhook?: Sink<Alert, string> | undefined;
}

/** Trend signals over hopping windows, alerts when one changes, and indicators. */
export function stocksTopology(topics: StocksTopics, options: StocksOptions) {
  const { grace, time, table, webhook } = options;
  const fields = { bars: latestBars };

  function build(t: TopologyBuilder) {
    const bars = t.source(topics.bars).keyBy((bar) => bar.symbol);

    const window = hopping(options.window, options.advance);
    const windows = bars.windowedAggregate('windows', { window, grace, time, fields });
    windows.updates().map(trendResult).sink(topics.results);

    const finals = windows.map(trendResult);
    if (table) finals.sink('table', table);

    const alerts = finals.process('signals', {
      init: (): Signal | null => null,
      onRecord({ symbol, window_end, trend_signal: to }, last) {
        const from = last.state;
        last.state = to;
        return from === null || from === to ? [] : [{ symbol, window_end, from, to }];
      },
    });
    alerts.sink(topics.alerts);
    if (webhook) alerts.sink('webhook', webhook);

    // A bar's minute closes when the bar can no longer be revised, and minutes close in order.
    bars
      .windowedAggregate('minutes', { window: tumbling('1m'), grace, time, fields })
      .flatMap((minute) => minute.bars)
      .process('indicators', indicators)
      .sink(topics.indicators);
  }

  // File sinks keep state, which must not stand in the way of a command without --out.
  return topology('stocks', build, { retired: table ? [] : ['table'] });
}
