import { createMessage } from '../../plan/message.js';
import type { TableRow } from '../../plan/operator.js';
import type { Edge, OperatorStep } from '../../plan/step.js';
import { editRow, keyed } from '../keyed.js';
import { viewTableRow } from '../table.js';
import { combineRows, type JoinSpec } from './join.js';

/**
 * The result, and the sides that it was made from. Reading the two tables instead would give a change the wrong
 * `previous` when one record changes both.
 */
type Row = [result: TableRow, left: TableRow | null, right: TableRow | null];

/** Joins the rows of two tables that have the same key. A result's time is the later of theirs. */
export function tableTableJoinStep(spec: JoinSpec, right: Edge): OperatorStep<Row> {
  return {
    role: 'operator',
    kind: 'join',
    name: spec.name,
    inputs: [spec.left, right],
    state: { settings: { with: 'table, by key', type: spec.type }, view: ([result]) => viewTableRow(result) },
    create(context) {
      const { rows } = context.store;
      const emit = context.output();
      const create = (): Row => [[null, 0], null, null];
      const receiveOn = (side: 1 | 2) =>
        keyed(context, (id, change) => {
          const row = editRow(context, id, create).value;
          const [previous] = row[0];
          row[side] = change.value === null ? null : [change.value, change.time];
          const time = Math.max(change.time, row[1]?.[1] ?? 0, row[2]?.[1] ?? 0);
          const result = combineRows(spec, change.key, row[1]?.[0] ?? null, row[2]?.[0] ?? null);
          row[0] = [result, time];
          if (row[1] === null && row[2] === null) rows.delete(id);
          if (result === null && previous === null) return;
          emit(createMessage(change.key, result, time, undefined, change.headers, change.origin, previous));
        });
      return { receive: [receiveOn(1), receiveOn(2)], lookup: (id) => rows.get(id)?.[0] };
    },
  };
}
