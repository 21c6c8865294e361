import { count, json, topic, topology } from 'millrace';
import { z } from 'zod';

const lines = topic('lines', { value: json(z.object({ text: z.string() })) });
const counts = topic('counts', { value: json<{ word: string; count: number }>() });

export default topology('word-count', (t) => {
  t.source(lines)
    .flatMap((line) => line.text.toLowerCase().match(/\p{L}+/gu) ?? [])
    .keyBy((word) => word)
    .aggregate('words', { fields: { count: count() } })
    .map(({ count }, { key }) => ({ word: key, count }))
    .sink(counts);
});
