import { mkdir, realpath } from 'node:fs/promises';
import type { AbstractLevel } from 'abstract-level';
import { Level } from 'level';
import { MillraceError, messageOf } from './errors.js';

/** A LevelDB, or its in-memory twin. Keys are always bytes: `getSync` can misread non-ASCII string keys. */
export type Database = AbstractLevel<Buffer | Uint8Array | string, Buffer, Buffer>;

/** Sizes of LevelDB's own buffers, in bytes. */
export interface LevelTuning {
  readonly cacheSize?: number;
  readonly writeBufferSize?: number;
  readonly maxFileSize?: number;
  readonly maxOpenFiles?: number;
  readonly compression?: boolean;
}

const ENCODINGS = { keyEncoding: 'buffer', valueEncoding: 'buffer' } as const;

// A failed second open in one process would release the first one's lock, so it must never be tried.
const openFolders = new Set<string>();

/** Opens the LevelDB in `folder`, creating it if needed; without a folder, a database in memory. */
export async function openLevel(folder: string | undefined, tuning: LevelTuning = {}): Promise<Database> {
  if (folder === undefined) {
    const { MemoryLevel } = await import('memory-level');
    const db = new MemoryLevel<Buffer, Buffer>(ENCODINGS);
    await db.open();
    return db as unknown as Database;
  }
  const path = await mkdir(folder, { recursive: true })
    .then(() => realpath(folder))
    .catch((error) => Promise.reject(storageError(folder, error)));
  if (openFolders.has(path)) throw lockedError(folder);
  openFolders.add(path);
  const db = new Level<Buffer, Buffer>(path, { ...ENCODINGS, ...tuning });
  try {
    await db.open();
  } catch (error) {
    openFolders.delete(path);
    throw storageError(folder, error);
  }
  db.once('closed', () => openFolders.delete(path));
  return db as unknown as Database;
}

/** Turns a failure of LevelDB or the file system into an error that names the folder. */
export function storageError(folder: string, error: unknown): MillraceError {
  const cause = (error as { cause?: unknown }).cause ?? error;
  const code = (cause as { code?: string }).code;
  if (code === 'LEVEL_LOCKED') return lockedError(folder);
  if (code === 'LEVEL_CORRUPTION') {
    return new MillraceError('CORRUPT_DATA', `The data in ${folder} is damaged: ${messageOf(cause)}.`, { cause });
  }
  const message = `Cannot use ${folder}: ${messageOf(cause)}. Check its free space and permissions.`;
  return new MillraceError('STORAGE_FAILED', message, { cause });
}

/** The error for a folder that another instance has open. */
export function lockedError(folder: string): MillraceError {
  const advice = 'Stop it, or give this one a data folder of its own.';
  return new MillraceError('LOCKED', `${folder} is in use by another running instance. ${advice}`);
}
