// The only module that reaches into kafkajs, whose version is pinned for that reason. It takes the sockets, the SASL
// mechanisms and the codecs of metadata, admin and group requests. It leaves out the request queue, which wakes every
// millisecond when idle, copies each request three times and fails a whole answer for one partition's error.
import { createRequire } from 'node:module';
import type { ISocketFactory, KafkaConfig } from 'kafkajs';
import { type Calls, VERSIONS } from './calls.js';
import type { Request } from './wire.js';

interface Codec {
  request: { apiKey: number; apiVersion: number; apiName: string; encode(): Promise<{ buffer: Buffer }> };
  response: { decode(answer: Buffer): Promise<unknown>; parse(decoded: unknown): Promise<unknown> };
}

const require = createRequire(import.meta.url);
const { requests } = require('kafkajs/src/protocol/requests');
const { errorCodes } = require('kafkajs/src/protocol/error') as {
  errorCodes: { code: number; type: string; message: string }[];
};

// Its decoder allocates a list before reading it. A count that the bytes cannot hold fails either way, but now at once.
const { prototype: decoder } = require('kafkajs/src/protocol/decoder');
for (const name of ['readArray', 'readArrayAsync']) {
  const read = decoder[name];
  decoder[name] = function (this: { buffer: Buffer; offset: number }, item: unknown) {
    if (this.buffer.readInt32BE(this.offset) > this.buffer.length) throw new RangeError('A list outruns the message.');
    return read.call(this, item);
  };
}

export const defaultSocketFactory: ISocketFactory = require('kafkajs/src/network/socketFactory')();

/** A request whose answer keeps its error codes. */
export function request<Name extends keyof Calls>(
  name: Name,
  fields: Calls[Name][0],
  waitMs = 0,
): Request<Calls[Name][1]> {
  return adapt(requests[name].protocol({ version: VERSIONS[name] })(fields), waitMs);
}

/** Logs in through `send`, and returns for how long the session is good. */
export async function authenticate(
  peer: { host: string; port: number; sasl: NonNullable<KafkaConfig['sasl']> },
  send: (request: Request<unknown>) => Promise<unknown>,
): Promise<number> {
  const Authenticator = require('kafkajs/src/broker/saslAuthenticator');
  const connection = {
    ...peer,
    // The authenticator writes to it.
    sasl: { ...peer.sasl },
    send: async (codec: Codec) => codec.response.parse(await send(adapt(codec, 0))),
  };
  const ignore = () => {};
  const logger = { debug: ignore, info: ignore, warn: ignore, error: ignore, namespace: () => logger };
  const handshakeAndAuthenticate = { 17: { maxVersion: 1 }, 36: { maxVersion: 1 } };
  const authenticator = new Authenticator(connection, logger, handshakeAndAuthenticate, true);
  await authenticator.authenticate();
  return Number(authenticator.sessionLifetime) || Number.POSITIVE_INFINITY;
}

/** An error code in words. */
export function describeCode(code: number): string {
  const known = errorCodes.find((each) => each.code === code);
  return known ? `${known.message} (${known.type})` : `Kafka error ${code}`;
}

function adapt<Answer>({ request, response }: Codec, waitMs: number): Request<Answer> {
  return {
    name: request.apiName,
    apiKey: request.apiKey,
    version: request.apiVersion,
    waitMs,
    encode: async () => [(await request.encode()).buffer],
    decode: (answer) => response.decode(withCheckedSlices(answer)) as Promise<Answer>,
  };
}

// kafkajs's decoder trusts lengths, and a negative one would send it back over the same bytes for ever.
function withCheckedSlices(answer: Buffer): Buffer {
  const slice = (start = 0, end = answer.length) => {
    if (end < start || end > answer.length) throw new RangeError('A length points outside the message.');
    return answer.subarray(start, end);
  };
  return Object.assign(answer.subarray(), { slice });
}
