import { readRecurringText } from '@millrace/core/internal';
import { builtins, type Tap } from './avsc.js';

/** A string that finds its short, recurring values again instead of making each anew. */
export class Text extends builtins.StringType {
  override _read(tap: Tap): string {
    const length = tap.readLong();
    if (length < 0) throw new Error('a string has a negative length');
    const start = tap.pos;
    tap.pos += length;
    return tap.pos <= tap.buf.length ? readRecurringText(tap.buf, start, length) : '';
  }
}
