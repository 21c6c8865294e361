import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { test } from '@jest/globals';

const folder = process.env.REFERENCE_DATA;

/** A test of recorded data, which is skipped without `REFERENCE_DATA`. */
export const recordedTest = folder ? test : test.skip;

export function recordedLines(path: string): string[] {
  const bytes = readFileSync(join(folder!, path));
  return (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString().trim().split(/\r?\n/);
}

export const recordedPath = (path: string) => join(folder!, path);
export const recordedValues = (path: string) => recordedLines(path).map((line) => JSON.parse(line));
