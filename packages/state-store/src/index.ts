export { type ErrorCode, isMillraceError, MillraceError, messageOf } from './errors.js';
export { type Database, lockedError, openLevel, storageError } from './open-level.js';
