import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';

const ENTRIES = 25;

/** The functions in which the CPU profiles of a folder spent most time, as lines of text. */
export function topOfProfiles(folder) {
  const times = new Map();
  for (const file of readdirSync(folder)) {
    const { nodes, samples, timeDeltas } = JSON.parse(readFileSync(join(folder, file), 'utf8'));
    const names = new Map(
      nodes.map(({ id, callFrame: { functionName, url, lineNumber } }) => [
        id,
        `${functionName || '(anonymous)'} ${url && `${basename(url)}:${lineNumber + 1}`}`,
      ]),
    );
    for (const [i, id] of samples.entries()) times.set(names.get(id), (times.get(names.get(id)) ?? 0) + timeDeltas[i]);
  }
  const total = [...times.values()].reduce((sum, time) => sum + time, 0);
  const top = [...times].sort((a, b) => b[1] - a[1]).slice(0, ENTRIES);
  return top.map(([name, time]) => `${((100 * time) / total).toFixed(1).padStart(7)}%  ${name}`).join('\n');
}
