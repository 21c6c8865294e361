import { MillraceError, type RejectedInput, type Source } from 'millrace';
import { fetchJson, type Socket, webSocketSource } from 'millrace/http';
import { namesOf, urlOf } from './addresses.js';
import { barOfMessage, isBarMessage, type TrendRecord } from './alpaca-bar.js';
import { diagnose, SET_KEYS, streamError } from './alpaca-errors.js';
import { type Arrival, batchOf, MINUTE, type Position, resumeTime } from './alpaca-position.js';
import { type Fields, fieldsOf, listOf } from './fields.js';
import { inTimeOrder } from './in-time-order.js';

export interface AlpacaOptions {
  readonly symbols: readonly string[];
  readonly key: string | undefined;
  readonly secret: string | undefined;
  /** The default, `iex`, is free. */
  readonly feed?: 'iex' | 'sip';
  /** Epoch milliseconds to backfill from on the first start. Later starts carry on where the last one stopped. */
  readonly since?: number;
  readonly streamUrl?: string;
  readonly restUrl?: string;
}

/** Every minute bar once, and again when it is revised. What the stream missed comes from the history. */
export function alpacaBars(options: AlpacaOptions): Source<TrendRecord, string, Position> {
  const {
    feed = 'iex',
    streamUrl = 'wss://stream.data.alpaca.markets',
    restUrl = 'https://data.alpaca.markets',
  } = options;
  const [key, secret] = [options.key?.trim(), options.secret?.trim()];
  if (!key || !secret) {
    throw new MillraceError('INVALID_OPTION', `The Alpaca feed needs keys. ${SET_KEYS} Or use --source simulate.`);
  }
  if (options.since !== undefined && options.since > Date.now()) {
    throw new MillraceError('INVALID_OPTION', '--since is in the future. Give a time that has passed.');
  }
  const symbols = namesOf(options.symbols, 'stock symbol', 'upper');
  const headers = { 'APCA-API-KEY-ID': key, 'APCA-API-SECRET-KEY': secret };

  // One symbol to a request, because a reply for several is ordered by symbol before time.
  function historyOf(symbol: string, from: number, rejected: RejectedInput[], signal: AbortSignal) {
    let [start, next, token] = [from, from, ''];
    return async () => {
      if (!token) start = next;
      const query = { symbols: symbol, timeframe: '1Min', start: new Date(start).toISOString(), limit: '10000', feed };
      const url = urlOf(restUrl, '/v2/stocks/bars', token ? { ...query, page_token: token } : query);
      const reply = fieldsOf(await fetchJson({ url, headers, diagnose }, signal), "Alpaca's reply");
      const rows = listOf((reply.bars as Fields | null | undefined)?.[symbol] ?? [], "Alpaca's list of bars");
      const items = readEach(rows, rejected, (row) => barOfMessage(fieldsOf(row, 'The bar'), symbol));
      token = typeof reply.next_page_token === 'string' ? reply.next_page_token : '';
      next = (items.at(-1)?.time ?? next - MINUTE) + MINUTE;
      return { items, more: token !== '' };
    };
  }

  return webSocketSource({
    url: urlOf(streamUrl, `/v2/${feed}`),
    diagnose,
    async open(socket) {
      await waitFor(socket, ({ msg }) => msg === 'connected');
      socket.send({ action: 'auth', key, secret });
      await waitFor(socket, ({ msg }) => msg === 'authenticated');
      socket.send({ action: 'subscribe', bars: symbols, updatedBars: symbols });
      await waitFor(socket, ({ T }) => T === 'subscription');
    },
    async *catchUp(context) {
      if (!context.position) {
        const start = options.since ?? Math.floor(Date.now() / MINUTE) * MINUTE;
        yield { records: [], position: { start, recent: {} } };
        if (options.since === undefined) return;
      }
      if (options.since !== undefined && options.since < context.position!.start) {
        context.logger.warn({}, '--since has no effect once the feed has run. To backfill, use a new --app-id.');
      }
      const from = resumeTime(context.position!);
      const rejected: RejectedInput[] = [];
      for await (const bars of inTimeOrder(
        symbols.map((symbol) => historyOf(symbol, from, rejected, context.signal)),
      )) {
        yield batchOf(bars, context.position!, Date.now());
      }
      if (rejected.length > 0) yield { records: [], rejected };
    },
    parse(frame, { position, time }) {
      const rejected: RejectedInput[] = [];
      const bars = readEach(messagesOf(frame).filter(isBarMessage), rejected, arrivalOf);
      return { ...batchOf(bars, position!, time), rejected };
    },
  });
}

/** The messages in a frame. An error comes in a frame of its own. */
function messagesOf(frame: unknown): Fields[] {
  const messages = listOf(frame, "Alpaca's frame").map((message) => fieldsOf(message, "Alpaca's message"));
  const error = messages.find(({ T }) => T === 'error');
  if (error) throw streamError(error);
  return messages;
}

async function waitFor(socket: Socket, isAnswer: (message: Fields) => boolean): Promise<void> {
  while (!messagesOf(await socket.receive()).some(isAnswer));
}

function arrivalOf(message: Fields): Arrival {
  return { ...barOfMessage(message), revised: message.T === 'u' };
}

/** Reads what it can, so that one bad bar does not take the others of its frame or page with it. */
function readEach<T>(inputs: readonly T[], rejected: RejectedInput[], read: (input: T) => Arrival): Arrival[] {
  return inputs.flatMap((input) => {
    try {
      return [read(input)];
    } catch (error) {
      rejected.push({ reason: (error as Error).message, text: JSON.stringify(input) });
      return [];
    }
  });
}
