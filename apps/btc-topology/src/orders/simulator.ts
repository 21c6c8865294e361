import { rounded, simulator } from '../common/simulator.js';
import type { OrderFrame } from '../feeds/bitstamp-order.js';

interface Order {
  readonly id: number;
  readonly order_type: number;
  amount: number;
  readonly price: number;
}

interface Book {
  mid: number;
  lastId: number;
  readonly open: Order[];
}

const DEPTH = 40;

/** A small order book for each channel: orders are placed around a wandering price, partly filled and withdrawn. */
export function simulatedOrders(channels: readonly string[], seed: number) {
  return simulator<OrderFrame, Record<string, Book>>({
    seed,
    step: '100ms',
    history: '10m',
    init: () => ({}),
    next: (time, books, random) =>
      channels.map((channel) => {
        books[channel] ??= { mid: 100_000, lastId: 0, open: [] };
        const book = books[channel];
        book.mid *= Math.exp(2e-5 * random.normal());
        const at = Math.floor(random.between(0, 2 * DEPTH));
        let order = book.open[at];
        let event = 'order_created';
        if (order === undefined) {
          const sells = random.fraction() < 0.5;
          const price = Math.round(book.mid + (sells ? 1 : -1) * Math.abs(40 * random.normal()));
          const amount = rounded(0.1 * Math.exp(random.normal()), 8);
          order = { id: ++book.lastId, order_type: sells ? 1 : 0, amount, price };
          book.open.push(order);
        } else if (random.fraction() < 0.1) {
          event = 'order_changed';
          order.amount = rounded(order.amount * random.fraction(), 8);
        } else {
          event = 'order_deleted';
          book.open.splice(at, 1);
        }
        const data = { ...order, datetime: String(Math.floor(time / 1000)), microtimestamp: `${time}000` };
        return { key: channel, time, value: { data, channel, event } };
      }),
  });
}
