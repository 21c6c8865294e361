/** Tickers by CoinGecko's id. */
export const TICKERS: ReadonlyMap<string, string> = new Map([
  ['bitcoin', 'BTC'],
  ['ethereum', 'ETH'],
  ['binancecoin', 'BNB'],
  ['solana', 'SOL'],
  ['ripple', 'XRP'],
  ['cardano', 'ADA'],
  ['dogecoin', 'DOGE'],
  ['polkadot', 'DOT'],
  ['avalanche-2', 'AVAX'],
  ['chainlink', 'LINK'],
]);

export const tickerOf = (coin: string): string => TICKERS.get(coin) ?? coin.toUpperCase();

/** The mean of 1.9 and 2.1 is 2, whatever binary fractions make of it. */
const withoutNoise = (value: number) => Number(value.toPrecision(13));

/** A mean change in per cent: its two labels, and itself to 2 decimals, halves away from 0. */
export function describeChange(mean: number | null) {
  if (mean === null) return { change: null, volatility: null, trend: null };
  const change = withoutNoise(mean);
  const size = Math.abs(change);
  const rounded = (Math.sign(change) * Math.round(withoutNoise(size * 100))) / 100;
  return { change: rounded, volatility: volatilityOf(size), trend: trendOf(change) };
}

function volatilityOf(size: number): string {
  if (size <= 2) return 'Stable';
  if (size <= 5) return 'Moving';
  if (size <= 10) return 'Volatile';
  return size <= 20 ? 'High Volatility' : 'Extreme';
}

function trendOf(change: number): string {
  if (change > 5) return '🚀 Surging';
  if (change > 2) return '📈 Rising';
  if (change > -2) return '➡️ Stable';
  return change > -5 ? '📉 Falling' : '💥 Crashing';
}
