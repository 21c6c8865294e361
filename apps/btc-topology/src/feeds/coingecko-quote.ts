import { fieldsOf, optionalNumberIn } from './fields.js';

/** A value of the `crypto_market_data` topic. */
export interface Quote {
  coin: string;
  price: number | null;
  change_24h: number | null;
  volume_24h: number | null;
  market_cap: number | null;
  timestamp: string;
}

/** One record for each coin in a reply of `/simple/price` that was polled at `time`. Any figure may be missing. */
export function quotesOfReply(reply: unknown, time: number): Quote[] {
  const timestamp = new Date(time).toISOString();
  return Object.entries(fieldsOf(reply, 'The reply')).flatMap(([coin, entry]) => {
    const fields = fieldsOf(entry, `The entry of ${JSON.stringify(coin)}`);
    const figures = {
      price: optionalNumberIn(fields, 'usd'),
      change_24h: optionalNumberIn(fields, 'usd_24h_change'),
      volume_24h: optionalNumberIn(fields, 'usd_24h_vol'),
      market_cap: optionalNumberIn(fields, 'usd_market_cap'),
    };
    return Object.values(figures).some((figure) => figure !== null) ? [{ coin, ...figures, timestamp }] : [];
  });
}
