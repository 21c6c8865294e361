import { type Node, placeSteps } from './placement.js';
import { type Plan, stateOf } from './step.js';

/** Nodes that run together, as one task for each partition number. */
export interface Stage {
  readonly id: string;
  readonly partitions: number;
  /** Each comes after its inputs. */
  readonly nodes: readonly Node[];
  /** The nodes that read topics, in the order in which records with equal clocks are taken. */
  readonly inputs: readonly Node[];
  /** Nothing in it depends on the order of records from different partitions. */
  readonly anyOrder: boolean;
}

/** A plan cut into stages for given partition counts, with the names of its internal topics. */
export class Layout {
  readonly nodes: readonly Node[];
  /** Global tables belong to none: every thread follows them. */
  readonly stages: readonly Stage[];

  constructor(
    readonly plan: Plan,
    readonly appId: string,
    partitionsOf: (topic: string) => number,
  ) {
    this.nodes = placeSteps(plan.steps, partitionsOf);
    const groups = new Set(this.nodes.filter((node) => node.step.role !== 'global').map((node) => node.group));
    this.stages = [...groups].map((group) => toStage(this.nodes.filter((node) => group.has(node))));
  }

  /** The nodes that have a store. A node's id is its store's name. */
  get stores(): Node[] {
    return this.nodes.filter((node) => stateOf(node.step));
  }

  /** The reading side of each repartition. */
  get repartitions(): Node[] {
    return this.nodes.filter((node) => node.writer);
  }

  /** The topic that a node reads or writes. */
  topicOf({ step }: Node): string | undefined {
    if (step.role === 'repartition') return repartitionTopic(this.appId, step.name);
    return 'topic' in step ? step.topic.name : undefined;
  }

  stageOf(node: Node): Stage | undefined {
    return this.stages.find((stage) => stage.nodes.includes(node));
  }
}

export const changelogTopic = (appId: string, store: string): string => `${appId}-${store}-changelog`;
export const repartitionTopic = (appId: string, name: string): string => `${appId}-${name}-repartition`;
export const deadLetterTopic = (appId: string): string => `${appId}-dead-letters`;
export const manifestTopic = (appId: string): string => `${appId}-manifest`;
export const taskId = (stage: Stage, partition: number): string => `${stage.id}/${partition}`;

/** The nodes of its stage that a node's records come through, without itself. */
export function ancestorsOf(node: Node): Set<Node> {
  const found = new Set(node.inputs.map((input) => input.node));
  for (const ancestor of found) for (const input of ancestor.inputs) found.add(input.node);
  return found;
}

function toStage(nodes: Node[]): Stage {
  const tables = nodes.flatMap(({ step, inputs }) =>
    step.role === 'operator' ? (step.tables ?? []).map((at) => inputs[at]!.node) : [],
  );
  const feedsTable = (node: Node) => tables.some((table) => table === node || ancestorsOf(table).has(node));
  const inputs = nodes.filter(({ step, writer }) => step.role === 'source' || writer);
  return {
    id: nodes[0]!.id.replace(/:read$/, ':repartition'),
    partitions: Math.max(...nodes.map((node) => node.partitions)),
    nodes,
    inputs: inputs.toSorted((a, b) => Number(feedsTable(b)) - Number(feedsTable(a))),
    anyOrder: nodes.every(takesAnyOrder),
  };
}

function takesAnyOrder(node: Node): boolean {
  const { step } = node;
  if (step.role === 'repartition') return node.writer !== undefined;
  if (step.role !== 'operator' || !step.state) return true;
  const afterState = [...ancestorsOf(node)].some((ancestor) => stateOf(ancestor.step));
  return step.state.anyOrder === true && !afterState;
}
