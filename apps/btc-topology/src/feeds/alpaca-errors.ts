import { type ErrorCode, MillraceError } from 'millrace';
import type { Diagnosis, FailedReply } from 'millrace/http';
import type { Fields } from './fields.js';

export const SET_KEYS = 'Set APCA_API_KEY_ID and APCA_API_SECRET_KEY to a key pair from https://app.alpaca.markets.';
const USE_IEX = "The account's plan does not include this feed. Use the free iex feed, or upgrade the plan.";

/** The stream's errors that need a word of advice. Any other is met by reconnecting. */
const STREAM_ERRORS: Readonly<Record<string, [ErrorCode, string]>> = {
  400: ['INVALID_OPTION', 'Check the symbols: Alpaca writes them like AAPL or BRK.B.'],
  402: ['ACCESS_DENIED', SET_KEYS],
  405: ['INVALID_OPTION', 'Name fewer symbols: the free plan allows 30.'],
  406: ['UNAVAILABLE', 'Most plans allow one connection: stop any other program that uses these keys.'],
  408: ['ACCESS_DENIED', 'Enable market data for the account at https://app.alpaca.markets.'],
  409: ['ACCESS_DENIED', USE_IEX],
  410: ['INVALID_OPTION', 'This feed has no minute bars. Use iex or sip.'],
  411: ['ACCESS_DENIED', `These credentials may not read market data. ${SET_KEYS}`],
};

/** The error for a message of the stream whose `T` is `error`. */
export function streamError({ code, msg }: Fields): MillraceError {
  const [ours, advice] = STREAM_ERRORS[Number(code)] ?? ['UNAVAILABLE', ''];
  const said = JSON.stringify(String(msg).slice(0, 200));
  return new MillraceError(ours, `Alpaca's stream answered with error ${Number(code)}, ${said}. ${advice}`.trim());
}

export function diagnose({ status, headers, text }: FailedReply): Diagnosis | undefined {
  if (status === 429) {
    const untilReset = Number(headers.get('x-ratelimit-reset') ?? Infinity) - Date.now() / 1000;
    const seconds = untilReset < 60 ? Math.max(1, Math.ceil(untilReset)) : 60;
    return { advice: "The account is over Alpaca's rate limit.", retryAfter: `${seconds}s` };
  }
  if (status === 403 && /subscription/i.test(text)) return { advice: USE_IEX };
  return status === 401 || status === 403 ? { advice: SET_KEYS } : undefined;
}
