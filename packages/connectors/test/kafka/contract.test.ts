import { kafka } from '@millrace/connectors/kafka';
import { describeWith, sharedKafka, useServer } from '../../../../test/support/servers.js';
import { logContract } from '../../../core/test/log/contract.js';

describeWith(['kafka'], 'Kafka', () => {
  const broker = useServer(sharedKafka);
  logContract('one broker', () => kafka({ brokers: broker().brokers }), { shortSessionMs: 2000 });
});
