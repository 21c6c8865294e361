import { keyId } from '../plan/key-id.js';
import type { Edge, OperatorStep } from '../plan/step.js';
import { isNothing, keyed } from './keyed.js';
import type { Callback } from './stateless.js';

/**
 * Passes the first record of each identity, and drops the others until event time is more than `within` past the time
 * at which it was seen. A row is that record's time.
 */
export function dedupeStep(name: string, input: Edge, within: number, by?: Callback<unknown>): OperatorStep<number> {
  return {
    role: 'operator',
    kind: 'dedupe',
    name,
    inputs: [input],
    state: { settings: { identity: by ? 'key and more' : 'key' }, view: (time) => [{ value: 'seen', time }] },
    create(context) {
      const { store, time } = context;
      const emit = context.output();
      const receive = keyed(context, (id, message) => {
        const identity = by ? by(message.value, message) : id;
        if (isNothing(identity)) return emit(message);
        const entry = store.rows.entry(by ? keyId([message.key, identity]) : id);
        if (entry.value !== undefined) return;
        entry.value = message.time;
        store.wakeAt(entry, Math.max(time.clock, message.time + input.delay) + within + 1);
        emit(message);
      });
      return { receive: [receive], onTimer: (id) => store.rows.delete(id) };
    },
  };
}
