import { crc32c } from '@node-rs/crc32';

/** Reads the variable-length numbers and strings of LevelDB's files. Reading past the end throws. */
export class Cursor {
  private at = 0;

  constructor(private readonly bytes: Buffer) {}

  get isAtEnd(): boolean {
    return this.at >= this.bytes.length;
  }

  number(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.bytes.readUInt8(this.at++);
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** Without a length, skips a string that begins with its own. */
  skip(length = this.number()): void {
    this.at += length;
  }
}

/** LevelDB stores a CRC-32C rotated and offset. */
export function checksumOf(bytes: Buffer): number {
  const crc = crc32c(bytes);
  return (((crc >>> 15) | (crc << 17)) + 0xa282ead8) >>> 0;
}
