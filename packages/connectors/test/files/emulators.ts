import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { afterEach } from '@jest/globals';
import { startGcs, startS3 } from '../../../../test/support/servers.js';

const servers = [];
afterEach(() => {
  for (const server of servers.splice(0)) server.close().closeAllConnections();
});

export async function serve(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  servers.push(server);
  await once(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** Stands before an emulator. It can be shut, and can hold back the answer to an upload that has been stored. */
export async function gateTo(target) {
  const gate = { url: '', isShut: false, onUpload: undefined, underWay: 0 };
  const url = await serve((incoming, outgoing) => {
    if (gate.isShut) return incoming.socket.destroy();
    gate.underWay++;
    const forwarded = request(target + incoming.url, {
      method: incoming.method,
      headers: incoming.headers,
      agent: false,
    });
    forwarded.on('close', () => gate.underWay--).on('error', () => outgoing.destroy());
    forwarded.on('response', async (answer) => {
      const body = await buffer(answer);
      if (incoming.method !== 'GET' && (await gate.onUpload?.())) outgoing.destroy();
      else outgoing.writeHead(answer.statusCode, answer.headers).end(body);
    });
    incoming.on('error', () => forwarded.destroy()).pipe(forwarded);
  });
  return Object.assign(gate, { url });
}

async function call(url, options?) {
  const response = await fetch(url, options);
  if (!response.ok) throw new Error(`${url}: ${response.status}`);
  return response.text();
}

/** The S3 emulator checks no signature, but wants one. */
const ANY_KEY = 'AWS4-HMAC-SHA256 Credential=test/20240101/us-east-1/s3/aws4_request, SignedHeaders=host, Signature=0';

/** Each emulator through its own HTTP API, so that the sink's SDK is not its own witness. */
export const CLOUDS = {
  gcs: {
    scheme: 'gs',
    start: startGcs,
    variable: 'STORAGE_EMULATOR_HOST',
    makeBucket: (url, name) => call(`${url}/storage/v1/b`, { method: 'POST', body: JSON.stringify({ name }) }),
    list: async (url) => (JSON.parse(await call(`${url}/storage/v1/b/lake/o`)).items ?? []).map(({ name }) => name),
    get: (url, key) => call(`${url}/download/storage/v1/b/lake/o/${encodeURIComponent(key)}?alt=media`),
    put: (url, key, body) =>
      call(`${url}/upload/storage/v1/b/lake/o?uploadType=media&name=${encodeURIComponent(key)}`, {
        method: 'POST',
        body,
      }),
  },
  s3: {
    scheme: 's3',
    start: startS3,
    variable: 'AWS_ENDPOINT_URL',
    makeBucket: (url, name) => call(`${url}/${name}`, { method: 'PUT' }),
    list: async (url) => (await call(`${url}/lake?list-type=2`)).match(/(?<=<Key>)[^<]+/g) ?? [],
    get: (url, key) => call(`${url}/lake/${key}`, { headers: { authorization: ANY_KEY } }),
    put: (url, key, body) => call(`${url}/lake/${key}`, { method: 'PUT', body }),
  },
};
