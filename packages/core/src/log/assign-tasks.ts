import type { Holdings, MemberInfo, MemberTasks, TaskSpec } from './log.js';

/** A member as the group's leader sees it. */
export interface Candidate extends MemberInfo {
  readonly holdings: Holdings;
}

interface Share {
  readonly member: Candidate;
  readonly active: string[];
  readonly standby: string[];
}

/**
 * Shares tasks out evenly. Within that, a task stays with its owner or goes to the freshest copy of its state, and
 * each stage (the id up to its last `/`) is spread so that no member gets all the heavy tasks.
 */
export function assignTasks(
  tasks: readonly TaskSpec[],
  members: readonly Candidate[],
  standbys: number,
): MemberTasks[] {
  const shares = members
    .toSorted((a, b) => (a.id < b.id ? -1 : 1))
    .map((member): Share => ({ member, active: [], standby: [] }));
  const stages = new Map<string, TaskSpec[]>();
  for (const task of tasks) {
    const stage = task.id.slice(0, task.id.lastIndexOf('/') + 1);
    stages.set(stage, [...(stages.get(stage) ?? []), task]);
  }
  for (const stage of stages.values()) placeStage(stage, shares);
  for (const task of tasks) if (task.stateful) placeStandbys(task, shares, standbys);
  return shares.map(({ member: { holdings: _, ...member }, active, standby }) => ({ ...member, active, standby }));
}

function claim({ member: { holdings } }: Share, task: TaskSpec): number {
  return holdings.active.includes(task.id) ? Number.MAX_SAFE_INTEGER : (holdings.state[task.id] ?? -1);
}

function placeStage(stage: readonly TaskSpec[], shares: readonly Share[]): void {
  const even = Math.floor(stage.length / shares.length);
  let spare = stage.length % shares.length;
  const taken = new Map(shares.map((share) => [share, 0]));
  const unplaced = new Set(stage);
  const offers = stage
    .flatMap((task) => shares.map((share) => ({ task, share, claim: claim(share, task) })))
    .sort((a, b) => b.claim - a.claim || a.share.active.length - b.share.active.length);
  // What does not divide evenly goes to the members that have least so far, so that totals stay level too.
  const loads = shares.map((share) => share.active.length).sort((a, b) => a - b);
  const cutoff = loads[spare - 1] ?? -1;
  const room = new Map(shares.map((share) => [share, even + (share.active.length < cutoff ? 1 : 0)]));
  const mayTakeSpare = new Set(shares.filter((share) => share.active.length === cutoff));
  spare -= loads.filter((load) => load < cutoff).length;

  for (const { task, share } of offers) {
    if (!unplaced.has(task)) continue;
    if (taken.get(share)! >= room.get(share)!) {
      if (spare === 0 || !mayTakeSpare.delete(share)) continue;
      spare--;
    }
    taken.set(share, taken.get(share)! + 1);
    unplaced.delete(task);
    share.active.push(task.id);
  }
}

function placeStandbys(task: TaskSpec, shares: readonly Share[], standbys: number): void {
  const used = new Set(shares.filter((share) => share.active.includes(task.id)).map((share) => share.member.instance));
  const preferred = shares.toSorted((a, b) => claim(b, task) - claim(a, task) || a.standby.length - b.standby.length);
  for (const share of preferred) {
    if (used.size > standbys) return;
    if (used.has(share.member.instance)) continue;
    used.add(share.member.instance);
    share.standby.push(task.id);
  }
}
