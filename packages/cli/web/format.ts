const whole = new Intl.NumberFormat('en-US', { maximumFractionDigits: 0 });
const short = new Intl.NumberFormat('en-US', { notation: 'compact', maximumFractionDigits: 1 });
const precise = new Intl.NumberFormat('en-US', { maximumSignificantDigits: 4 });
const cents = new Intl.NumberFormat('en-US', { maximumFractionDigits: 2 });
const money = new Intl.NumberFormat('en-US', { minimumFractionDigits: 2, maximumFractionDigits: 2 });

export const count = (value: number): string => whole.format(value);
export const rate = (perSecond: number): string => `${short.format(perSecond)}/s`;
export const counted = (value: number, noun: string): string => `${count(value)} ${noun}${value === 1 ? '' : 's'}`;

/** In UTC, as all times are. */
export const time = (at: number | string): string => new Date(at).toISOString().replace('T', ' ').slice(0, -5);

export function withUnit(digits: string, unit = ''): string {
  if (unit === '$') return digits.replace(/^-?/, '$&$$');
  return unit === '' || unit === '%' ? digits + unit : `${digits} ${unit}`;
}

export function amount(value: number, unit?: string): string {
  return withUnit((Math.abs(value) < 1 ? precise : unit === '$' ? money : cents).format(value), unit);
}

/** As short as it can be while ticks that are `step` apart still differ. */
export function tick(value: number, step: number, unit?: string): string {
  const isLarge = step >= 1000 && step * 100 > Math.abs(value);
  const places =
    unit === '$' && step < 1
      ? { minimumFractionDigits: Math.min(10, Math.max(2, Math.ceil(-Math.log10(step) - 1e-9))) }
      : {};
  const options: Intl.NumberFormatOptions = {
    ...places,
    maximumFractionDigits: 10,
    notation: isLarge ? 'compact' : 'standard',
  };
  return withUnit((value || 0).toLocaleString('en-US', options), unit);
}

export const keyText = (key: unknown): string => (typeof key === 'string' ? key : JSON.stringify(key));
