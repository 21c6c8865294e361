import type { Sink } from 'millrace';
import { mongoSink } from 'millrace/mongodb';

export interface ZScoreDocument {
  readonly timestamp: string;
  readonly symbol: string;
  readonly window: string;
  readonly zscore_price: number | null;
}

/** A collection for each window size. The id makes a retried or replayed write replace its document. */
export function zScoreCollections(uri: string, database: string, prefix: string): Sink<ZScoreDocument, string> {
  return mongoSink<ZScoreDocument, string>({
    uri,
    database,
    collection: ({ window }) => `${prefix}-${window}`,
    id: ({ symbol, timestamp }) => `${symbol} ${timestamp}`,
    indexes: [{ key: { symbol: 1, timestamp: 1 }, unique: true }],
  });
}
