import { isAsciiAt, readRecurringText } from '../log/text.js';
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

const LITERALS = [true, false, null].map((value) => ({ value, text: String(value) }));

/**
 * Reads the commonest kind of event, a compact JSON object of plain strings, short numbers and literals, straight from
 * its bytes. On values this small, most of `JSON.parse`'s time goes on making its input string and on setting up.
 */
export class FlatJsonReader {
  /** The field names of the last object, which the next one most likely has too. */
  private readonly names: string[] = [];
  private resting = 0;
  private at = 0;

  /** What `JSON.parse` would give, or `undefined` for anything that is not of that kind, valid or not. */
  read(bytes: Buffer, start: number, end: number): object | undefined {
    if (this.resting > 0) {
      this.resting--;
      return undefined;
    }
    const object = bytes[start] === OPEN && bytes[end - 1] === CLOSE ? this.object(bytes, start, end - 1) : undefined;
    if (object === undefined) this.resting = REST_AFTER_MISS;
    return object;
  }

  private object(bytes: Buffer, start: number, close: number): object | undefined {
    const object: Record<string, unknown> = {};
    this.at = start;
    for (let field = 0; ; field++) {
      this.at++;
      const name = this.name(bytes, close, field);
      if (name === undefined || bytes[this.at++] !== COLON) return undefined;
      const first = bytes[this.at]!;
      const value =
        first === QUOTE ? this.string(bytes, close) : first < COLON ? this.number(bytes) : this.literal(bytes);
      if (value === undefined) return undefined;
      object[name] = value;
      if (this.at >= close) return this.at === close ? object : undefined;
      if (bytes[this.at] !== COMMA) return undefined;
    }
  }

  private name(bytes: Buffer, close: number, field: number): string | undefined {
    const { at, names } = this;
    if (bytes[at] !== QUOTE) return undefined;
    const usual = names[field];
    if (
      usual !== undefined &&
      isAsciiAt(usual, bytes, at + 1, usual.length) &&
      bytes[at + 1 + usual.length] === QUOTE
    ) {
      this.at = at + usual.length + 2;
      return usual;
    }
    const name = this.string(bytes, close);
    if (name === undefined || name === '__proto__') return undefined;
    // Going through an object gives the engine's own copy of the name, which it need not look up again.
    names[field] = Object.keys({ [name]: 0 })[0]!;
    return name;
  }

  private string(bytes: Buffer, close: number): string | undefined {
    const start = this.at + 1;
    for (let at = start; at < close; at++) {
      const byte = bytes[at]!;
      if (byte === BACKSLASH || byte < 32) return undefined;
      if (byte !== QUOTE) continue;
      this.at = at + 1;
      return readRecurringText(bytes, start, at - start);
    }
    return undefined;
  }

  private number(bytes: Buffer): number | undefined {
    const isNegative = bytes[this.at] === MINUS;
    const start = isNegative ? this.at + 1 : this.at;
    let at = start;
    let point = -1;
    let digits = 0;
    for (; ; at++) {
      const digit = bytes[at]! - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (bytes[at] === POINT && point < 0) point = at;
      else break;
    }
    const whole = (point < 0 ? at : point) - start;
    const decimals = point < 0 ? 0 : at - point - 1;
    if (whole === 0 || whole + decimals > 15 || (point >= 0 && decimals === 0)) return undefined;
    if (whole > 1 && bytes[start] === ZERO) return undefined;
    this.at = at;
    return (isNegative ? -digits : digits) / POWERS_OF_TEN[decimals]!;
  }

  private literal(bytes: Buffer): boolean | null | undefined {
    const literal = LITERALS.find(({ text }) => isAsciiAt(text, bytes, this.at, text.length));
    this.at += literal?.text.length ?? 0;
    return literal?.value;
  }
}
