// What the other packages of the workspace need beyond the public API. Users cannot import it.
export { isMillraceError, messageOf } from '@millrace/state-store';
export { backoffMs, sleep } from './backoff.js';
export { formatDuration } from './duration.js';
export { LIMITS } from './limits.js';
export { assignTasks, type Candidate } from './log/assign-tasks.js';
export { BatchReader } from './log/batch-reader.js';
export { BatchWriter } from './log/batch-writer.js';
export { reachEmbeddedLog } from './log/embedded/index.js';
export type * from './log/log.js';
export { partitionOf } from './log/partitioner.js';
export { NO_HEADERS, type Payload, type RecordBatch } from './log/record-batch.js';
export { defaultLogger, silentLogger } from './logger.js';
