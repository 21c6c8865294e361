import { newerFormat } from '@millrace/state-store';
import type { Position } from '../../log/log.js';

/** What an upstream task says of itself: it has more to come, its input is silent, or its input has ended. */
export type Activity = 'live' | 'quiet' | 'ended';

/** How far one lane has been processed. */
export interface LaneMark {
  readonly offset: number;
  readonly progress: number;
  /** Not stored: every task announces it again after a rebalance. */
  readonly activity: Activity;
}

/** The latest records, if they were all further ahead than the topic's `maxJump`. */
export interface Jump {
  readonly records: number;
  readonly earliest: number;
}

/** Where a task stands in one input partition. */
export interface Bookmark {
  readonly offset: number;
  /** The task's clock. */
  readonly clock: number;
  readonly lanes: readonly LaneMark[];
  readonly jump?: Jump | undefined;
}

const FORMAT = 1;

/** `millrace1 <clock> <offset>,<progress> …`, in base 36 and as differences, to fit Kafka's offset metadata. */
export function encodeBookmark({ offset, clock, lanes, jump }: Bookmark): string {
  const marks = lanes.map((lane) => `${(lane.offset - offset).toString(36)},${(lane.progress - clock).toString(36)}`);
  if (jump) marks.push(`>${jump.records.toString(36)},${jump.earliest.toString(36)}`);
  return [`millrace${FORMAT}`, clock.toString(36), ...marks].join(' ');
}

/** A position that another tool committed, as when offsets are reset by hand, counts with no event time. */
export function decodeBookmark({ topic, offset, metadata }: Position): Bookmark {
  const match = /^millrace(\d+)(?: ([\da-z]+)((?: [\da-z]+,-?[\da-z]+)*)(?: >(\w+),(\w+))?$)?/.exec(metadata);
  if (match !== null && Number(match[1]) > FORMAT) throw newerFormat(`The position in "${topic}"`, match[1]);
  const clock = Number.parseInt(match?.[2] ?? '0', 36);
  const marks = (match?.[3] ?? '').split(' ').slice(1);
  const lanes = marks.map((mark): LaneMark => {
    const [ahead, progress] = mark.split(',').map((digits) => Number.parseInt(digits, 36));
    return { offset: offset + ahead!, progress: clock + progress!, activity: 'live' };
  });
  if (match?.[4] === undefined) return { offset, clock, lanes };
  return {
    offset,
    clock,
    lanes,
    jump: { records: Number.parseInt(match[4], 36), earliest: Number.parseInt(match[5]!, 36) },
  };
}
