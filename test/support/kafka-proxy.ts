import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { freePort } from './servers/server.js';

const APIS = {
  0: 'Produce',
  1: 'Fetch',
  2: 'ListOffsets',
  3: 'Metadata',
  8: 'OffsetCommit',
  9: 'OffsetFetch',
  10: 'FindCoordinator',
  11: 'JoinGroup',
  12: 'Heartbeat',
  14: 'SyncGroup',
  22: 'InitProducerId',
  24: 'AddPartitionsToTxn',
  25: 'AddOffsetsToTxn',
  26: 'EndTxn',
  28: 'TxnOffsetCommit',
};

/** A request on its way to the broker, or its answer on the way back. `frame` can be changed in place. */
export interface Message {
  api: string;
  kind: 'request' | 'answer';
  frame: Buffer;
}

/** `drop` loses the message, and `cut` its connection too. A promise holds it, and those behind it. */
type Verdict = 'drop' | 'cut' | undefined;

/** A proxy in front of one plain broker, which puts its own address into the answers so that clients stay with it. */
export async function startKafkaProxy(broker: string) {
  const [host, brokerPort] = broker.split(':');
  const port = await freePort();
  const [real, own] = [Number(brokerPort), port].map((each) => {
    const bytes = Buffer.from(`${host}    `);
    bytes.writeInt32BE(each, host.length);
    return bytes;
  });
  const sockets = new Set<Socket>();

  async function relay(from: Socket, to: Socket, kind: Message['kind'], apis: Map<number, string>) {
    sockets.add(from.setNoDelay(true).on('error', () => {}));
    for await (const frame of framesOf(from)) {
      if (kind === 'request') apis.set(frame.readInt32BE(8), APIS[frame.readInt16BE(4)] ?? 'other');
      const api = apis.get(frame.readInt32BE(kind === 'request' ? 8 : 4));
      if (api === 'Metadata' || api === 'FindCoordinator') {
        for (let at = frame.indexOf(real); at >= 0; at = frame.indexOf(real, at + 1)) own.copy(frame, at);
      }
      const verdict = await proxy.intercept({ api, kind, frame });
      if (verdict === 'cut') return;
      if (verdict !== 'drop') to.write(frame);
    }
  }

  const server = createServer((client) => {
    const upstream = connect(Number(brokerPort), host);
    const apis = new Map();
    const hangUp = () => {
      for (const socket of [client, upstream]) sockets.delete(socket.destroy());
    };
    Promise.race([relay(client, upstream, 'request', apis), relay(upstream, client, 'answer', apis)]).then(
      hangUp,
      hangUp,
    );
  });

  const proxy = {
    brokers: [`${host}:${port}`],
    /** Replace it to inject a fault. */
    intercept: (_message: Message): Verdict | Promise<Verdict> => undefined,
    /** Starts again after `stop`. */
    listen: () => once(server.listen(port, host), 'listening'),
    /** Ends every connection and refuses new ones. */
    async stop() {
      server.close();
      for (const socket of sockets) socket.destroy();
    },
  };
  await proxy.listen();
  return proxy;
}

async function* framesOf(socket: Socket) {
  let rest = Buffer.alloc(0);
  for await (const chunk of socket) {
    rest = Buffer.concat([rest, chunk]);
    while (rest.length >= 4 && rest.length >= 4 + rest.readInt32BE()) {
      const frame = rest.subarray(0, 4 + rest.readInt32BE());
      rest = rest.subarray(frame.length);
      yield frame;
    }
  }
}
