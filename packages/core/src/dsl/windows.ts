import { MillraceError } from '@millrace/state-store';
import { type Duration, formatDuration, parseDuration } from '../duration.js';
import { LIMITS } from '../limits.js';
import { type Grid, gridScheme, regularGrid } from '../operators/windows/grid.js';
import { slidingScheme } from '../operators/windows/sliding.js';
import type { WindowScheme } from '../operators/windows/windower.js';

/** How time is cut into windows. */
export interface Windows<Kind extends string = string> {
  readonly kind: Kind;
  /** The windows in words, as plans show them. */
  readonly label: string;
  /** @internal */
  readonly shape: { readonly grid: Grid } | { readonly slidingSize: number };
}

/** Windows `[start, end)` of one size, back to back and aligned to the epoch. */
export function tumbling(size: Duration): Windows<'tumbling'> {
  const ms = length(size, 'The window size');
  return { kind: 'tumbling', label: `tumbling ${formatDuration(ms)}`, shape: { grid: regularGrid(ms, ms) } };
}

/** Windows `[start, end)` of one size that overlap: one starts every `advance`, aligned to the epoch. */
export function hopping(size: Duration, advance: Duration): Windows<'hopping'> {
  const [sizeMs, advanceMs] = [length(size, 'The window size'), length(advance, 'The advance')];
  if (advanceMs > sizeMs) {
    const message = `Windows of ${size} that advance by ${advance} would leave gaps. Give the size first.`;
    throw new MillraceError('INVALID_OPTION', message);
  }
  if (sizeMs / advanceMs > LIMITS.windowsPerRecord) {
    const problem = `Windows of ${size} every ${advance} put a record in over ${LIMITS.windowsPerRecord}, the limit`;
    throw new MillraceError('LIMIT_EXCEEDED', `${problem}. Advance by more, or use sliding().`);
  }
  const label = `hopping ${formatDuration(sizeMs)} every ${formatDuration(advanceMs)}`;
  return { kind: 'hopping', label, shape: { grid: regularGrid(sizeMs, advanceMs) } };
}

/** For each distinct time `t` of a key's records, the window `[t − size, t]`. */
export function sliding(size: Duration): Windows<'sliding'> {
  const ms = parseDuration(size, 'The window size');
  return { kind: 'sliding', label: `sliding ${formatDuration(ms)}`, shape: { slidingSize: ms } };
}

/** The scheme for windows that one step computes together. */
export function schemeOf(windows: readonly Windows[], step: string): WindowScheme {
  const shapes = windows.map((each) => each.shape);
  if (shapes.length > 0) {
    if (shapes.every((shape) => 'grid' in shape)) return gridScheme(shapes.map((shape) => shape.grid));
    if (shapes.every((shape) => 'slidingSize' in shape)) return slidingScheme(shapes.map((shape) => shape.slidingSize));
  }
  const advice = 'List one or more tumbling and hopping windows, or one or more sliding windows.';
  throw new MillraceError('INVALID_TOPOLOGY', `The windows of step "${step}" cannot be computed together. ${advice}`);
}

function length(duration: Duration, what: string): number {
  const ms = parseDuration(duration, what);
  if (ms === 0) throw new MillraceError('INVALID_OPTION', `${what} must be at least 1ms.`);
  return ms;
}
