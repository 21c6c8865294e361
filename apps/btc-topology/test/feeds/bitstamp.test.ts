import { describe, expect, test } from '@jest/globals';
import { reading } from '../../../../test/support/connectors.js';
import { localService, send } from '../../../../test/support/local-service.js';
import { bitstampOrders } from '../../src/feeds/bitstamp.js';
import { recordedLines, recordedTest } from '../support/recordings.js';

const channel = 'live_orders_btcusd';
const order = (n: number) => ({
  data: { id: 7, order_type: 0, datetime: '1700000000', microtimestamp: `170000000000${n}000`, amount: n, price: 100 },
  channel,
  event: 'order_changed',
  event_id: `e${n}`,
  pre_event_id: `e${n - 1}`,
});

/** Sends a connection's frames once it has subscribed. */
async function exchange(...connections: unknown[][]) {
  const received: unknown[] = [];
  const { socketUrl } = await localService({
    socket: (socket, { number }) =>
      socket.on('message', (data) => {
        received.push(JSON.parse(String(data)));
        send(socket, { event: 'bts:subscription_succeeded', channel, data: {} }, ...(connections[number] ?? []));
      }),
  });
  return { received, feed: bitstampOrders({ channels: [channel], url: socketUrl }) };
}

describe('bitstampOrders', () => {
  test('subscribes again when asked to reconnect, repeats nothing and reports what it missed', async () => {
    const { feed, received } = await exchange(
      [
        order(1),
        { event: 'bts:heartbeat', channel: '', data: { status: 'success' } },
        order(2),
        { event: 'bts:request_reconnect', channel: '', data: '' },
      ],
      [order(2), order(3), { event: 'bts:error', channel: '', data: { code: null, message: 'Internal error' } }],
      [{ event: 'order_created', channel, data: {} }, order(6)],
    );
    const read = reading(feed);
    expect(await read.take(4)).toEqual([1, 2, 3, 6].map(order));
    expect(read.keys).toEqual(Array(4).fill(channel));
    expect(received).toEqual(Array(3).fill({ event: 'bts:subscribe', data: { channel } }));
    expect(read.warnings).toEqual([expect.stringContaining('were missed')]);
    expect(read.rejected).toHaveLength(1);
  });

  test('stops on a refused subscription', async () => {
    const { feed } = await exchange([
      { event: 'bts:error', channel: '', data: { code: null, message: 'Bad subscription string.' } },
    ]);
    await expect(reading(feed).take()).rejects.toMatchObject({
      code: 'INVALID_OPTION',
      message: expect.stringContaining('Check the channel'),
    });
  });

  recordedTest('passes recorded frames on unchanged', async () => {
    const recorded = recordedLines('orders/wire-messages.jsonl').map((line) => JSON.parse(line));
    const { feed } = await exchange(recorded);
    expect(await reading(feed).take(5)).toEqual(recorded.slice(1));
  });
});
