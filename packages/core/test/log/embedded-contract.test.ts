import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll } from '@jest/globals';
import { embeddedLog, reachEmbeddedLog } from '../../src/log/embedded/index.js';
import { silentLogger } from '../../src/logger.js';
import { logContract } from './contract.js';

const root = mkdtempSync(join(tmpdir(), 'millrace-log-'));
let owner;
beforeAll(async () => {
  owner = await embeddedLog({ folder: join(root, 'served') }).open({ logger: silentLogger });
});
afterAll(async () => {
  await owner.close();
  rmSync(root, { recursive: true, force: true });
});

const memory = embeddedLog();
logContract('the log in memory', () => memory);

const disk = embeddedLog({ folder: join(root, 'disk') });
logContract('the log on disk', () => disk);

logContract('the log through its socket', () => reachEmbeddedLog(join(root, 'served'), 'thread'));
