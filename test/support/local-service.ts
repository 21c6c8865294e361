import { once } from 'node:events';
import { createServer, type IncomingHttpHeaders, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { text } from 'node:stream/consumers';
import { afterEach } from '@jest/globals';
import { type WebSocket, WebSocketServer } from 'ws';

export interface Request {
  readonly path: string;
  readonly query: URLSearchParams;
  readonly headers: IncomingHttpHeaders;
  readonly body: string;
  /** `performance.now()` when it arrived. */
  readonly at: number;
  /** How many requests, or connections, came before it. */
  readonly number: number;
}

/** A `body` that is not text or bytes is sent as JSON. */
export interface Answer {
  readonly status?: number;
  readonly headers?: Record<string, string>;
  readonly body?: unknown;
}

export interface Behaviour {
  /** With no answer, the response is the handler's to finish, or to leave hanging. */
  http?(request: Request, response: ServerResponse): Answer | undefined;
  socket?(socket: WebSocket, request: Request): void;
  /** An answer refuses the WebSocket. */
  upgrade?(request: Request): Answer | undefined;
  readonly autoPong?: boolean;
}

const stops: (() => Promise<void>)[] = [];
afterEach(() => Promise.all(stops.splice(0).map((stop) => stop())));

/** An HTTP and WebSocket server on loopback, which lasts until the end of the test. */
export async function localService(behaviour: Behaviour) {
  const requests: Request[] = [];
  const connections: Request[] = [];
  const server = createServer(async (incoming, response) => {
    const request = record(requests, incoming, await text(incoming).catch(() => ''));
    const answer = behaviour.http?.(request, response);
    if (answer) response.writeHead(answer.status ?? 200, answer.headers).end(bytesOf(answer.body ?? ''));
  });
  const sockets = new WebSocketServer({
    server,
    autoPong: behaviour.autoPong ?? true,
    verifyClient({ req }, decide) {
      const request = record(connections, req, '');
      const refusal = behaviour.upgrade?.(request);
      if (refusal) decide(false, refusal.status, String(bytesOf(refusal.body ?? '')), refusal.headers);
      else decide(true);
    },
  });
  sockets.on('connection', (socket) =>
    behaviour.socket?.(
      socket.on('error', () => {}),
      connections.at(-1)!,
    ),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stops.push(async () => {
    for (const socket of sockets.clients) socket.terminate();
    server.closeAllConnections();
    await new Promise((resolve) => server.close(resolve));
  });
  const host = `127.0.0.1:${(server.address() as AddressInfo).port}`;
  return { url: `http://${host}`, socketUrl: `ws://${host}`, requests, connections, sockets: sockets.clients };
}

/** Sends each frame as JSON. */
export function send(socket: WebSocket, ...frames: unknown[]) {
  for (const frame of frames) socket.send(JSON.stringify(frame));
}

function record(list: Request[], incoming: IncomingMessage, body: string): Request {
  const { pathname: path, searchParams: query } = new URL(incoming.url!, 'http://127.0.0.1');
  list.push({ path, query, headers: incoming.headers, body, at: performance.now(), number: list.length });
  return list.at(-1)!;
}

function bytesOf(body: unknown) {
  return typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body);
}
