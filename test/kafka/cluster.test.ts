import { expect, test } from '@jest/globals';
import { startJavaClient } from '../support/java-client.js';
import { describeWith, startKafka, useServer } from '../support/servers.js';
import { newLedger, SLOW, shared, until } from './harness.js';

describeWith(['kafka'], 'a cluster of three brokers', () => {
  const cluster = useServer(() => startKafka({ nodes: 3 }));
  const java = useServer(() => startJavaClient(cluster().brokers));

  test(
    'loses and doubles nothing when the broker that leads partitions and the group is killed',
    async () => {
      const ledger = await newLedger(java(), cluster().brokers);
      const instances = [ledger.start(), ledger.start()];
      await shared(instances);
      const stopPaying = ledger.keepPaying();
      await ledger.results(100);

      // Kafka's own rule for the partition of `__consumer_offsets` that holds a group.
      const hash = [...ledger.appId].reduce((sum, letter) => (Math.imul(sum, 31) + letter.charCodeAt(0)) | 0, 0);
      const victim = (await java().leaders('__consumer_offsets'))[Math.abs(hash) % 3];
      for (const topic of ['in', 'ledger-changelog'])
        expect(await java().leaders(`${ledger.appId}-${topic}`)).toContain(victim);
      await cluster().nodes[victim - 1].kill();

      const address = cluster().brokers[victim - 1];
      await until(() => instances.every(({ logs }) => logs.some(({ message }) => message.includes(address))));
      await ledger.caughtUp();
      await stopPaying();
      await ledger.pay(100);
      await ledger.expectExactlyOnce();
      for (const each of instances) await until(async () => (await each.status()).faults.length === 0);
    },
    SLOW,
  );
});
