export const TICK_SCHEMA = {
  type: 'record',
  name: 'Tick',
  fields: [
    { name: 'symbol', type: 'string' },
    { name: 'price', type: 'double' },
    { name: 'timestamp', type: 'long' },
  ],
} as const;
