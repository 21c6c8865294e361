/** A wait longer than this is skipped: it is a stray timestamp, or a gap that nobody wants to sit through. */
const LONGEST_WAIT_MS = 300_000;
/** How many records in a row must be that far ahead, or behind, before the clock moves to them. */
const AHEAD_RUN = 2;
const BEHIND_RUN = 100;

/** Maps event time onto the wall clock, starting from the first record. */
export class Pace {
  private origin: { readonly event: number; readonly wall: number } | undefined;
  private strays = 0;

  constructor(private readonly speed: number) {}

  /** The milliseconds until a record with this event time is due. */
  delay(time: number, now: number): number {
    this.origin ??= { event: time, wall: now };
    const delay = this.origin.wall + (time - this.origin.event) / this.speed - now;
    if (Math.abs(delay) <= LONGEST_WAIT_MS) {
      this.strays = 0;
      return Math.max(0, delay);
    }
    if (++this.strays >= (delay > 0 ? AHEAD_RUN : BEHIND_RUN)) {
      this.origin = { event: time, wall: now };
      this.strays = 0;
    }
    return 0;
  }
}
