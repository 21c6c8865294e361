import { epochIn, type Fields, fieldsOf, numberIn, textIn } from './fields.js';

/** A value of the `btc-orders` topic: Bitstamp's frame, with whatever else it carries. */
export interface OrderFrame {
  data: Fields & { microtimestamp: string; amount: number; price: number };
  channel: string;
  event: string;
}

/** The order event in a frame, bare or as JSON text inside `{"value": …}`, or `undefined` for a control frame. */
export function orderOfFrame(frame: unknown): OrderFrame | undefined {
  let fields = fieldsOf(frame, 'The frame');
  if (typeof fields.value === 'string') fields = fieldsOf(JSON.parse(fields.value), 'The field "value"');
  const event = textIn(fields, 'event');
  if (event.startsWith('bts:')) return undefined;
  const order = fieldsOf(fields.data, 'The field "data"');
  epochIn(order, 'microtimestamp');
  const data = {
    ...order,
    microtimestamp: String(order.microtimestamp),
    amount: numberIn(order, 'amount'),
    price: numberIn(order, 'price'),
  };
  return { ...fields, data, channel: textIn(fields, 'channel'), event };
}

/** When an order event happened, in epoch milliseconds. */
export function timeOfOrder(frame: OrderFrame): number {
  return epochIn(frame.data, 'microtimestamp');
}
