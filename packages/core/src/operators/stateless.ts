import { type Emit, type Message, withKey, withValue } from '../plan/message.js';
import type { Edge, OperatorStep } from '../plan/step.js';

/** A user's function of a record. */
export type Callback<R> = (value: unknown, record: Message) => R;

/** A step that treats each record by itself. */
export function statelessStep(kind: string, inputs: readonly Edge[], compose: (emit: Emit) => Emit): OperatorStep {
  return {
    role: 'operator',
    kind,
    inputs,
    create: (context) => ({ receive: inputs.map(() => compose(context.output())) }),
  };
}

export function mapStep(input: Edge, transform: Callback<unknown>): OperatorStep {
  return statelessStep('map', [input], (emit) => (message) => {
    const value = transform(message.value, message);
    if (value instanceof Promise) {
      value.catch(() => {});
      throw new Error('map() is synchronous and got a promise: use mapAsync()');
    }
    emit(withValue(message, value));
  });
}

export function filterStep(input: Edge, keep: Callback<unknown>): OperatorStep {
  return statelessStep('filter', [input], (emit) => (message) => {
    if (keep(message.value, message)) emit(message);
  });
}

export function flatMapStep(input: Edge, expand: Callback<Iterable<unknown>>): OperatorStep {
  return statelessStep('flatMap', [input], (emit) => (message) => {
    for (const value of expand(message.value, message)) emit(withValue(message, value));
  });
}

export function keyByStep(input: Edge, select: Callback<unknown>): OperatorStep {
  const step = statelessStep('keyBy', [input], (emit) => (message) => {
    emit(withKey(message, select(message.value, message) ?? null));
  });
  return { ...step, rekeys: true };
}

export function mergeStep(inputs: readonly Edge[]): OperatorStep {
  return statelessStep('merge', inputs, (emit) => emit);
}
