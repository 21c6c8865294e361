import { LIMITS } from '../limits.js';

/** `JSON.parse` within the limit on nesting. */
export function parseJson(text: string): unknown {
  checkNesting(text);
  return JSON.parse(text);
}

/** Refuses JSON so deep that code which walks it could overflow the stack. */
export function checkNesting(text: string): void {
  if (text.length <= 2 * LIMITS.nesting || occurrences(text, '{') + occurrences(text, '[') <= LIMITS.nesting) return;
  let depth = 0;
  let inString = false;
  for (let i = 0; i < text.length; i++) {
    const char = text[i];
    if (char === '"') inString = !inString;
    else if (inString) i += char === '\\' ? 1 : 0;
    else if (char === '}' || char === ']') depth--;
    else if ((char === '{' || char === '[') && ++depth > LIMITS.nesting) {
      throw new Error(`it is nested deeper than the limit of ${LIMITS.nesting} levels`);
    }
  }
}

/** Counts no further than just past the limit. Most records have few brackets, and this spares them the scan. */
function occurrences(text: string, char: string): number {
  let count = 0;
  for (let at = text.indexOf(char); at >= 0 && count <= LIMITS.nesting; at = text.indexOf(char, at + 1)) count++;
  return count;
}
