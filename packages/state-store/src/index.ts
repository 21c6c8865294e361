export { type ErrorCode, isMillraceError, MillraceError, messageOf } from './errors.js';
export { type Database, openLevel, storageError } from './open-level.js';
