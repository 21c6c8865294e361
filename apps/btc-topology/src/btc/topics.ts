import { topic } from 'millrace';
import { z } from 'zod';
import { decimal, format } from '../common/formats.js';
import { cleanSymbol } from '../common/symbols.js';

export const Tick = z.object({
  symbol: z.string().overwrite(cleanSymbol).min(1),
  price: decimal,
  timestamp: z.string(),
});
export type Tick = z.infer<typeof Tick>;

const result = { timestamp: z.string(), symbol: z.string() };
const orNull = z.number().nullable();

const Moving = z.object({
  ...result,
  stats: z.array(z.object({ window: z.string(), avg_price: z.number(), std_price: orNull })),
});
const ZScores = z.object({ ...result, z_scores: z.array(z.object({ window: z.string(), zscore_price: orNull })) });
const Higher = z.object({ ...result, higher_window: orNull });
const Lower = z.object({ ...result, lower_window: orNull });

type Names = Record<'topic' | `${'moving' | 'zscore' | 'higher' | 'lower'}Topic`, string>;

export function btcTopics(names: Names, registry: string | undefined) {
  return {
    prices: topic(names.topic, { value: format('Tick', Tick, registry), time: (tick) => tick.timestamp }),
    moving: topic(names.movingTopic, { value: format('Moving', Moving, registry) }),
    zScores: topic(names.zscoreTopic, { value: format('ZScores', ZScores, registry) }),
    higher: topic(names.higherTopic, { value: format('Higher', Higher, registry) }),
    lower: topic(names.lowerTopic, { value: format('Lower', Lower, registry) }),
  };
}

export type BtcTopics = ReturnType<typeof btcTopics>;
