// What is taken out of results before they are compared, each under the name of its intended difference.

export const windowOf = ({ value }) => value.split('=')[0];
export const withoutTimes = (results) => results.map(({ key, value }) => ({ key, value }));
export const sortedBy = (results, nameOf) => results.toSorted((a, b) => nameOf(a).localeCompare(nameOf(b)));

/** "The order of results". */
export const inAnyOrder = (results) => sortedBy(results, JSON.stringify);
export const byKey = (results) => sortedBy(results, ({ key }) => String(key));

/** "The time of a windowed result". */
export const windowUpdates = (results) => withoutTimes(byKey(results));

/** What a reader of the updates is left with for each window. */
export function lastOfEachWindow(results) {
  const last = new Map(results.map((result) => [`${result.key} ${windowOf(result)}`, result]));
  return inAnyOrder(withoutTimes([...last.values()].filter(({ value }) => !value.endsWith('=deleted'))));
}

/** "A session that keeps its bounds": Kafka Streams deletes it and then writes it again. */
export const withoutRewrites = (results) =>
  results.filter((result, index) => {
    const next = results[index + 1];
    return !(result.value.endsWith('=deleted') && next?.key === result.key && windowOf(next) === windowOf(result));
  });

/** "A sliding window that two records define": either engine can send an update twice. */
export const withoutRepeats = (results) =>
  results.filter((result, index) => results.findIndex(({ value }) => value === result.value) === index);

/** "A late record in sliding windows": leaves out the open windows that such a record could bear on. */
export function clearOfLateRecords(results, { settings: { size, grace }, records }) {
  const late = records.filter(({ value, time, clock }) => value !== null && time + grace < clock);
  return results.filter((result) => {
    const [start, end] = windowOf(result).split(',').map(Number);
    return !late.some(
      ({ key, time, clock }) => key === result.key && end + grace >= clock && start - size <= time && time <= end,
    );
  });
}

/** The changes of a table that pass a test of the row before and after. */
const changesWhere = (keep) => (results) => {
  const rows = new Map();
  return results.filter(({ key, value }) => {
    const before = rows.get(key) ?? null;
    rows.set(key, value);
    return keep(before, value);
  });
};

/** "Deleting a row that is not there". On the far side of a foreign key, that repeats the rows which refer to it. */
export const withoutIdleDeletions = changesWhere((before, after) => before !== null || after !== null);
export const withoutIdleChanges = changesWhere((before, after) => before !== after);

/** Leaves out the rows that "A join's records that come after the grace" or "The last millisecond of retention" bear on. */
export function punctualRows(results, { settings: { before, after, grace }, records }) {
  const isLate = ({ time, clock }) => time + grace < clock;
  const isForgotten = (stored, { clock }) => stored.time + before + after + grace <= clock;
  const inDoubt = (a, b) => isLate(a) || isLate(b) || isForgotten(a, b) || isForgotten(b, a);
  const reaches = (left, right) => left.time - before <= right.time && right.time <= left.time + after;
  const arePartners = (a, b) =>
    a.key === b.key && a.side !== b.side && (a.side === 'left' ? reaches(a, b) : reaches(b, a));
  const valid = records.filter(({ value }) => value !== null);
  return results.filter(({ key, value }) => {
    const [one, other] = value.split('|').flatMap((part) => valid.find((record) => record.value === part) ?? []);
    if (other) return !inDoubt(one, other);
    return key === null || !(isLate(one) || valid.some((record) => arePartners(one, record) && inDoubt(one, record)));
  });
}

/** "False null rows". */
export function withoutFalseNulls(results) {
  const rows = results.map(({ value }) => value.split('|'));
  const matched = new Set(rows.filter((row) => !row.includes('null')).flat());
  return results.filter((_, index) => !(rows[index].includes('null') && rows[index].some((part) => matched.has(part))));
}

/** "Reading a versioned table past its history". */
export const withinHistory = (results, { settings, records }) =>
  results.filter(({ value }) => {
    const { time, clock } = records.find((record) => record.value === value.split('|')[0]);
    return time + settings.history >= clock;
  });
