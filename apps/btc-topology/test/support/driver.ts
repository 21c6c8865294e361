import { afterEach } from '@jest/globals';
import { testDriver } from 'millrace/testing';

const drivers = [];
afterEach(() => Promise.all(drivers.splice(0).map((driver) => driver.close())));

/** A pipeline as the command builds it, on a test driver. */
export async function drive(pipeline, { flags = {}, context = {}, ...options } = {}) {
  const defaults = Object.entries(pipeline.flags).map(([name, flag]) => [name, flag.default]);
  const parts = pipeline.build({ mode: 'start', ...context, flags: { ...Object.fromEntries(defaults), ...flags } });
  const driver = await testDriver(parts.topology, options);
  drivers.push(driver);
  const topicNamed = (name) => parts.topology.plan.steps.find((step) => step.topic?.name === name).topic;
  return {
    driver,
    summary: parts.summary,
    send: (...values) => driver.send(parts.input, ...values.map((value) => ({ value }))),
    values: (name) => driver.values(topicNamed(name)),
    late: (step) => driver.status().steps[step].late,
  };
}

export const iso = (time) => new Date(time).toISOString();

/** A whole hour. */
export const T0 = Date.UTC(2025, 0, 1, 12);
