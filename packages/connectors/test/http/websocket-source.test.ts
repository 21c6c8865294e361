import { once } from 'node:events';
import { describe, expect, test } from '@jest/globals';
import { webSocketSource } from '@millrace/connectors/http';
import { MillraceError } from '@millrace/core';
import { reading, until } from '../../../../test/support/connectors.js';
import { localService, send } from '../../../../test/support/local-service.js';

const listen = (service, options = {}) =>
  webSocketSource({ url: service.socketUrl, parse: (value) => ({ records: [{ value }] }), ...options });

describe('webSocketSource', () => {
  test('subscribes again on each connection, and keeps what came just before a close', async () => {
    const service = await localService({
      socket: (socket, { number }) =>
        socket.on('message', (data) => {
          send(socket, 'ack', `${data} ${number}`);
          if (number === 0) socket.close(1001, 'going away');
          if (number === 1) socket.terminate();
        }),
    });
    const open = async (socket) => {
      socket.send('sub');
      expect(await socket.receive()).toBe('ack');
    };
    const read = reading(listen(service, { open }));
    expect(await read.take(3)).toEqual(['sub 0', 'sub 1', 'sub 2']);
    expect(read.faults[0]).toMatch(/closed the connection with code 1001: going away/);
    expect(read.faults.at(-1)).toBeUndefined();
  });

  test('buffers live messages while it catches up from its position', async () => {
    const service = await localService({ socket: (socket) => send(socket, 4, 5, 6) });
    const source = listen(service, {
      async *catchUp({ position }) {
        for (let value = position + 1; value <= 4; value++) yield { records: [{ value }], position: value };
      },
      parse: (value, { position }) => (value > position ? { records: [{ value }], position: value } : undefined),
    });
    const read = reading(source, 2);
    expect(await read.take(4)).toEqual([3, 4, 5, 6]);
    expect(read.position).toBe(6);
  });

  test('sets bad messages aside, and yields the good ones before one that ends the connection', async () => {
    const service = await localService({
      socket(socket, { number }) {
        for (const text of number === 0 ? ['1', '{', '"bad"', '2', '"restart"', '99'] : ['3', '"fatal"'])
          socket.send(text);
      },
    });
    const parse = (value) => {
      if (value === 'bad') throw new TypeError('not a number');
      if (typeof value === 'string')
        throw new MillraceError(value === 'fatal' ? 'ACCESS_DENIED' : 'UNAVAILABLE', value);
      return { records: [{ value }] };
    };
    const read = reading(listen(service, { parse }));
    await expect(read.take()).rejects.toMatchObject({ code: 'ACCESS_DENIED' });
    expect(read.values).toEqual([1, 2, 3]);
    expect(read.rejected.map(({ text }) => text)).toEqual(['{', '"bad"']);
    await until(() => service.sockets.size === 0);
  });

  test('replaces a connection that has gone silent', async () => {
    const service = await localService({
      autoPong: false,
      socket: (socket, { number }) => number > 0 && send(socket, 'back'),
    });
    const read = reading(listen(service, { silence: '150ms' }));
    expect(await read.take(1)).toEqual(['back']);
    expect(read.faults[0]).toMatch(/was silent for 150 ms/);
  });

  test.each([
    ['pings', 'ping', undefined],
    ['heartbeats', 'message', { op: 'beat' }],
  ])('keeps a quiet connection that answers %s', async (_name, event, heartbeat) => {
    let probes = 0;
    const service = await localService({
      socket: (socket) => socket.on(event, () => (++probes === 8 || heartbeat) && send(socket, probes)),
    });
    const parse = (value) => (value === 8 ? { records: [{ value }] } : undefined);
    await reading(listen(service, { silence: '150ms', heartbeat, parse })).take(1);
    expect(service.connections).toHaveLength(1);
  });

  test("answers the server's ping with its payload while no batch is wanted", async () => {
    const service = await localService({ socket: (socket) => send(socket, 1) });
    await reading(listen(service)).take(1);
    const [socket] = service.sockets;
    socket!.ping('echo');
    expect(String((await once(socket!, 'pong'))[0])).toBe('echo');
  });

  test('stops reading while its buffer is full, without losing a message or the connection', async () => {
    const count = 1000;
    const padding = 'x'.repeat(50_000);
    let pings = 0;
    const service = await localService({
      socket(socket) {
        socket.on('ping', () => pings++);
        for (let n = 0; n < count; n++) socket.send(`[${n},"${padding}"]`);
      },
    });
    const parse = ([value]) => ({ records: [{ value }] });
    const read = reading(listen(service, { parse, maxBufferBytes: 200_000, silence: '300ms' }));
    await read.take(1);
    const pingsBefore = pings;
    await until(() => pings > pingsBefore + 6);
    expect([...service.sockets][0]!.bufferedAmount).toBeGreaterThan(20_000_000);
    expect(await read.take(count)).toEqual(Array.from({ length: count }, (_, n) => n));
    expect(service.connections).toHaveLength(1);
  });

  test('gives up on a handshake that is not answered', async () => {
    const service = await localService({});
    const read = reading(listen(service, { timeout: '300ms', open: (socket) => socket.receive() }));
    expect(await read.firstFault()).toMatch(/within 300 ms/);
  });

  test('waits out a rate limit on connecting, and stops on a refusal', async () => {
    const service = await localService({
      upgrade: ({ number }) =>
        number === 0 ? { status: 429, headers: { 'retry-after': '1' } } : { status: 401, body: 'who?' },
    });
    const error = { code: 'ACCESS_DENIED', message: expect.stringContaining('HTTP 401 (who?)') };
    await expect(reading(listen(service)).take()).rejects.toMatchObject(error);
    expect(service.connections[1]!.at - service.connections[0]!.at).toBeGreaterThan(1000);
  });

  test('backs off from a server that sends a little and hangs up', async () => {
    const service = await localService({
      socket(socket) {
        send(socket, 1);
        socket.close();
      },
    });
    await reading(listen(service)).take(4);
    expect(service.connections[3]!.at - service.connections[2]!.at).toBeGreaterThan(490);
  });

  test('refuses a message past the size limit', async () => {
    const service = await localService({ socket: (socket) => send(socket, 'x'.repeat(100)) });
    await expect(reading(listen(service, { maxBytes: 99 })).take()).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });

  test('ends and closes its socket when stopped', async () => {
    const service = await localService({});
    const read = reading(listen(service));
    await Promise.all([read.take(), until(() => service.sockets.size).then(read.stop)]);
    await until(() => service.sockets.size === 0);
    expect(read.faults).toEqual([]);
  });
});
