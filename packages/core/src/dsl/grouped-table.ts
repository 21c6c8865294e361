import { combineFields, type Results, type RetractableFields } from '../aggregators/aggregator.js';
import { groupByStep, regroupStep } from '../operators/regroup.js';
import type { RowCallback } from '../operators/table-map.js';
import { checkName } from '../topic.js';
import type { Flow } from './flow.js';
import type { Table } from './table.js';

/** A table's rows under new keys. */
export interface GroupedTable<K, V> {
  /** Aggregates the rows that each group has now: a change takes the row's old value out. An empty group is deleted. */
  aggregate<F extends RetractableFields<V>>(name: string, options: { readonly fields: F }): Table<K, Results<F>>;
}

export function addRegroup(
  table: Flow,
  name: string,
  select: RowCallback<unknown>,
  fields: RetractableFields<never>,
): Flow {
  checkName(name, 'step name');
  const aggregator = combineFields(fields);
  const unfit = Object.keys(fields).find((field) => fields[field]!.remove === undefined);
  if (unfit !== undefined) {
    const problem = `regroups a table in step "${name}", but its field "${unfit}" cannot take a value back`;
    throw table.graph.invalid(
      `${problem}. Use count, sum, mean, variance, stddev, quantile, or an aggregator with remove`,
    );
  }
  const grouped = table.into(groupByStep(table.edge, select, aggregator));
  return grouped.into(regroupStep(name, grouped.edge, aggregator));
}
