import type { Sink } from '../connect/sink.js';
import type { AnyTopic } from '../plan/step.js';
import type { Flow } from './flow.js';

/** A topic that takes keys of type `K` and values of type `V`. */
export interface TopicFor<K, V> {
  readonly name: string;
  readonly key: { readonly encode: (key: K) => unknown };
  readonly value: { readonly encode: (value: V) => unknown };
}

export function addSink(flow: Flow, target: TopicFor<never, never> | string, sink?: Sink<never, never>): void {
  const inputs = [flow.edge];
  if (typeof target !== 'string' && target?.value === undefined) {
    throw flow.graph.invalid('sinks to something that is not a topic. Give a topic(), or a name and a connector');
  }
  if (typeof target !== 'string') flow.into({ role: 'sink', kind: 'sink', inputs, topic: target as AnyTopic });
  else if (sink !== undefined) flow.into({ role: 'connector', kind: 'sink', name: target, inputs, sink });
  else throw flow.graph.invalid(`sinks to the text "${target}". Give a topic(), or a name and a connector`);
}
