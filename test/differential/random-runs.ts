import { seeded } from '../support/seeded.js';

export const RUNS = 15;
export const CASES_A_RUN = 20;
/** Starting a driver costs more than a case, so cases share one: each has its own keys, and a stretch of time this long. */
const SPAN = 2000;

export const caseOf = ({ time }) => Math.floor((time + SPAN / 4) / SPAN);

/** The runs of one comparison, each with settings of its own. */
export function randomRuns(comparison, seed) {
  return Array.from({ length: RUNS }, (_, index) => {
    const random = seeded(seed * 1000 + index);
    const settings = comparison.settings?.(random) ?? {};
    const shape = { sides: ['left'], versioned: 'history' in settings, ...comparison.input?.(settings) };
    const cases = Array.from({ length: CASES_A_RUN }, (_, number) => randomCase(random, number, shape));
    // Kafka Streams has no end of input: one more record on each side closes everything.
    const closing = shape.sides.map((side) => ({ side, key: 'end', value: '0:', time: CASES_A_RUN * SPAN }));
    const records = [...cases.flat(), ...closing];
    const rank = ({ side }) => shape.sides.indexOf(side);
    return {
      operator: comparison.operator,
      settings,
      records: shape.sideBySide ? records.sort((a, b) => rank(a) - rank(b)) : records,
    };
  });
}

/**
 * Small whole times, so that many are equal or on an edge. Each side is out of order in itself, and the sides are
 * merged as both engines merge a backlog: by the time that each has reached, and among equals as `sides` lists them.
 */
function randomCase(
  random,
  number,
  { sides, earliest = 0, mostDisorder = {}, skipsKeepBack = false, nullKeys = true, versioned },
) {
  const first = Math.max(earliest, number * SPAN);
  const keys = ['a', 'b', 'c'].slice(0, 1 + random.int(3)).map((letter) => letter + number);
  const clocks = {};
  const versions = new Set();
  let now = first + random.pick([0, random.int(40)]);
  const records = Array.from({ length: 6 + random.int(30) }, (_, id) => {
    now += random.chance(0.06) ? random.int(30) : random.int(4);
    const side = random.pick(sides);
    const behind = random.chance(0.3)
      ? random.int(1 + Math.min(random.pick([4, 12, 30]), mostDisorder[side] ?? 30))
      : 0;
    const time = Math.max(first, now - behind);
    const mayBeSkipped = !skipsKeepBack || time <= clocks[side];
    clocks[side] = Math.max(clocks[side] ?? 0, time);
    const key = nullKeys && mayBeSkipped && random.chance(0.1) ? null : random.pick(keys);
    // "A tombstone with the time of the version that it deletes".
    const version = [side, key, time].join();
    const isTombstone = mayBeSkipped && random.chance(0.18) && !(versioned && versions.has(version));
    versions.add(version);
    const value = isTombstone ? null : `${number * 100 + id}:${random.pick(['', ...keys])}`;
    return { side, key, value, time, clock: clocks[side] };
  });
  return records.sort((a, b) => a.clock - b.clock || sides.indexOf(a.side) - sides.indexOf(b.side));
}
