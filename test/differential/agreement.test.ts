import { beforeAll, expect, test } from '@jest/globals';
import { describeWith } from '../support/servers.js';
import { COMPARISONS } from './comparisons.js';
import { onKafkaStreams, onMillrace } from './engines.js';
import { CASES_A_RUN, caseOf, RUNS, randomRuns } from './random-runs.js';

const SLOW = 900_000;
/** Set DIFFERENTIAL_SEED to try other inputs. */
const seed = Number(process.env.DIFFERENTIAL_SEED ?? 0);

describeWith(['kafka'], 'Millrace beside the test driver of Kafka Streams', () => {
  const runsOf = new Map(COMPARISONS.map((each, index) => [each, randomRuns(each, seed * 100 + index)]));
  let oracle;
  beforeAll(async () => {
    oracle = await onKafkaStreams([...runsOf.values()].flat());
  }, SLOW);

  /** Each case's results on both engines. `alter` changes the settings for Millrace alone. */
  async function* outcomes(comparison, alter = (_) => ({})) {
    const { theirs = (results) => results, both = (results, _) => results } = comparison;
    for (const run of runsOf.get(comparison)) {
      const ours = await onMillrace({ ...run, settings: { ...run.settings, ...alter(run.settings) } });
      for (let number = 0; number < CASES_A_RUN; number++) {
        const ofCase = (records) => records.filter((record) => caseOf(record) === number);
        const input = { settings: run.settings, records: ofCase(run.records) };
        const show = (results) => both(results, input).map((result) => Object.values(result).map(String).join('  '));
        yield { input, millrace: show(ofCase(ours)), kafkaStreams: show(theirs(ofCase(oracle.get(run)))) };
      }
    }
  }

  const differs = ({ millrace, kafkaStreams }) => millrace.join() !== kafkaStreams.join();

  test.each(COMPARISONS)(
    `agrees on ${RUNS * CASES_A_RUN} cases of $name`,
    async (comparison) => {
      const all = [];
      for await (const outcome of outcomes(comparison)) all.push(outcome);
      const wrong = all.filter(differs).sort((a, b) => a.input.records.length - b.input.records.length);
      if (wrong.length > 0) {
        const [{ input, millrace, kafkaStreams }] = wrong;
        const records = input.records.map(({ side, key, value, time }) => `${side}  ${key}  ${value}  ${time}`);
        const parts = { [JSON.stringify(input.settings)]: records, Millrace: millrace, 'Kafka Streams': kafkaStreams };
        const report = Object.entries(parts).map(([title, lines]) => [title, ...lines].join('\n  '));
        throw new Error(`${wrong.length} cases differ. The shortest:\n${report.join('\n')}`);
      }
      expect(all.filter(({ millrace }) => millrace.length > 0).length).toBeGreaterThan(0.7 * all.length);
    },
    SLOW,
  );

  test.each([
    ['tumbling windows, final results', 'shift', 1],
    ['tumbling windows, final results', 'grace', 1],
    ['hopping windows, final results', 'shift', 1],
    ['hopping windows, final results', 'grace', 1],
    ['sliding windows, final results', 'size', -1],
    ['sliding windows, final results', 'grace', 1],
    ['session windows, final results', 'gap', 1],
    ['session windows, final results', 'grace', 1],
    ['stream with stream (inner)', 'before', 1],
    ['stream with stream (inner)', 'after', -1],
    ['a regrouped versioned table', 'history', 1],
  ])(
    'disagrees on %s when its %s is off by %i ms',
    async (name, setting, by) => {
      const comparison = COMPARISONS.find((each) => each.name === name);
      const alter = (settings) => ({ [setting]: (settings[setting] ?? 0) + by });
      let isNoticed = false;
      for await (const outcome of outcomes(comparison, alter)) {
        isNoticed = differs(outcome);
        if (isNoticed) break;
      }
      expect(isNoticed).toBe(true);
    },
    SLOW,
  );
});
