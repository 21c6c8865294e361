import { afterEach } from '@jest/globals';
import { json, topic } from '../../src/index.js';
import { TestDriver } from '../../src/testing/test-driver.js';

const drivers = [];
afterEach(() => Promise.all(drivers.splice(0).map((driver) => driver.close())));

/** A test driver that is closed after the test, and takes the runtime's internal options too. */
export async function drive(topology, options = {}) {
  const driver = await TestDriver.open(topology, options);
  drivers.push(driver);
  return driver;
}

/** A JSON topic whose event time is the record's timestamp. */
export const jsonTopic = (name, options = {}) => topic(name, { value: json(), ...options });

/** `at(5, 'a', 1)` is a record of key `a` and value 1 at 5 ms. */
export const at = (time, key = 'a', value = 1, partition = undefined) => ({ time, key, value, partition });
