import { count, json, mean, stddev, topic } from 'millrace';

export interface Tick {
  readonly symbol: string;
  readonly price: number;
  readonly timestamp: number;
}

export const inputName = process.env.INPUT_TOPIC ?? 'ticks';

export const ticks = topic(inputName, { value: json<Tick>(), time: (tick) => tick.timestamp });

export const output = topic(process.env.OUTPUT_TOPIC ?? 'results', { value: json() });

const price = (tick: Tick) => tick.price;

export const statistics = { count: count(), mean: mean(price), deviation: stddev(price) };
