import type { InputTable, Row } from 'millrace/files';

const PAIR = /^[a-z\d]{2,}(usd[tc]?|btc|eth|bnb|eur|try|brl|jpy)$/i;

/** `btcusdt `, as someone typed it, is `BTCUSDT`. */
export const cleanSymbol = (text: string): string => (/^[A-Z\d]+$/.test(text) ? text : plain(text).toUpperCase());

/** CoinGecko's ids are in lower case. */
export const cleanCoin = (text: string): string => plain(text).toLowerCase();

const plain = (text: string) => text.normalize('NFKC').replaceAll('\0', '').trim();

/** Reads each row's symbol: from its column, else `--symbol`, else the file's name. */
export function symbolReader(table: InputTable, given: string | undefined): (row: Row) => string {
  const column = table.find('symbol', 'ticker', 'pair');
  if (column === undefined) {
    const symbol = cleanSymbol(given ?? symbolInName(table.name));
    return () => symbol;
  }
  return (row) => {
    const symbol = column.text(row) || given;
    if (symbol === undefined) throw new Error('Its symbol is empty');
    return cleanSymbol(symbol);
  };
}

/** `BTCUSDT-trades-2025-01.csv` and `binance_btcusdt.csv` name a pair; `AAPL-1min.csv` and `BTC-USD.csv` begin with theirs. */
function symbolInName(name: string): string {
  if (name === 'stdin') throw new Error('It has no column "symbol". Name the symbol with --symbol');
  const stem = name.replace(/(\.(csv|tsv|txt|parquet|gz|zip))+$/i, '');
  const pair = stem.split(/[^a-z\d]+/i).find((word) => PAIR.test(word));
  return pair ?? /^[A-Z]+([-.][A-Z]+)?(?![a-zA-Z\d])/.exec(stem)?.[0] ?? stem;
}
