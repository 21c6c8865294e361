import { describe, expect, test } from '@jest/globals';
import { connectorContext, reading } from '../../../test/support/connectors.js';
import { atTime, NOW, PIPELINES, sampleOf } from './support/samples.js';

describe.each(PIPELINES)('the simulator of $name', (pipeline) => {
  test('follows its seed', async () => {
    const sample = await sampleOf(pipeline, 1);
    expect(JSON.stringify(await sampleOf(pipeline, 1))).toBe(JSON.stringify(sample));
    expect(JSON.stringify(await sampleOf(pipeline, 2))).not.toBe(JSON.stringify(sample));
  });

  test('carries on exactly from a position, however it was stopped', async () => {
    const whole = await sampleOf(pipeline);
    const first = reading(pipeline.simulator(1));
    await atTime(NOW, () => first.take(1));
    const undisturbed = await atTime(NOW + 600_000, () => {
      const resumed = reading(pipeline.simulator(1), first.position);
      const count = first.values.length;
      return Promise.all([resumed.take(1), first.take(count + 1).then((values) => values.slice(count))]);
    });
    expect(undisturbed[0]).toEqual(undisturbed[1]);
    expect(first.values.slice(0, 400)).toEqual(whole.slice(0, 400));
  });

  test('catches up with the clock and never passes it', () =>
    atTime(NOW + 50, async () => {
      const context = connectorContext();
      let latest = 0;
      for await (const { records, position } of pipeline.simulator(1).read({ ...context, position: undefined })) {
        latest = Math.max(latest, ...records.map(({ time }) => time));
        if (position.time >= NOW) context.stop();
      }
      expect(latest).toBeGreaterThanOrEqual(NOW - 60_000);
      expect(latest).toBeLessThanOrEqual(NOW);
    }));
});
