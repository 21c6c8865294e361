import type { FileReader, Row } from 'millrace/files';
import { jsonRecords } from '../common/formats.js';
import { cleanCoin } from '../common/symbols.js';
import { isoTime } from '../common/times.js';
import { Quote } from './topics.js';

/** Reads the input topic's records, as JSON lines or as a table. `isJson` is about the topic. */
export function quoteReader(isJson: boolean): FileReader<Quote> {
  return {
    json: jsonRecords(Quote, isJson),
    table(table) {
      const coin = table.column('coin');
      const time = table.column('timestamp', 'time');
      const figure = (name: string) => {
        const column = name === 'price' ? table.column(name) : table.find(name);
        return (row: Row) => (!column || column.isEmpty(row) ? null : column.number(row));
      };
      const [price, change, volume, cap] = [
        figure('price'),
        figure('change_24h'),
        figure('volume_24h'),
        figure('market_cap'),
      ];
      return (row) => ({
        value: {
          coin: cleanCoin(coin.text(row)),
          price: price(row),
          change_24h: change(row),
          volume_24h: volume(row),
          market_cap: cap(row),
          timestamp: isoTime(time.time(row)),
        },
      });
    },
  };
}
