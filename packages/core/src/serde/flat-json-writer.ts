import {
  BACKSLASH,
  CLOSE,
  COLON,
  COMMA,
  MINUS,
  OPEN,
  POINT,
  POWERS_OF_TEN,
  QUOTE,
  REST_AFTER_MISS,
  ZERO,
} from './flat-json.js';

/** Larger values gain nothing: `JSON.stringify` is slow to begin, not to go on. */
const MAX_BYTES = 512;
const MAX_DECIMALS = 4;
/** An integer splits into halves of this size, which small-integer arithmetic can handle. */
const HALF = 1e8;
// Inside `for…in`, the engine answers this one for free, which it does not for `Object.hasOwn`.
const { hasOwnProperty: isOwn } = Object.prototype;

// Writes beyond its end do nothing, so the length is checked only once for each field.
const bytes = new Uint8Array(MAX_BYTES);
const views = Array.from({ length: MAX_BYTES }, (_, length) => bytes.subarray(0, length));

/** Writes a plain object of ASCII strings, numbers and literals straight into bytes, without making its text first. */
export class FlatJsonWriter {
  private resting = 0;

  /** The bytes of what `JSON.stringify` would give, good until the next call. `undefined` for any other kind of value. */
  write(value: unknown): Uint8Array | undefined {
    if (this.resting > 0) {
      this.resting--;
      return undefined;
    }
    const length = isPlain(value) ? object(value) : MAX_BYTES;
    if (length < MAX_BYTES) return views[length];
    this.resting = REST_AFTER_MISS;
    return undefined;
  }
}

function isPlain(value: unknown): value is Record<string, unknown> {
  if (typeof value !== 'object' || value === null || 'toJSON' in value) return false;
  return Object.getPrototypeOf(value) === Object.prototype;
}

// Each of these returns where it ended, or `MAX_BYTES` or more if it gives up.

function object(fields: Record<string, unknown>): number {
  let at = 0;
  for (const name in fields) {
    if (!isOwn.call(fields, name)) continue;
    const value = fields[name];
    bytes[at] = at === 0 ? OPEN : COMMA;
    at = string(name, at + 1);
    bytes[at++] = COLON;
    if (typeof value === 'string') at = string(value, at);
    else if (typeof value === 'number') at = number(value, at);
    else if (typeof value === 'boolean' || value === null) at = ascii(String(value), at);
    else return MAX_BYTES;
    if (at >= MAX_BYTES) return at;
  }
  bytes[at] = CLOSE;
  return at === 0 ? MAX_BYTES : at + 1;
}

function string(text: string, start: number): number {
  bytes[start] = QUOTE;
  const end = ascii(text, start + 1);
  bytes[end] = QUOTE;
  return end + 1;
}

function ascii(text: string, start: number): number {
  if (start + text.length >= MAX_BYTES) return MAX_BYTES;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    if (code < 32 || code > 126 || code === QUOTE || code === BACKSLASH) return MAX_BYTES;
    bytes[start + i] = code;
  }
  return start + text.length;
}

/** A decimal of up to 15 digits that reads back as the number is its shortest form, which is what JSON has. */
function number(value: number, start: number): number {
  const size = Math.abs(value);
  for (let decimals = 0; decimals <= MAX_DECIMALS; decimals++) {
    const scale = POWERS_OF_TEN[decimals]!;
    const scaled = Math.round(size * scale);
    if (!(scaled < 1e15)) break;
    if (scaled / scale !== size) continue;
    let at = start;
    if (value < 0) bytes[at++] = MINUS;
    const whole = Math.floor(size);
    at = integer(whole, at);
    if (decimals === 0) return at;
    bytes[at] = POINT;
    return digits(scaled - whole * scale, decimals, at + 1);
  }
  return ascii(Number.isFinite(value) ? String(value) : 'null', start);
}

function integer(value: number, start: number): number {
  if (value >= HALF) {
    const high = Math.floor(value / HALF);
    return digits(value - high * HALF, 8, integer(high, start));
  }
  let count = 1;
  while (value >= POWERS_OF_TEN[count]!) count++;
  return digits(value, count, start);
}

function digits(value: number, count: number, start: number): number {
  for (let at = start + count - 1, rest = value | 0; at >= start; at--, rest = (rest / 10) | 0) {
    bytes[at] = ZERO + (rest % 10);
  }
  return start + count;
}
