import type { SeriesReader } from '@millrace/state-store';
import type { AnyAggregator } from './windower.js';

const BLOCK_ITEMS = 128;

/** The aggregate of the items from `time` to the end of the front. */
interface Suffix {
  readonly time: number;
  readonly accumulator: unknown;
}

/**
 * Aggregates a range that moves forward over a series, in amortized constant time and without subtracting, so no error
 * builds up. It is the two-stack queue: the back is one running aggregate, and the front a stack of suffix aggregates,
 * rebuilt from the series when it runs out. Only the front's first block has a suffix for each item, so memory is a
 * small fraction of the window's.
 */
export class RollingAggregate {
  private from = Infinity;
  private frontEnd = -Infinity;
  /** Items up to here have been taken in: one added at or before it makes this object useless. */
  to = -Infinity;
  /** Both stacks have the earliest on top. */
  private blocks: Suffix[] = [];
  private items: Suffix[] = [];
  private back: unknown;

  constructor(private readonly aggregator: AnyAggregator) {}

  /** A new accumulator of the items from `from` to `to`, both included. */
  over(series: SeriesReader<unknown>, from: number, to: number): unknown {
    const { aggregator } = this;
    if (from > this.frontEnd || from < this.from || to < this.to) this.rebuild(series, from, to);
    else {
      series.forEach(this.to + 1, to, (item) => {
        this.back = aggregator.merge(this.back, item);
      });
    }
    this.from = from;
    this.to = to;
    const front = this.frontFrom(series, from);
    const accumulator =
      front === undefined ? aggregator.init() : aggregator.merge(aggregator.init(), front.accumulator);
    return aggregator.merge(accumulator, this.back);
  }

  private rebuild(series: SeriesReader<unknown>, from: number, to: number): void {
    const { aggregator } = this;
    const blocks: { time: number; accumulator: unknown }[] = [];
    let inBlock = BLOCK_ITEMS;
    series.forEach(from, to, (item, time) => {
      if (inBlock >= BLOCK_ITEMS) {
        blocks.push({ time, accumulator: aggregator.init() });
        inBlock = 0;
      }
      const block = blocks[blocks.length - 1]!;
      block.accumulator = aggregator.merge(block.accumulator, item);
      inBlock++;
    });
    blocks.reverse();
    for (let i = 1; i < blocks.length; i++) {
      blocks[i]!.accumulator = aggregator.merge(blocks[i]!.accumulator, blocks[i - 1]!.accumulator);
    }
    this.blocks = blocks;
    this.items = [];
    this.frontEnd = to;
    this.back = aggregator.init();
  }

  private frontFrom(series: SeriesReader<unknown>, from: number): Suffix | undefined {
    const { blocks, items } = this;
    while (items.length > 0 && items[items.length - 1]!.time < from) items.pop();
    if (items.length > 0) return items[items.length - 1];
    let entered = false;
    for (; blocks.length > 0 && blocks[blocks.length - 1]!.time < from; blocks.pop()) entered = true;
    const rest = blocks.at(-1);
    if (entered) this.expand(series, from, rest);
    return this.items.at(-1) ?? rest;
  }

  private expand(series: SeriesReader<unknown>, from: number, rest: Suffix | undefined): void {
    const { aggregator } = this;
    const items: { time: number; accumulator: unknown }[] = [];
    series.forEach(from, rest === undefined ? this.frontEnd : rest.time - 1, (item, time) => {
      items.push({ time, accumulator: aggregator.merge(aggregator.init(), item) });
    });
    let later = rest;
    for (const item of items.reverse()) {
      if (later !== undefined) item.accumulator = aggregator.merge(item.accumulator, later.accumulator);
      later = item;
    }
    this.items = items;
  }
}
