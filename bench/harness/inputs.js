// The input topics. A tick follows from its number alone, so a topic can be topped up and any result recomputed.
import { avro } from '@millrace/connectors/avro';
import { BatchWriter, partitionOf } from '@millrace/core/internal';
import { TICK_SCHEMA } from '../topologies/tick-schema.js';

export const FIRST_TIME = Date.UTC(2025, 0, 1);
const CHUNK = 40_000;
/** A prime: stepping by it visits every key once a round, and not in the order in which stores keep them. */
const STRIDE = 7919;

export const TICKS = { topic: 'ticks', keys: 1000, partitions: 4 };

export const centsAt = (time) => 9_000_000 + ((Math.imul(time | 0, 0x9e3779b1) >>> 8) % 1_000_000);
export const symbolAt = (time, keys) => `SYM${((time - FIRST_TIME) * STRIDE) % keys}`;
export const nameOf = (symbol) => `The coin ${symbol}`;

export function jsonTick(symbol, time) {
  return `{"symbol":"${symbol}","price":${centsAt(time) / 100},"timestamp":${time}}`;
}

const avroSerde = avro(TICK_SCHEMA);
const avroTick = (symbol, timestamp) => avroSerde.encode({ symbol, price: centsAt(timestamp) / 100, timestamp });

export function partitionsOf({ topic, partitions }) {
  return Array.from({ length: partitions }, (_, partition) => ({ topic, partition }));
}

export async function sizeOf(log, input) {
  return (await log.offsets(partitionsOf(input))).reduce((sum, { end }) => sum + end, 0);
}

/** Calls `fill` with an `add(key, value, time)`, and returns the writes for what it added. */
export function writesOf(input, fill) {
  const writers = partitionsOf(input).map(() => new BatchWriter());
  fill((key, value, time) => writers[partitionOf(key, input.partitions)].append(key, value, time));
  const writes = partitionsOf(input).map((each) => ({ ...each, batches: writers[each.partition].take() }));
  return writes.filter(({ batches }) => batches.length > 0);
}

/** Makes a topic hold at least `records` ticks, one millisecond apart, and returns how many it holds. */
export async function preload(log, input, records) {
  await log.ensureTopics([{ name: input.topic, partitions: input.partitions, kind: 'data' }]);
  const encode = input.avro ? avroTick : jsonTick;
  const held = await sizeOf(log, input);
  if (held < records) console.error(`Loading ${records - held} ticks into "${input.topic}"`);
  for (let from = held; from < records; from += CHUNK) {
    const writes = writesOf(input, (add) => {
      for (let time = FIRST_TIME + from; time < FIRST_TIME + Math.min(from + CHUNK, records); time++) {
        const symbol = symbolAt(time, input.keys);
        add(symbol, encode(symbol, time), time);
      }
    });
    await log.append(writes);
  }
  return Math.max(held, records);
}

/** The table of the `join` workload, stamped before the first tick. */
export async function preloadSymbols(log) {
  const input = { ...TICKS, topic: 'symbols' };
  await log.ensureTopics([{ name: input.topic, partitions: input.partitions, kind: 'compacted' }]);
  if ((await sizeOf(log, input)) > 0) return;
  const symbols = Array.from({ length: input.keys }, (_, index) => symbolAt(FIRST_TIME + index, input.keys));
  await log.append(
    writesOf(input, (add) => {
      for (const symbol of symbols) add(symbol, JSON.stringify({ name: nameOf(symbol) }), FIRST_TIME - 1);
    }),
  );
}
