import { afterEach } from '@jest/globals';
import { kafka } from '@millrace/connectors/kafka';
import { silentLogger } from '@millrace/core/internal';
import { joinGroup, NOTHING, unique } from '../../../core/test/log/contract-tools.js';

export * from '../../../core/test/log/contract-tools.js';

/** Gives a function that opens logs, which are closed after each test. */
export function useLogs(defaults) {
  const opened = [];
  afterEach(() => Promise.all(opened.splice(0).map((log) => log.close())));
  return async (options = {}, context = {}) => {
    const log = await kafka({ ...defaults(), ...options }).open({ logger: silentLogger, ...context });
    opened.push(log);
    return log;
  };
}

export async function newTopic(log, partitions = 1, kind = 'data') {
  const name = unique('topic');
  await log.ensureTopics([{ name, partitions, kind, internal: kind !== 'data' }]);
  return name;
}

/** The only member of a new group. `commit` writes, and moves its position to `offset`. */
export async function loneMember(log, topic, options = {}) {
  const group = unique('group');
  const member = await joinGroup(log, { group, topic, partitions: 1, id: 'a', ...options });
  await member.rejoin(NOTHING);
  const commit = (offset, ...writes) =>
    member.commit({ writes, positions: [{ topic, partition: 0, offset, metadata: '' }] });
  const position = async () => (await log.positions(group, [{ topic, partition: 0 }]))[0]?.offset;
  return { group, member, commit, position };
}

/** Numbers below `limit`, the same for each seed. */
export function randomFrom(seed) {
  let state = seed;
  return (limit) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * limit);
  };
}

export const range = (length) => Array.from({ length }, (_, i) => i);
