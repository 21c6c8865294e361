import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll } from '@jest/globals';
import { embeddedLog } from '../../src/log/embedded/index.js';
import { logContract } from './contract.js';

const root = mkdtempSync(join(tmpdir(), 'millrace-log-'));
afterAll(() => rmSync(root, { recursive: true, force: true }));

const memory = embeddedLog();
logContract('the log in memory', () => memory);

const disk = embeddedLog({ folder: join(root, 'disk') });
logContract('the log on disk', () => disk);
