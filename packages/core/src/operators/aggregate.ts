import type { Aggregator } from '../aggregators/aggregator.js';
import { createMessage } from '../plan/message.js';
import type { Edge, OperatorStep } from '../plan/step.js';
import { editRow, keyed } from './keyed.js';

type Row = [accumulator: unknown, time: number];

/** A running aggregate for each key, as a table. A row's time is the greatest that went into it. */
export function aggregateStep(name: string, input: Edge, aggregator: Aggregator<unknown, unknown>): OperatorStep<Row> {
  return {
    role: 'operator',
    kind: 'aggregate',
    name,
    inputs: [input],
    state: {
      settings: { fields: aggregator.name },
      anyOrder: aggregator.anyOrder,
      view: ([accumulator, time]) => [{ value: aggregator.result(accumulator), time }],
    },
    create(context) {
      const emit = context.output();
      const isFollowed = context.isUsed();
      const create = (): Row => [aggregator.init(), -1];
      const receive = keyed(context, (id, message) => {
        if (message.value === null) return void context.counts.skipped++;
        const row = editRow(context, id, create).value;
        const previous = isFollowed && row[1] >= 0 ? aggregator.result(row[0]) : null;
        row[0] = aggregator.add(row[0], message.value, message);
        row[1] = Math.max(row[1], message.time);
        if (!isFollowed) return;
        const { key, headers, origin } = message;
        emit(createMessage(key, aggregator.result(row[0]), row[1], undefined, headers, origin, previous));
      });
      return {
        receive: [receive],
        lookup(id) {
          const row = context.store.rows.get(id);
          return row && [aggregator.result(row[0]), row[1]];
        },
      };
    },
  };
}
