import { MillraceError } from '@millrace/state-store';

/**
 * Refuses options that are missing or have an unknown name. The commands do not check types, and neither does
 * JavaScript, so a misspelt option would otherwise be ignored without a word.
 */
export function checkOptions(options: unknown, known: readonly string[], owner: string): void {
  const names = `{ ${known.join(', ')} }`;
  if (typeof options !== 'object' || options === null) {
    throw new MillraceError('INVALID_OPTION', `The options of ${owner} must be an object: ${names}.`);
  }
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown === undefined) return;
  throw new MillraceError('INVALID_OPTION', `"${unknown}" is not an option of ${owner}, which takes ${names}.`);
}
