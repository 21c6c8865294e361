import { execFileSync } from 'node:child_process';
import { existsSync, readdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { damageLevelDb } from '../support/damage.js';
import type { seeded } from '../support/seeded.js';
import type { Instance } from './instance.js';
import { SESSION_TIMEOUT_MS, type Trial } from './trial.js';

/** It says whether it took effect. One that found nothing to hit is not counted. */
type Inject = (trial: Trial, victim: Instance, random: ReturnType<typeof seeded>) => Promise<boolean>;

/** How long a fault waits for the commit or the write that it is aimed at. */
const AIM_MS = 5000;
const HOUR = 3_600_000;
const COMMIT_REQUESTS = ['AddPartitionsToTxn', 'Produce', 'AddOffsetsToTxn', 'TxnOffsetCommit', 'EndTxn', 'EndTxn'];

const pause = (trial: Trial, ms: number) => trial.busyUntil('time to pass', () => false, ms);

/** The files under a folder whose paths match. */
function filesIn(folder: string, pattern: RegExp): string[] {
  const names = existsSync(folder) ? (readdirSync(folder, { recursive: true }) as string[]) : [];
  return names.filter((name) => pattern.test(name)).map((name) => join(folder, name));
}

/** Holds back one request of a commit on Kafka, or its answer, while `meanwhile` runs. Then passes or cuts it. */
async function atCommit(trial: Trial, { proxy }: Instance, random, meanwhile: () => Promise<'cut' | undefined>) {
  const [api, kind] = [random.pick(COMMIT_REQUESTS), random.pick(['request', 'answer'])];
  let release: ((verdict: 'cut' | undefined) => void) | undefined;
  proxy.intercept = (message) =>
    release || message.api !== api || message.kind !== kind ? undefined : new Promise((resolve) => (release = resolve));
  const isHeld = await trial.busyUntil('a commit', () => release, AIM_MS);
  proxy.intercept = () => undefined;
  trial.note(`at the ${kind} of ${api}`);
  if (isHeld) release(await meanwhile());
  return isHeld;
}

/** Has preload.js do something at the next chance. */
async function order(trial: Trial, victim: Instance, what: string) {
  trial.note(what);
  const isObeyed = victim.tell({ order: what });
  await trial.busyUntil(what, isObeyed, AIM_MS);
  victim.tell({});
  return isObeyed();
}

async function restart(victim: Instance, meanwhile = () => true) {
  await victim.end('SIGKILL');
  const landed = meanwhile();
  victim.start();
  return landed;
}

async function freeze(trial: Trial, victim: Instance) {
  victim.child.kill('SIGSTOP');
  await pause(trial, SESSION_TIMEOUT_MS + 1000);
}

/** Only worker threads have a connection to the embedded log. */
async function cutThread(trial: Trial, victim: Instance, what: string) {
  if (victim.threads === 1) {
    await trial.stop(victim);
    victim.threads = 2;
    victim.start();
    await trial.atWork();
  }
  return order(trial, victim, what);
}

const kill: Inject = (_, victim) => restart(victim);

const killInCommit: Inject = async (trial, victim, random) => {
  if (victim.proxy) return atCommit(trial, victim, random, () => restart(victim).then(() => undefined));
  victim.mayExit = true;
  const landed = await order(trial, victim, `die ${random.pick(['before', 'after'])} commit`);
  return restart(victim, () => landed);
};

const killInRecovery: Inject = async (trial, victim) => {
  await restart(victim);
  await trial.busyUntil('a restore to begin', () => /Running \d+ of/.test(victim.output));
  return restart(victim);
};

const freezeAnywhere: Inject = (trial, victim) => freeze(trial, victim).then(() => victim.child.kill('SIGCONT'));

/** Its commit reaches the broker only after the others have taken over, and then it wakes and goes on. */
const freezeInCommit: Inject = async (trial, victim, random) =>
  (await atCommit(trial, victim, random, () => freeze(trial, victim).then(() => undefined))) &&
  victim.child.kill('SIGCONT');

const brokerRestart: Inject = async (trial) => {
  let isBack = false;
  const restarting = trial.setting.kafka.restart().finally(() => (isBack = true));
  await Promise.all([restarting, trial.busyUntil('the broker', () => isBack)]);
  return true;
};

const cut: Inject = async (trial, victim, random) => {
  if (!victim.proxy) return cutThread(trial, victim, 'cut');
  await victim.proxy.stop();
  await pause(trial, random.pick([0, 300, SESSION_TIMEOUT_MS + 500]));
  await victim.proxy.listen();
  return true;
};

const cutInCommit: Inject = (trial, victim, random) =>
  victim.proxy
    ? atCommit(trial, victim, random, async () => 'cut')
    : cutThread(trial, victim, `cut ${random.pick(['before', 'after'])} commit`);

/** On Kafka the third instance comes or goes. Otherwise, and sometimes there, the number of threads changes. */
const rebalance: Inject = async (trial, victim, random) => {
  const third = random.chance(0.7) ? trial.instances[2] : undefined;
  if (third?.isAlive) await (random.chance(0.5) ? trial.stop(third) : third.end('SIGKILL'));
  else if (third) third.start();
  else {
    await trial.stop(victim);
    victim.threads = 3 - victim.threads;
    victim.start();
  }
  return true;
};

/** No file may grow beyond a little more than one of LevelDB's logs has now, so a write is torn with EFBIG. */
const fullDisk: Inject = async (trial, victim, random) => {
  const sizes = filesIn(victim.folder, /\d\.log$/).map((file) => statSync(file, { throwIfNoEntry: false })?.size ?? 0);
  const limit = random.pick(sizes) + random.int(300);
  victim.mayExit = true;
  execFileSync('prlimit', ['--pid', String(victim.child.pid), `--fsize=${limit}`]);
  await trial.busyUntil('a write to fail', () => !victim.isAlive, AIM_MS);
  const landed = /File too large|EFBIG/.test(victim.output);
  if (!victim.isAlive && !landed) throw new Error(`An instance ended without naming the disk:\n${victim.output}`);
  return restart(victim, () => landed);
};

const lostState: Inject = (_, victim) =>
  restart(victim, () => {
    rmSync(join(victim.folder, 'state'), { recursive: true });
    return true;
  });

const damagedState: Inject = (trial, victim, random) =>
  restart(victim, () => {
    const folders = filesIn(join(victim.folder, 'state'), /CURRENT$/).map(dirname);
    const done = folders.map((folder) => damageLevelDb(folder, random)).filter(Boolean);
    trial.note(done.join(', '));
    return done.length > 0;
  });

const clockJump: Inject = async (trial, victim, random) => {
  const clockOffset = Math.round(
    random.pick([-1, 1]) * random.pick([0.01, 2, 30, 400]) * HOUR * (1 + random.fraction()),
  );
  trial.note(`the clock is off by ${clockOffset} ms`);
  victim.tell({ clockOffset });
  await pause(trial, 200);
  return true;
};

/** `weight` is how many cards a fault has in the deck that they are drawn from. */
export const FAULTS: { name: string; inject: Inject; weight: number; kafkaOnly?: boolean }[] = [
  { name: 'kill', inject: kill, weight: 4 },
  { name: 'kill-in-commit', inject: killInCommit, weight: 4 },
  { name: 'kill-in-recovery', inject: killInRecovery, weight: 2 },
  { name: 'freeze', inject: freezeAnywhere, weight: 2 },
  { name: 'freeze-in-commit', inject: freezeInCommit, weight: 2, kafkaOnly: true },
  { name: 'broker-restart', inject: brokerRestart, weight: 1, kafkaOnly: true },
  { name: 'cut', inject: cut, weight: 4 },
  { name: 'cut-in-commit', inject: cutInCommit, weight: 6 },
  { name: 'rebalance', inject: rebalance, weight: 4 },
  { name: 'full-disk', inject: fullDisk, weight: 3 },
  { name: 'lost-state', inject: lostState, weight: 2 },
  { name: 'damaged-state', inject: damagedState, weight: 4 },
  { name: 'clock-jump', inject: clockJump, weight: 4 },
];
