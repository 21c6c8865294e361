/** A number for the terminal, with a dash for one that is undefined. */
export function figure(value: number | null, decimals = 2): string {
  return value?.toLocaleString('en-US', { minimumFractionDigits: decimals, maximumFractionDigits: decimals }) ?? '–';
}

/** Like `figure`, with more decimals for a price under 1. */
export const money = (value: number | null): string => figure(value, value && Math.abs(value) < 1 ? 5 : 2);

/** The `09:30:00` of an ISO time. */
export const timeOfDay = (timestamp: string): string => timestamp.slice(11, 19);
