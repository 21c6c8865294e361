/** What `toString` calls after sorting out its arguments, which takes as long as the work itself. */
interface Utf8Buffer {
  utf8Slice(start: number, end: number): string;
}

export function readText(bytes: Buffer, start: number, length: number): string {
  return (bytes as unknown as Utf8Buffer).utf8Slice(start, start + length);
}

const RECENT_SLOTS = 16_384;
const MAX_RECENT_LENGTH = 40;
const recent = new Array<string>(RECENT_SLOTS).fill('');

/**
 * As `readText`, for short texts that come again and again, such as keys. Finding the string from last time saves
 * making a new one, and saves each map that it is looked up in from hashing it.
 */
export function readRecurringText(bytes: Buffer, start: number, length: number): string {
  if (length > MAX_RECENT_LENGTH) return readText(bytes, start, length);
  let hash = 0;
  for (let i = 0; i < length; i++) hash = (Math.imul(hash, 31) + bytes[start + i]!) | 0;
  const slot = Math.imul(hash, 0x9e3779b1) >>> 18;
  const known = recent[slot]!;
  if (isAsciiAt(known, bytes, start, length)) return known;
  recent[slot] = readText(bytes, start, length);
  return recent[slot];
}

/** Whether the bytes spell `text`, and are all ASCII. */
export function isAsciiAt(text: string, bytes: Buffer, start: number, length: number): boolean {
  if (text.length !== length) return false;
  for (let i = 0; i < length; i++) {
    const byte = bytes[start + i]!;
    if (byte > 127 || byte !== text.charCodeAt(i)) return false;
  }
  return true;
}
