import { readdirSync, realpathSync, type Stats, statSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';

const SKIPPED =
  /^[._]|^~\$|~$|\.(?:te?mp|part|partial|filepart|crdownload|download|inprogress|_copying_|swp|crc|checksum|md5|sha256)$|^(?:thumbs\.db|desktop\.ini|readme(?:\.md|\.txt)?)$/i;

export interface ListedFile {
  readonly path: string;
  /** Its path from the folder that is being read. */
  readonly name: string;
  readonly stats: Stats;
}

/** Whether a name is that of a hidden or temporary file, or of a note about the data. */
export function isSkipped(name: string): boolean {
  return SKIPPED.test(name);
}

/** Name order, the same in every locale, with part-2 before part-10. */
export function byName(a: string, b: string): number {
  const [left, right] = [sortKey(a), sortKey(b)];
  return left === right ? Number(a > b) - Number(a < b) : left < right ? -1 : 1;
}

/** The file at `root`, or the files under it in name order. */
export function listFiles(root: string, exclude: readonly string[] = []): ListedFile[] {
  const excluded = new Set(exclude.map((path) => resolve(path)));
  const visited = new Set<string>();
  const files: ListedFile[] = [];

  function visit(path: string, name: string): void {
    const stats = statOf(path);
    if (stats?.isFile()) files.push({ path, name: name || basename(path), stats });
    // A link may lead back to a folder that has been seen.
    if (!stats?.isDirectory() || visited.has(realpathSync(path))) return;
    visited.add(realpathSync(path));
    for (const child of readdirSync(path).sort(byName)) {
      if (!isSkipped(child) && !excluded.has(resolve(path, child))) visit(join(path, child), `${name}/${child}`);
    }
  }

  visit(root, '');
  return files;
}

function sortKey(name: string): string {
  return name.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
}

/** What is at a path, if anything. */
export function statOf(path: string): Stats | undefined {
  const stats = statSync(path, { throwIfNoEntry: false });
  // While its last stat is of a pipe or a socket, Node resolves no symbolic links, and imports fail under pnpm.
  if (stats?.isFIFO() || stats?.isSocket()) statSync(process.execPath);
  return stats;
}
