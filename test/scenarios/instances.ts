import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach } from '@jest/globals';
import { Runtime, silentLogger } from '@millrace/core/internal';

const cleanUps = [];
afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-scenario-'));
  cleanUps.push(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts an instance with its state on disk, and collects what it logs. */
export function launch(topology, { dataDir = scratchFolder(), ...options }) {
  const logs = [];
  const note = (fields, message) => logs.push({ ...fields, message });
  const logger = { ...silentLogger, info: note, warn: note };
  const app = new Runtime(topology.plan, { commitInterval: '10ms', dataDir, logger, ...options });
  cleanUps.push(() => app.stop().catch(() => {}));
  return Object.assign(app, { logs, dataDir });
}

export async function until(condition) {
  while (!(await condition())) await sleep(5);
}
