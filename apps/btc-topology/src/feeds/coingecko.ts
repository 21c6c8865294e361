import { type Duration, MillraceError, type Source } from 'millrace';
import { type Diagnosis, type FailedReply, pollSource } from 'millrace/http';
import { namesOf, urlOf } from './addresses.js';
import { type Quote, quotesOfReply } from './coingecko-quote.js';

export interface CoinGeckoOptions {
  /** CoinGecko's ids, such as `bitcoin`. */
  readonly coins: readonly string[];
  readonly every?: Duration;
  readonly key?: string;
  /** The plan that `key` belongs to. The default is `demo`. */
  readonly plan?: 'demo' | 'pro';
  readonly url?: string;
}

const URLS = { demo: 'https://api.coingecko.com/api/v3', pro: 'https://pro-api.coingecko.com/api/v3' };
const GET_A_KEY = 'Set COINGECKO_API_KEY to a key from https://www.coingecko.com/en/api';
const ADVICE_BY_CODE: Readonly<Record<string, string>> = {
  10002: `CoinGecko wants a valid key. ${GET_A_KEY}.`,
  10005: "The key's plan does not include this request. Use another key, or none.",
  10010: 'This is a Pro key: set COINGECKO_PLAN=pro.',
  10011: 'This is a Demo key: set COINGECKO_PLAN=demo.',
};

/** One record for each coin and poll, every 30 s by default, stamped with the time of the reply. */
export function coingeckoQuotes(options: CoinGeckoOptions): Source<Quote> {
  const { key, plan = 'demo' } = options;
  if (plan === 'pro' && !key)
    throw new MillraceError('INVALID_OPTION', `CoinGecko's Pro plan needs a key. ${GET_A_KEY}.`);
  const coins = namesOf(options.coins, 'CoinGecko id', 'lower');
  const reported = new Set<string>();
  return pollSource({
    url: urlOf(options.url ?? URLS[plan], '/simple/price', {
      ids: coins.join(','),
      vs_currencies: 'usd',
      include_market_cap: 'true',
      include_24hr_vol: 'true',
      include_24hr_change: 'true',
    }),
    headers: key ? { [`x-cg-${plan}-api-key`]: key } : {},
    every: options.every ?? '30s',
    diagnose,
    parse(reply, { time, logger }) {
      const quotes = quotesOfReply(reply, time);
      // An unknown id is left out of the reply without a word.
      const missing = coins.filter((coin) => !quotes.some((quote) => quote.coin === coin));
      const unknown = (names: string[]) =>
        `CoinGecko has no price for ${names.join(', ')}. Use its ids: bitcoin, not BTC.`;
      if (missing.length === coins.length) throw new MillraceError('UNAVAILABLE', unknown(missing));
      for (const coin of missing.filter((each) => !reported.has(each))) {
        reported.add(coin);
        logger.warn({ coin }, unknown([coin]));
      }
      return { records: quotes.map((value) => ({ key: value.coin, value, time })) };
    },
  });
}

function diagnose({ status, text }: FailedReply): Diagnosis | undefined {
  if (status === 429) return { advice: `Poll less often, or get a higher limit. ${GET_A_KEY}.`, retryAfter: '1m' };
  // The code sits at different depths in different replies.
  const advice = ADVICE_BY_CODE[/"error_code":\s*"?(\d+)/.exec(text)?.[1] ?? ''];
  if (advice) return { advice };
  return status === 401 || status === 403
    ? { advice: `CoinGecko refuses this key or address. ${GET_A_KEY}.` }
    : undefined;
}
