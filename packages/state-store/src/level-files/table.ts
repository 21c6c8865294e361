import { Cursor, checksumOf } from './cursor.js';

const FOOTER_BYTES = 48;
const MAGIC = 0xdb4775248b80fb57n;
/** After each block: whether it is compressed, and its checksum. */
const TRAILER_BYTES = 5;

/** Throws unless every block of a table has its checksum. They lie end to end: data, filter, meta-index and index. */
export async function checkTable(file: Buffer): Promise<void> {
  if (file.readBigUInt64LE(file.length - 8) !== MAGIC) throw new Error('has no footer');
  const check = (start: number, size: number): number => {
    if (checksumOf(file.subarray(start, start + size + 1)) === file.readUInt32LE(start + size + 1)) {
      return start + size + TRAILER_BYTES;
    }
    throw new Error(`has a wrong checksum at byte ${start}`);
  };
  const footer = new Cursor(file.subarray(-FOOTER_BYTES));
  const metaStart = footer.number();
  check(metaStart, footer.number());
  const [indexStart, indexSize] = [footer.number(), footer.number()];
  check(indexStart, indexSize);

  const stored = file.subarray(indexStart, indexStart + indexSize);
  const index = file[indexStart + indexSize] ? ((await import('snappy')).uncompressSync(stored) as Buffer) : stored;
  const entries = new Cursor(index.subarray(0, -4 * (index.readUInt32LE(index.length - 4) + 1)));
  let dataEnd = 0;
  while (!entries.isAtEnd) {
    const [, keyLength] = [entries.number(), entries.number(), entries.number()];
    entries.skip(keyLength);
    dataEnd = check(entries.number(), entries.number());
  }
  if (dataEnd < metaStart) check(dataEnd, metaStart - dataEnd - TRAILER_BYTES);
}
