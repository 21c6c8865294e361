const ISO_8601 = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?(Z|[+-]\d\d:?\d\d)?)?$/i;
const LATEST = 8.64e15;

/** Whole epoch milliseconds. It throws for anything else, and never depends on the machine's time zone. */
export function toEpochMs(time: unknown): number {
  const ms = typeof time === 'number' ? time : typeof time === 'string' ? parseIso(time) : (time as Date)?.getTime?.();
  if (ms >= 0 && ms <= LATEST) return Math.floor(ms);
  const shown = typeof time === 'string' ? JSON.stringify(time.slice(0, 60)) : String(time);
  throw new Error(`${shown} is not a time from 1970 on, as epoch milliseconds, a date or ISO 8601 text`);
}

function parseIso(text: string): number {
  const match = ISO_8601.exec(text);
  if (match === null) return Number.NaN;
  // Date.parse would roll 30 February over into March.
  const day = (text.charCodeAt(8) - 48) * 10 + text.charCodeAt(9) - 48;
  if (day > 28 && new Date(text.slice(0, 10)).getUTCDate() !== day) return Number.NaN;
  return Date.parse(match[1] === undefined && text.length > 10 ? `${text}Z` : text);
}

export const isoTime = (ms: number): string => new Date(Math.min(ms, LATEST)).toISOString();
