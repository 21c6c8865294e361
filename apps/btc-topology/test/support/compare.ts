import { expect } from '@jest/globals';

const keyOf = (row) => row.symbol ?? row.channel ?? row.coin ?? row.headquarter ?? row.color ?? '';
const timeOf = (row) => row.timestamp ?? row.window_end ?? '';
const compare = (a, b) => (a < b ? -1 : a > b ? 1 : 0);

/** Order is promised per key, and this keeps it. */
export const byKey = (rows) => rows.toSorted((a, b) => compare(keyOf(a), keyOf(b)));
export const byKeyAndTime = (rows) => byKey(rows.toSorted((a, b) => compare(timeOf(a), timeOf(b))));

/** `got`, with each number that differs only by rounding replaced by the wanted one. */
function snapped(got, want, field = '') {
  if (typeof got === 'number' && typeof want === 'number') {
    const isExact = /_window$|count$/.test(field) || (want === 0 && /std_price|volatility/.test(field));
    const tolerance = isExact ? 0 : field === 'zscore_price' ? 1e-8 : 1e-9;
    return Math.abs(got - want) <= tolerance * Math.max(1, Math.abs(want)) ? want : got;
  }
  if (Array.isArray(got)) return got.map((item, at) => snapped(item, want?.[at]));
  if (typeof got !== 'object' || got === null) return got;
  return Object.fromEntries(Object.entries(got).map(([name, value]) => [name, snapped(value, want?.[name], name)]));
}

/** The same rows with the same fields in the same order, up to rounding. */
export function expectRows(got, want) {
  const at = want.findIndex((row, i) => JSON.stringify(snapped(got[i], row)) !== JSON.stringify(row));
  if (at >= 0) expect(`row ${at}: ${JSON.stringify(got[at])}`).toBe(`row ${at}: ${JSON.stringify(want[at])}`);
  expect(got.length).toBe(want.length);
}
