import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

/** `bytes` with a few of them changed, a stretch zeroed, or the end cut off. */
export function mangle(bytes: Buffer, random, how = random.pick(['flip', 'zero', 'truncate'])): Buffer {
  const copy = Buffer.from(bytes);
  const at = random.int(copy.length);
  if (how === 'truncate') return copy.subarray(0, at);
  if (how === 'zero') return copy.fill(0, at, Math.min(copy.length, at + 1 + random.int(4096)));
  for (let left = 1 + random.int(3); left > 0; left--) copy[random.int(copy.length)] ^= 1 << random.int(8);
  return copy;
}

/** Damages one file of a LevelDB that is not in use, and says what it did. `undefined` if there is no such file. */
export function damageLevelDb(folder: string, random, how = random.pick(['flip', 'zero', 'truncate', 'delete'])) {
  const names = readdirSync(folder).filter((name) => statSync(join(folder, name)).size > 0);
  const kinds = [/\.ldb$/, /\.ldb$/, /\.log$/, /\.log$/, /^MANIFEST/, /^CURRENT$/];
  const groups = kinds.map((kind) => names.filter((name) => kind.test(name))).filter((group) => group.length > 0);
  if (groups.length === 0) return undefined;
  const name = random.pick(random.pick(groups));
  const path = join(folder, name);
  if (how === 'delete') rmSync(path);
  else writeFileSync(path, mangle(readFileSync(path), random, how));
  return `${how} ${name}`;
}
