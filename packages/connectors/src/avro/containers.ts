// avsc believes any count of items, so five bytes can make it allocate gigabytes or loop for hours.
import { builtins, type ParseOptions, type Reader, type Tap, type Type } from './avsc.js';

// Every item takes a byte at least, except nulls and empty records.
const MAX_EMPTY_ITEMS = 10_000;

/** How many items the next block of an array or map has. The last block has none. */
function readCount(tap: Tap): number {
  const count = tap.readLong();
  if (count < 0) tap.skipLong();
  tap.items = (tap.items ?? 0) + Math.abs(count);
  if (tap.items <= tap.buf.length + MAX_EMPTY_ITEMS) return Math.abs(count);
  throw new Error('an array or map claims more items than the bytes can hold');
}

export class BoundedArray extends builtins.ArrayType {
  override _read(tap: Tap): unknown[] {
    const items = [];
    for (let left = readCount(tap); left > 0; left = left - 1 || readCount(tap)) items.push(this.itemsType._read(tap));
    return items;
  }

  override _skip(tap: Tap): void {
    for (let left = readCount(tap); left > 0; left = left - 1 || readCount(tap)) this.itemsType._skip(tap);
  }
}

export class BoundedMap extends builtins.MapType {
  override _read(tap: Tap): object {
    const entries = [];
    for (let left = readCount(tap); left > 0; left = left - 1 || readCount(tap)) {
      entries.push([tap.readString(), this.valuesType._read(tap)]);
    }
    // Unlike an assignment, this keeps the key "__proto__" as data.
    return Object.fromEntries(entries);
  }

  override _skip(tap: Tap): void {
    for (let left = readCount(tap); left > 0; left = left - 1 || readCount(tap)) {
      tap.skipString();
      this.valuesType._skip(tap);
    }
  }
}

/** `null` and at most one other type, whose values stand as they are. */
export class Optional extends builtins.UnwrappedUnionType {
  _getIndex(value: unknown): number | undefined {
    const index = this.types.findIndex((type) => (type.typeName === 'null') === (value === null));
    return index < 0 ? undefined : index;
  }
}

/** Any other union. A value is `null` or names its branch: `{ string: 'a' }`. */
export class Tagged extends builtins.WrappedUnionType {
  constructor(branches: unknown, options: ParseOptions) {
    super(branches, options);
    for (const { _branchConstructor: branch } of this.types) if (branch) branch.prototype = Object.prototype;
  }

  // avsc takes the first branch that can read the writer's type, even when a later one is that very type.
  override _update(resolver: Reader, writer: Type, options: object): void {
    const same = this.types.filter((type) => type.branchName === writer.branchName);
    super._update.call(same.length > 0 ? { types: same } : this, resolver, writer, options);
  }
}
