import type { SourceRecord } from 'millrace';
import { type FileReader, parseTime } from 'millrace/files';
import { cleanSymbol, symbolReader } from '../common/symbols.js';
import { type Bar, barOfMessage, isBarMessage, trendOfBar } from '../feeds/alpaca-bar.js';
import { type Fields, fieldsOf, numberIn, optionalNumberIn, textIn } from '../feeds/fields.js';
import type { Trend } from './topics.js';

/** Reads Alpaca's CSV export, its frames, and the input topic's own records. */
export function barReader(symbol: string | undefined): FileReader<Trend> {
  return {
    json: () => (text) => [JSON.parse(text)].flat().flatMap((message) => recordsOf(fieldsOf(message, 'The line'))),
    table(table) {
      const time = table.column('timestamp', 'time', 'datetime', 't');
      const open = table.column('open', 'o');
      const high = table.column('high', 'h');
      const low = table.column('low', 'l');
      const close = table.column('close', 'c');
      const volume = table.column('volume', 'v');
      const vwap = table.find('vwap', 'vw');
      const symbolOf = symbolReader(table, symbol);
      return (row) =>
        recordOf({
          symbol: symbolOf(row),
          time: time.time(row),
          open: open.number(row),
          high: high.number(row),
          low: low.number(row),
          close: close.number(row),
          volume: volume.number(row),
          vwap: !vwap || vwap.isEmpty(row) ? null : vwap.number(row),
        });
    },
  };
}

function recordOf(bar: Bar, ingestedAt = Date.now()): SourceRecord<Trend> {
  const symbol = cleanSymbol(bar.symbol);
  return { key: symbol, time: bar.time, value: trendOfBar({ ...bar, symbol }, ingestedAt) };
}

function recordsOf(message: Fields): SourceRecord<Trend>[] {
  if ('T' in message) return isBarMessage(message) ? [recordOf(barOfMessage(message))] : [];
  const bar: Bar = {
    symbol: textIn(message, 'symbol'),
    time: parseTime(textIn(message, 'timestamp')),
    open: numberIn(message, 'open'),
    high: numberIn(message, 'high'),
    low: numberIn(message, 'low'),
    close: numberIn(message, 'close'),
    volume: numberIn(message, 'volume'),
    vwap: optionalNumberIn(message, 'vwap'),
  };
  return [recordOf(bar, message.ingested_at ? parseTime(textIn(message, 'ingested_at')) : undefined)];
}
