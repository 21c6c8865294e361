import type { AbstractChainedBatch } from 'abstract-level';
import type { Database } from './open-level.js';

type Chain = AbstractChainedBatch<Database, Buffer, Buffer>;

/** What abstract-level has an implementation provide. Its own `put` and `del` take several times as long as these. */
interface NativeChain {
  _put(key: Buffer, value: Buffer): void;
  _del(key: Buffer): void;
}

/** Changes to any stores of one database, written all at once or not at all. Keys and values are only borrowed. */
export class StateBatch {
  private readonly chain: Chain;
  private readonly native: NativeChain | undefined;

  constructor(db: Database) {
    this.chain = db.batch();
    this.native = db.supports.permanence ? (this.chain as unknown as NativeChain) : undefined;
  }

  /** `null` deletes. */
  set(key: Buffer, value: Buffer | null): void {
    const { chain, native } = this;
    // A chain that has counted no change of its own would write nothing.
    if (native === undefined || chain.length === 0) {
      if (value === null) chain.del(Buffer.from(key));
      else chain.put(Buffer.from(key), Buffer.from(value));
    } else if (value === null) native._del(key);
    else native._put(key, value);
  }

  write(): Promise<void> {
    return this.chain.write();
  }

  close(): Promise<void> {
    return this.chain.close();
  }
}
