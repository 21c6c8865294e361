import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { kafkaClassPath, QUICK_JVM, runJava } from './java.js';
import { freePort, Server } from './server.js';
import { cached, run } from './tools.js';

const CLUSTER_ID = 'bWlsbHJhY2UtdGVzdHMtMQ';
const LOGIN = { mechanism: 'scram-sha-256', username: 'millrace', password: 'correct-horse-battery' };
const KEYSTORE_PASSWORD = 'test-keystore';

/**
 * Starts a KRaft cluster. `brokers` are its plain addresses, and `nodes[i]` is the server with node id `i + 1`.
 * `secure` holds the options for its SASL_SSL listeners. `properties` are added to each node's settings,
 * and `jvm` replaces the flags that favour a quick start over speed.
 */
export async function startKafka({ nodes: size = 1, properties = {}, jvm = QUICK_JVM } = {}) {
  const [classPath, keys] = await Promise.all([kafkaClassPath(), makeKeys()]);
  const address = async () => `127.0.0.1:${await freePort()}`;
  const listeners = [];
  while (listeners.length < size) {
    listeners.push({ PLAINTEXT: await address(), SASL_SSL: await address(), CONTROLLER: await address() });
  }
  const nodes = listeners.map(() => new Server());
  const stop = () => Promise.all(nodes.map((node) => node.stop()));
  const starts = nodes.map(async (node, index) => {
    const file = join(node.folder, 'server.properties');
    const all = { ...settings(listeners, index, keys), 'log.dirs': join(node.folder, 'data'), ...properties };
    writeFileSync(
      file,
      Object.entries(all).reduce((text, [name, value]) => `${text}${name}=${value}\n`, ''),
    );
    const user = `SCRAM-SHA-256=[name=${LOGIN.username},password=${LOGIN.password}]`;
    await runJava(classPath, 'kafka.tools.StorageTool', ['format', '-t', CLUSTER_ID, '-c', file, '--add-scram', user]);
    const logging = ['defaultLogLevel=warn', 'log.kafka.server.KafkaRaftServer=info'];
    const flags = [...jvm, '-Xms256m', '-Xmx768m', ...logging.map((each) => `-Dorg.slf4j.simpleLogger.${each}`)];
    const args = [...flags, '-cp', classPath, 'kafka.Kafka', file];
    await node.start({ command: 'java', args, ready: 'Kafka Server started' });
  });
  const failure = (await Promise.allSettled(starts)).find(({ status }) => status === 'rejected');
  if (failure) {
    await stop();
    throw failure.reason;
  }
  const caFile = join(keys, 'ca.pem');
  const ssl = { ca: [readFileSync(caFile, 'utf8')] };
  return {
    brokers: listeners.map((each) => each.PLAINTEXT),
    secure: { brokers: listeners.map((each) => each.SASL_SSL), ssl, sasl: LOGIN },
    caFile,
    nodes,
    stop,
  };
}

function settings(listeners, index, keys) {
  const replicas = listeners.length;
  const own = Object.entries(listeners[index]);
  return {
    'process.roles': 'broker,controller',
    'node.id': index + 1,
    'controller.quorum.voters': listeners.map((each, i) => `${i + 1}@${each.CONTROLLER}`).join(),
    'controller.listener.names': 'CONTROLLER',
    listeners: own.map(([name, address]) => `${name}://${address}`).join(),
    'listener.security.protocol.map': 'PLAINTEXT:PLAINTEXT,SASL_SSL:SASL_SSL,CONTROLLER:PLAINTEXT',
    'sasl.enabled.mechanisms': 'SCRAM-SHA-256',
    'listener.name.sasl_ssl.scram-sha-256.sasl.jaas.config':
      'org.apache.kafka.common.security.scram.ScramLoginModule required;',
    'ssl.keystore.location': join(keys, 'broker.p12'),
    'ssl.keystore.password': KEYSTORE_PASSWORD,
    'auto.create.topics.enable': false,
    'default.replication.factor': replicas,
    'min.insync.replicas': Math.min(2, replicas),
    'offsets.topic.replication.factor': replicas,
    'offsets.topic.num.partitions': replicas,
    'transaction.state.log.replication.factor': replicas,
    'transaction.state.log.min.isr': Math.min(2, replicas),
    'transaction.state.log.num.partitions': replicas,
    // The rest makes what takes minutes in production happen within a test.
    'group.initial.rebalance.delay.ms': 0,
    'group.min.session.timeout.ms': 500,
    'transaction.abort.timed.out.transaction.cleanup.interval.ms': 500,
    'connections.max.reauth.ms': 5000,
    'log.cleaner.backoff.ms': 500,
    'log.cleaner.dedupe.buffer.size': 8 * 2 ** 20,
    'broker.heartbeat.interval.ms': 500,
    ...(replicas > 1 && { 'broker.session.timeout.ms': 4000 }),
  };
}

function makeKeys() {
  const store = `-alias broker -keystore broker.p12 -storepass ${KEYSTORE_PASSWORD}`;
  const steps = [
    `-genkeypair ${store} -keyalg EC -validity 36500 -dname CN=localhost -ext SAN=ip:127.0.0.1,dns:localhost`,
    `-exportcert ${store} -rfc -file ca.pem`,
  ];
  return cached('kafka-keys', steps.join(), async (cwd) => {
    for (const step of steps) await run('keytool', step.split(' '), { cwd });
  });
}
