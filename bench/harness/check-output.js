// Every engine's output is held against the same results, worked out here by brute force from the ticks.
import { BatchReader } from '@millrace/core/internal';
import { centsAt, FIRST_TIME, nameOf, partitionsOf, symbolAt } from './inputs.js';

const MINUTE = 60_000;
const GRACE = 10_000;
/** How much of the beginning, and of the end, of each output partition is compared. */
const SAMPLE = 10_000;

/** Each workload's result for a symbol and time, when a symbol's results begin and recur, and how many are due. */
const WORKLOADS = {
  tumble: windows(MINUTE, MINUTE),
  'tumble-avro': windows(MINUTE, MINUTE),
  'tumble-long': windows(10 * MINUTE, 10 * MINUTE),
  hop: windows(5 * MINUTE, MINUTE),
  map: perTick((timestamp) => ({ cents: centsAt(timestamp) })),
  join: perTick((timestamp, symbol) => ({ name: nameOf(symbol), price: centsAt(timestamp) / 100 })),
  totals: perTick((timestamp, _, keys) => statistics(timestamp, FIRST_TIME, keys)),
};

function perTick(fieldsOf) {
  return (keys) => ({
    result: (symbol, timestamp) => ({
      symbol: symbolAt(timestamp, keys),
      timestamp,
      ...fieldsOf(timestamp, symbol, keys),
    }),
    step: keys,
    firstBy: FIRST_TIME + keys - 1,
    due: (ticks) => ticks,
  });
}

function windows(size, advance) {
  return (keys) => {
    const phases = new Map(Array.from({ length: keys }, (_, phase) => [symbolAt(FIRST_TIME + phase, keys), phase]));
    return {
      result(symbol, end) {
        const last = end - 1 - ((end - 1 - FIRST_TIME - phases.get(symbol)) % keys);
        return { symbol, start: end - size, end, ...statistics(last, Math.max(FIRST_TIME, end - size), keys) };
      },
      step: advance,
      firstBy: FIRST_TIME + advance,
      // Partitions stop at different times, each up to one window short of its next results.
      due: (ticks) => Math.floor((ticks - GRACE - keys) / advance - 1) * keys,
    };
  };
}

/** Of one symbol's ticks, from its `last` back to `start`. */
function statistics(last, start, keys) {
  const prices = [];
  for (let time = last; time >= start; time -= keys) prices.push(centsAt(time) / 100);
  const count = prices.length;
  const mean = prices.reduce((sum, price) => sum + price, 0) / count;
  const squares = prices.reduce((sum, price) => sum + (price - mean) ** 2, 0);
  return { count, mean, deviation: count < 2 ? null : Math.sqrt(squares / (count - 1)) };
}

/** Throws unless the output of `ticks` committed ticks is all there, and right at both ends of each partition. */
export async function checkOutput(log, { workload, input, output }, ticks) {
  const { result, step, firstBy, due } = WORKLOADS[workload](input.keys);
  const partitions = partitionsOf({ ...input, topic: output });
  const ranges = await log.offsets(partitions);
  const written = ranges.reduce((sum, { end }) => sum + end, 0);
  if (written < due(ticks)) throw new Error(`${ticks} ticks gave ${written} results, and not ${due(ticks)} or more`);
  const sample = Math.floor((SAMPLE * 4) / input.partitions);
  let checked = 0;
  for (const [index, { end }] of ranges.entries()) {
    for (const from of end > 2 * sample ? [0, end - sample] : [0]) {
      const previous = new Map();
      const until = end > 2 * sample ? from + sample : end;
      for await (const { key, value } of read(log, partitions[index], from, until)) {
        const time = value.end ?? value.timestamp;
        expectSame(value, result(key, time));
        const follows = previous.has(key) ? time === previous.get(key) + step : from > 0 || time <= firstBy;
        if (!follows) throw new Error(`A result of ${key} before ${time} is missing or came twice`);
        previous.set(key, time);
        checked++;
      }
    }
  }
  if (checked === 0) throw new Error('There is no committed output');
}

/** Numbers may differ by rounding, and nothing else may. */
export function expectSame(got, want) {
  const same = (name) =>
    got[name] === want[name] ||
    ((!Number.isInteger(want[name]) || !Number.isInteger(got[name])) &&
      Math.abs(got[name] - want[name]) < 1e-9 * Math.abs(want[name]));
  const names = Object.keys(want);
  if (Object.keys(got).length === names.length && names.every(same)) return;
  throw new Error(`The output has ${JSON.stringify(got)} in place of ${JSON.stringify(want)}`);
}

/** The JSON records in one answer of a log reader. */
export function* recordsOf({ batches, offset }) {
  for (const batch of batches) {
    for (const reader = new BatchReader(batch, offset); reader.next(); ) {
      yield { key: String(reader.key()), value: JSON.parse(reader.value()) };
    }
  }
}

async function* read(log, partition, from, until) {
  const reader = log.reader();
  try {
    for (let offset = from; offset < until; ) {
      const [answer] = await reader.read([{ ...partition, offset }], 500);
      if (answer === undefined || answer.next === offset) return;
      yield* recordsOf(answer);
      offset = answer.next;
    }
  } finally {
    await reader.close();
  }
}
