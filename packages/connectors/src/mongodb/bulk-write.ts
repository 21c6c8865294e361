import type { Refusal } from '@millrace/core';
import type { AnyBulkWriteOperation, Collection, MongoBulkWriteError, WriteError } from 'mongodb';

/** An operation, and the place in the batch of the record that it came from. */
export interface Write {
  readonly index: number;
  readonly operation: AnyBulkWriteOperation;
}

const DUPLICATE_KEY = 11_000;
// What the server says of a document that it will never take: a bad value, type, field name or _id, too deep or too
// large, failed validation, or something that an index cannot hold. Any other failure may pass.
const REFUSED = [2, 14, 15, 22, 52, 53, 55, 56, 57, 66, 121, 171, 10_334, DUPLICATE_KEY];
const REFUSED_BY_INDEX = [16_755, 16_766, 17_261, 17_262, 17_280, 17_419, 17_420];

/**
 * Brings each document to its latest write, given its writes in order. An unordered bulk write promises no order, so
 * only the last is sent. If that is refused the one before it is, as if they had been written one by one.
 */
export async function writeLatest(collection: Collection, documents: Iterable<Write[]>): Promise<Refusal[]> {
  const refusals: Refusal[] = [];
  const retried = new Set<Write>();
  let pending = [...documents];
  while (pending.length > 0) {
    const sent = pending;
    const errors = await bulkWrite(collection, sent);
    pending = errors.flatMap(({ index, code, errmsg }) => {
      const writes = sent[index]!;
      const write = writes.at(-1)!;
      // The value may have been freed later in this bulk write, or two upserts of one new id may have raced.
      if (code === DUPLICATE_KEY && !retried.has(write)) retried.add(write);
      else refusals.push({ index: writes.pop()!.index, reason: `MongoDB refused it with code ${code}: ${errmsg}` });
      return writes.length > 0 ? [writes] : [];
    });
  }
  return refusals;
}

/** Returns the refusals if everything else is durable, and throws if not. */
async function bulkWrite(collection: Collection, documents: readonly Write[][]): Promise<readonly WriteError[]> {
  try {
    const operations = documents.map((writes) => writes.at(-1)!.operation);
    await collection.bulkWrite(operations, { ordered: false });
    return [];
  } catch (error) {
    const { writeErrors = [], result } = error as Partial<MongoBulkWriteError>;
    const errors = [writeErrors].flat();
    if (errors.length === 0) throw error;
    const passing = errors.find(({ code }) => !REFUSED.includes(code) && !REFUSED_BY_INDEX.includes(code));
    const failure = passing ?? result?.getWriteConcernError();
    if (failure) throw Object.assign(new Error(failure.errmsg), { code: failure.code });
    return errors;
  }
}
