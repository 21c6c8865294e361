import type { Grid } from './grid.js';

type CalendarUnit = 'day' | 'week' | 'month' | 'year';

const DAY = 86_400_000;
const REMEMBERED_PERIODS = 4096;

/** Numbers the periods of a calendar without zones. */
interface Periods {
  numberAt(time: number): number;
  startOf(period: number): number;
}

const ofDays = (days: number, shift: number): Periods => ({
  numberAt: (time) => Math.floor((time / DAY - shift) / days),
  startOf: (period) => (period * days + shift) * DAY,
});

const ofMonths = (months: number): Periods => ({
  numberAt: (time) => Math.floor(time / DAY / (30.436875 * months)),
  startOf: (period) => Date.UTC(1970, period * months),
});

/** Calendar periods in a time zone. `weekday` is the first of a week, from 0 for Monday. */
export function calendarGrid(unit: CalendarUnit, zone: string, weekday: number): Grid {
  // 5 January 1970 was a Monday.
  const periods = { day: ofDays(1, 0), week: ofDays(7, 4 + weekday), month: ofMonths(1), year: ofMonths(12) }[unit];
  const firstInstantOf = dayStarts(zone);
  const starts = new Map<number, number>();
  const startOf = (period: number) => {
    if (starts.size > REMEMBERED_PERIODS) starts.clear();
    if (!starts.has(period)) starts.set(period, firstInstantOf(periods.startOf(period)));
    return starts.get(period)!;
  };
  const periodAt = (time: number) => {
    let period = periods.numberAt(time);
    while (time < startOf(period)) period--;
    while (time >= startOf(period + 1)) period++;
    return period;
  };
  return {
    overlaps: false,
    endAfter: (time) => startOf(periodAt(time) + 1),
    startOf: (end) => startOf(periodAt(end - 1)),
    boundAt: (time) => startOf(periodAt(time)),
  };
}

/** Finds when a date, given as its midnight in UTC, begins in a zone. Some days have no midnight, so it searches. */
function dayStarts(timeZone: string): (date: number) => number {
  const format = new Intl.DateTimeFormat('en-US', { timeZone, year: 'numeric', month: 'numeric', day: 'numeric' });
  const dateAt = (time: number) => {
    const parts = Object.fromEntries(format.formatToParts(time).map(({ type, value }) => [type, Number(value)]));
    return Date.UTC(parts.year!, parts.month! - 1, parts.day);
  };
  return (date) => {
    let [low, high] = [(date - DAY) / 1000, (date + DAY) / 1000];
    while (low < high) {
      const middle = Math.floor((low + high) / 2);
      if (dateAt(middle * 1000) < date) low = middle + 1;
      else high = middle;
    }
    return low * 1000;
  };
}
