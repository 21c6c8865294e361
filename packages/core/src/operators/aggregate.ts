import type { Aggregator } from '../aggregators/aggregator.js';
import { createMessage } from '../plan/message.js';
import type { Edge, OperatorStep } from '../plan/step.js';
import { editRow, isNothing, keyed } from './keyed.js';
import { expireRows, ttlSetting } from './table.js';

type Row = [accumulator: unknown, time: number];

/** A running aggregate for each key, as a table. A row's time is the greatest that went into it. */
export function aggregateStep(
  name: string,
  input: Edge,
  aggregator: Aggregator<unknown, unknown>,
  ttl?: number,
): OperatorStep<Row> {
  return {
    role: 'operator',
    kind: 'aggregate',
    name,
    inputs: [input],
    state: {
      settings: { fields: aggregator.name, ...ttlSetting(ttl) },
      anyOrder: aggregator.anyOrder && ttl === undefined,
      view: ([accumulator, time]) => [{ value: aggregator.result(accumulator), time }],
    },
    create(context) {
      const emit = context.output();
      const isFollowed = context.isUsed();
      const create = (): Row => [aggregator.init(), -1];
      const receive = keyed(context, (id, message) => {
        if (isNothing(message.value)) return void context.counts.skipped++;
        const entry = editRow(context, id, create);
        const row = entry.value;
        const previous = isFollowed && row[1] >= 0 ? aggregator.result(row[0]) : null;
        row[0] = aggregator.add(row[0], message.value, message);
        row[1] = Math.max(row[1], message.time);
        if (ttl !== undefined) context.store.wakeAt(entry, row[1] + ttl + input.delay);
        if (!isFollowed) return;
        const { key, headers, origin } = message;
        emit(createMessage(key, aggregator.result(row[0]), row[1], undefined, headers, origin, previous));
      });
      return {
        receive: [receive],
        onTimer: ttl === undefined ? undefined : expireRows(context, input, () => ttl, aggregator.result),
        lookup(id) {
          const row = context.store.rows.get(id);
          return row && [aggregator.result(row[0]), row[1]];
        },
      };
    },
  };
}
