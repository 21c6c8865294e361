export type { DeadLetter } from '../runtime/output/dead-letters.js';
export {
  type TestDriver,
  type TestDriverOptions,
  type TestInput,
  type TestOutput,
  type TestStoreEntry,
  testDriver,
} from './test-driver.js';
