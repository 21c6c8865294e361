import { checksumOf } from './cursor.js';

const BLOCK_BYTES = 32_768;
const HEADER_BYTES = 7;
const [WHOLE, FIRST_PART, LAST_PART] = [1, 2, 4];

/**
 * The records of a write-ahead log or a manifest. At a bad one LevelDB goes on with the next block. If it would find
 * nothing whole there, only the end is lost, as in any crash. Otherwise there is a hole, and this throws.
 */
export function* recordsOf(file: Buffer): Generator<Buffer> {
  let parts: Buffer[] | undefined;
  let badAt: number | undefined;
  for (let start = 0; start < file.length; start += BLOCK_BYTES) {
    const block = file.subarray(start, start + BLOCK_BYTES);
    for (let at = 0; at + HEADER_BYTES <= block.length; ) {
      const [end, type] = [at + HEADER_BYTES + block.readUInt16LE(at + 4), block[at + 6]];
      if (end > block.length || checksumOf(block.subarray(at + 6, end)) !== block.readUInt32LE(at)) {
        badAt ??= start + at;
        parts = undefined;
        break;
      }
      if (type === WHOLE || type === FIRST_PART) parts = [];
      parts?.push(block.subarray(at + HEADER_BYTES, end));
      if (parts !== undefined && (type === WHOLE || type === LAST_PART)) {
        if (badAt !== undefined) throw new Error(`has a wrong checksum at byte ${badAt}`);
        yield Buffer.concat(parts);
        parts = undefined;
      }
      at = end;
    }
  }
}
