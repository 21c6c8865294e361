import { withValue } from '../plan/message.js';
import type { TableRow } from '../plan/operator.js';
import type { Edge, OperatorStep, StateView } from '../plan/step.js';
import { keyed } from './keyed.js';

export const viewTableRow = ([value, time]: TableRow): StateView[] => [{ value, time }];

/** Keeps the last value of each key, in the order of arrival. `null` deletes. */
export function tableStep(name: string, input: Edge): OperatorStep<TableRow> {
  return {
    role: 'operator',
    kind: 'table',
    name,
    inputs: [input],
    state: { settings: {}, view: viewTableRow },
    create(context) {
      const { rows } = context.store;
      const emit = context.output();
      const isFollowed = context.isUsed();
      const receive = keyed(context, (id, message) => {
        const value = message.value ?? null;
        const previous = rows.get(id)?.[0] ?? null;
        if (value === null) rows.delete(id);
        else rows.set(id, [value, message.time]);
        if (isFollowed) emit(withValue(message, value, previous));
      });
      return { receive: [receive], lookup: (id) => rows.get(id) };
    },
  };
}
