/** A deep copy of plain data. Unlike `structuredClone`, it is cheap and leaves instances of classes as they are. */
export function snapshot(data: unknown): unknown {
  if (typeof data !== 'object' || data === null) return data;
  if (Array.isArray(data)) return data.map(snapshot);
  if (data instanceof Map) return new Map([...data].map(([key, value]) => [key, snapshot(value)]));
  if (data instanceof Set) return new Set([...data].map(snapshot));
  if (Object.getPrototypeOf(data) !== Object.prototype) return data;
  const copy: Record<string, unknown> = { ...data };
  for (const name in copy) if (typeof copy[name] === 'object') copy[name] = snapshot(copy[name]);
  return copy;
}
