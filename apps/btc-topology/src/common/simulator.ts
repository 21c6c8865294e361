import { setTimeout as sleep } from 'node:timers/promises';
import { type Duration, parseDuration, type Source, type SourceRecord } from 'millrace';

/** Random numbers whose whole state is one integer, so that it fits in a position. */
export class Random {
  constructor(public state: number) {}

  /** From 0 up to 1. */
  fraction(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let mixed = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return ((mixed ^ (mixed >>> 15)) >>> 0) / 2 ** 32;
  }

  between(least: number, most: number): number {
    return least + this.fraction() * (most - least);
  }

  /** Normally distributed, with mean 0 and deviation 1. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(1 - this.fraction())) * Math.cos(2 * Math.PI * this.fraction());
  }
}

/** A made-up world that moves in steps. */
export interface Simulation<V, State> {
  readonly seed: number;
  readonly step: Duration;
  /** How far in the past it begins, so that windows close at once. */
  readonly history: Duration;
  /** Plain data, since it is stored. */
  init(): State;
  /** The records of the step that begins at `time`. It may change `state`. */
  next(time: number, state: State, random: Random): SourceRecord<V>[];
}

interface Position<State> {
  readonly time: number;
  readonly random: number;
  readonly state: State;
}

const STEPS_PER_BATCH = 500;
/** After a longer stop it skips ahead, since nobody wants to wait for a made-up week. */
const LONGEST_GAP_MS = 3_600_000;

/** Runs a simulation up to the wall clock and then along with it. After a restart it carries on exactly. */
export function simulator<V, State>(simulation: Simulation<V, State>): Source<V, string, Position<State>> {
  const step = parseDuration(simulation.step);
  return {
    async *read({ position, signal }) {
      const beginning = Math.floor((Date.now() - parseDuration(simulation.history)) / step) * step;
      let time = position && position.time >= beginning - LONGEST_GAP_MS ? position.time : beginning;
      const random = new Random(position?.random ?? simulation.seed | 0);
      const state = position ? structuredClone(position.state) : simulation.init();
      while (!signal.aborted) {
        const records: SourceRecord<V>[] = [];
        for (let steps = 0; steps < STEPS_PER_BATCH && time + step <= Date.now(); steps++, time += step) {
          records.push(...simulation.next(time, state, random));
        }
        yield { records, position: { time, random: random.state, state: structuredClone(state) } };
        const wait = Math.min(step, time + step - Date.now());
        if (wait > 0) await sleep(wait, undefined, { signal }).catch(() => {});
      }
    },
  };
}

export const rounded = (value: number, decimals: number): number => Number(value.toFixed(decimals));
