import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { seeded } from '../support/seeded.js';
import { startKafka } from '../support/servers/kafka.js';
import { readOptions } from './options.js';
import { differences, type Results, resultsOf } from './results.js';
import { type Setting, Trial } from './trial.js';

const MOST_FAULTS_IN_A_TRIAL = 25;

/** One broker for all trials. Restarts that overlap are one restart. */
async function startBroker() {
  const { brokers, nodes, stop } = await startKafka();
  let restarting: Promise<void> | undefined;
  // A lone Kafka 4.4 broker that is killed can itself lose a transaction's markers (KAFKA-20734).
  const stopAndStart = () => nodes[0].kill('SIGTERM').then(() => nodes[0].restart());
  const restart = () => (restarting ??= stopAndStart().finally(() => (restarting = undefined)));
  return { brokers, restart, stop };
}

/** Runs a trial with `count` faults, and returns its results. `onFault` hears of each that took effect. */
async function play(setting: Setting, count: number, draw, random, onFault: (name: string) => void): Promise<Results> {
  const trial = new Trial(setting);
  try {
    await trial.begin();
    for (let left = count, tries = 3 * count; left > 0; tries--) {
      if (tries === 0) throw new Error('The faults found nothing to hit.');
      const [fault, own] = [draw(), seeded(random.int(2 ** 30))];
      trial.allowShare(left + 1);
      await trial.atWork();
      const victim = own.pick(trial.live);
      trial.note(`FAULT ${fault.name} on ${victim.folder.at(-1)}`);
      if (!(await fault.inject(trial, victim, own))) continue;
      onFault(fault.name);
      left--;
    }
    trial.allowShare(1);
    await trial.finish();
    return await resultsOf(trial);
  } finally {
    await trial.close();
  }
}

/** Draws without putting back, so that even a short run has many kinds. */
function deckOf(kinds, log: string, random) {
  const cards = kinds
    .filter((kind) => log === 'kafka' || !kind.kafkaOnly)
    .flatMap((kind) => Array(kind.weight).fill(kind));
  if (cards.length === 0) throw new Error('Those faults need --log kafka.');
  let deck = [];
  return () => {
    if (deck.length === 0) deck = [...cards];
    return deck.splice(random.int(deck.length), 1)[0];
  };
}

/** Returns the exit code. */
export async function main(root: string): Promise<number> {
  const { seed, faults, jobs, logs, kinds, subjects } = readOptions();
  const began = performance.now();
  const pairs = subjects.flatMap((subject) => logs.map((log) => ({ subject, log })));
  const total = Math.min(faults, pairs.length * Math.ceil(faults / pairs.length / MOST_FAULTS_IN_A_TRIAL));
  console.log(`Seed ${seed}: ${faults} faults in ${total} trials.`);
  const inputs = new Map();
  for (const subject of subjects) inputs.set(subject, await subject.input(seed));
  const scratch = mkdtempSync(join(tmpdir(), 'millrace-faults-'));
  const kafka = logs.includes('kafka') ? await startBroker() : undefined;
  const settingOf = (subject, prefix) => ({
    root,
    folder: join(scratch, prefix),
    prefix,
    subject,
    lines: inputs.get(subject),
  });

  const undisturbed = new Map();
  async function playUndisturbed(subject) {
    const results = await play(settingOf(subject, subject.name), 0, undefined, undefined, undefined);
    const empty = subject.outputs.find((name) => ![...results.keys()].some((id) => id.startsWith(`topic ${name},`)));
    if (empty) throw new Error(`The undisturbed run has nothing in ${empty}, so there is nothing to compare.`);
    return results;
  }

  const tally = Object.fromEntries(kinds.map(({ name }) => [name, Object.fromEntries(logs.map((log) => [log, 0]))]));
  let [next, failures] = [0, 0];
  async function work() {
    for (let at = next++; at < total; at = next++) {
      const { subject, log } = pairs[at % pairs.length];
      const random = seeded(seed * 1000 + at);
      const count = Math.floor(faults / total) + Number(at < faults % total);
      const setting = settingOf(subject, `${subject.name}${at}`);
      if (log === 'kafka') Object.assign(setting, { kafka, standbys: random.int(2) });
      const title = `${subject.name} on ${log}, ${count} faults`;
      try {
        if (!undisturbed.has(subject)) undisturbed.set(subject, playUndisturbed(subject));
        const expected = await undisturbed.get(subject);
        const found = await play(setting, count, deckOf(kinds, log, random), random, (name) => tally[name][log]++);
        const wrong = differences(expected, found);
        if (wrong.length > 0) throw new Error(`${wrong.length} results differ.\n${wrong.slice(0, 8).join('\n')}`);
        console.log(`ok    ${title}: ${[...found.values()].flat().length} results are the same`);
        rmSync(setting.folder, { recursive: true });
      } catch (error) {
        failures++;
        console.log(`FAIL  ${title}, kept in ${setting.folder}: ${error.message}`);
      }
    }
  }
  await Promise.all(Array.from({ length: jobs }, work)).finally(() => kafka?.stop());

  console.table(tally);
  const landed = Object.values(tally)
    .flatMap(Object.values)
    .reduce((sum, count) => sum + count, 0);
  console.log(
    `${landed} faults in ${Math.round((performance.now() - began) / 1000)} s; ${failures} of ${total} trials failed.`,
  );
  if (failures === 0) rmSync(scratch, { recursive: true });
  return failures > 0 ? 1 : 0;
}
