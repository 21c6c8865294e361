import type { Source } from '../connect/source.js';
import { tableStep } from '../operators/table.js';
import { describeLayout, type TopologyDescription } from '../plan/describe.js';
import { Layout } from '../plan/layout.js';
import { type AnyTopic, MAIN, type Plan, type SourceStep } from '../plan/step.js';
import { type StoresOf, storeNamesIn } from '../query/stores.js';
import { checkName, type Topic } from '../topic.js';
import { Flow, Graph } from './flow.js';
import { Stream } from './stream.js';
import { Table } from './table.js';

/** What a topology does, as an immutable value without any connection. It can be described, tested and run many times. */
export interface Topology<Stores = unknown> {
  /** Only for the type checker: never set. */
  readonly '~stores'?: Stores;
  readonly name: string;
  /** Its steps as they run on topics of several partitions. With one partition throughout, repartitions fall away. */
  describe(): TopologyDescription;
  /** @internal */
  readonly plan: Plan;
  /** @internal */
  readonly storeNames: Readonly<Record<string, string>>;
}

/** Options of a topology. */
export interface TopologyOptions {
  /** Stateful steps and repartitions that an earlier version had. Naming one here lets its state be deleted. */
  readonly retired?: readonly string[];
}

/** Options of a table that is read from a topic. */
export interface TableOptions {
  /** For reference data: reads the topic to its end before anything is joined with it, whatever its records' times. */
  readonly loadFirst?: boolean;
}

/** Where the streams and tables of a topology begin. */
export class TopologyBuilder {
  /** @internal */
  readonly graph: Graph;

  /** @internal */
  constructor(graph: Graph) {
    this.graph = graph;
  }

  /** The records of a topic. Those written without a key have the key `null`. */
  source<K, V>(topic: Topic<K, V>): Stream<K | null, V> {
    return new Stream(this.read(topic, false));
  }

  /** The last value of each key of a topic. A tombstone deletes. */
  table<K, V>(name: string, topic: Topic<K, V>, options: TableOptions = {}): Table<K, NonNullable<V>> {
    const changes = this.read(topic, options.loadFirst ?? false).with({ port: 'changes' });
    return new Table(changes.into(tableStep(name, changes.edge)));
  }

  /** Runs a source connector, on one instance of the app, and writes what it brings to a topic. */
  ingest<K, V, Position>(name: string, source: Source<NoInfer<V>, NoInfer<K>, Position>, topic: Topic<K, V>): void {
    this.graph.add({ role: 'ingest', kind: 'ingest', name, inputs: [], source, topic });
  }

  // A group has one position in a topic, so all who read the topic share one step.
  private read(topic: AnyTopic, loadFirst: boolean): Flow {
    const { graph } = this;
    const step = graph.find((each) => each.role === 'source' && each.topic.name === topic.name) as
      | SourceStep
      | undefined;
    if (step === undefined)
      return graph.add({ role: 'source', kind: 'source', name: topic.name, inputs: [], topic, loadFirst });
    if (step.topic !== topic || step.loadFirst !== loadFirst) {
      throw graph.invalid(`reads "${topic.name}" in two ways. Share one topic() value, and the same loadFirst`);
    }
    return new Flow(graph, { step, port: MAIN, delay: 0, updates: false });
  }
}

/**
 * Builds a topology. Its name is the default app id. Mistakes in it are reported here, before anything runs.
 * If `build` returns an object of tables and windowed aggregates, the running app has them as `stores` to query.
 */
export function topology<Returned>(
  name: string,
  build: (t: TopologyBuilder) => Returned,
  options: TopologyOptions = {},
): Topology<StoresOf<Returned>> {
  checkName(name, 'topology name');
  const graph = new Graph(name);
  const storeNames = storeNamesIn(build(new TopologyBuilder(graph)));
  const plan: Plan = Object.freeze({ name, steps: graph.finish(), retired: options.retired ?? [] });
  const layout = new Layout(plan, name, () => 2);
  return Object.freeze({ name, plan, storeNames, describe: () => describeLayout(layout) });
}
