import type { Payload } from './record-batch.js';

const SEED = 0x9747b28c;
const MIX = 0x5bd1e995;
const scratch = Buffer.allocUnsafeSlow(1024);

/** The partition that Kafka's Java producer gives a key: murmur2 of its bytes. */
export function partitionOf(key: Payload, partitions: number): number {
  if (partitions === 1) return 0;
  if (typeof key !== 'string') return murmur2(key, key.length) % partitions;
  if (key.length > scratch.length) return partitionOf(Buffer.from(key), partitions);
  for (let i = 0; i < key.length; i++) {
    const code = key.charCodeAt(i);
    if (code > 127) return partitionOf(Buffer.from(key), partitions);
    scratch[i] = code;
  }
  return murmur2(scratch, key.length) % partitions;
}

function murmur2(bytes: Uint8Array, length: number): number {
  let hash = SEED ^ length;
  let at = 0;
  for (; at + 4 <= length; at += 4) {
    const word = Math.imul(bytes[at]! | (bytes[at + 1]! << 8) | (bytes[at + 2]! << 16) | (bytes[at + 3]! << 24), MIX);
    hash = Math.imul(hash, MIX) ^ Math.imul(word ^ (word >>> 24), MIX);
  }
  if (at < length) {
    for (let i = at; i < length; i++) hash ^= bytes[i]! << (8 * (i - at));
    hash = Math.imul(hash, MIX);
  }
  hash = Math.imul(hash ^ (hash >>> 13), MIX);
  return (hash ^ (hash >>> 15)) & 0x7fffffff;
}
