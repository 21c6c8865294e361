import { figure, money } from '../common/display.js';

const SCALES = [
  [1e12, 'T', 2],
  [1e9, 'B', 2],
  [1e6, 'M', 2],
  [1e3, 'K', 1],
] as const;

export const dollars = (value: number | null): string => (value === null ? '–' : `$${money(value)}`);

/** `$103.9K`, `$45.68B` */
export function shortDollars(value: number | null): string {
  if (value === null) return '–';
  // 999,960 would round to $1,000.0K.
  const scale = SCALES.find(([size], at) => value >= size * (1 - 0.0005 / 10 ** (SCALES[at + 1]?.[2] ?? 2)));
  return scale ? `$${figure(value / scale[0], scale[2])}${scale[1]}` : dollars(value);
}

export const percent = (value: number | null): string =>
  value === null ? '–' : `${value > 0 ? '+' : ''}${figure(value)}%`;

/** `2015-12-01 08:50` */
export const minuteOf = (timestamp: string): string => timestamp.slice(0, 16).replace('T', ' ');

/** A chart's points from a history's. */
export function pointsOf<V>(
  records: readonly { readonly time: number; readonly value: V }[],
  select: (value: V) => number | null,
): [number, number | null][] {
  return records.map(({ time, value }) => [time, select(value)]);
}
