import { connect, type Socket } from 'node:net';
import type { ConnectionOptions } from 'node:tls';
import { endpointOf, type Settings } from '../options.js';
import { defaultSocketFactory } from '../protocol/kafkajs.js';

const KEEP_ALIVE_MS = 60_000;
// Node would allocate a buffer for each read, which doubles the garbage of a fetch.
const scratch = Buffer.allocUnsafeSlow(512 * 1024);

/** Connects. A chunk given to `onData` is good only until it returns. */
export function openSocket(
  address: string,
  { socketFactory, ssl }: Settings,
  onConnect: () => void,
  onData: (chunk: Buffer) => void,
): Socket {
  const endpoint = endpointOf(address);
  const callback = (length: number) => {
    onData(scratch.subarray(0, length));
    return true;
  };
  const socket =
    socketFactory || ssl
      ? (socketFactory ?? defaultSocketFactory)({ ...endpoint, ssl: ssl as ConnectionOptions, onConnect }).on(
          'data',
          onData,
        )
      : connect({ ...endpoint, onread: { buffer: scratch, callback } }, onConnect).setKeepAlive(true, KEEP_ALIVE_MS);
  return socket.setNoDelay(true);
}
