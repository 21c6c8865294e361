// Loaded into each thread of an instance ahead of the product, to carry out what the runner writes to a file.
import { readFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { isMainThread } from 'node:worker_threads';
import { Level } from 'level';

const read = () => JSON.parse(readFileSync(process.env.FAULT_ORDERS, 'utf8'));
let orders = read();
let obeyed = orders.id;
setInterval(() => (orders = read()), 40).unref();

/** Says whether this is the first chance to obey an order, and tells the runner. */
function obeys(order) {
  if (orders.id === obeyed || orders.order !== order) return false;
  obeyed = orders.id;
  process._rawDebug(`obeyed ${orders.id}`);
  return true;
}

const RealDate = Date;
const now = () => RealDate.now() + orders.clockOffset;
globalThis.Date = new Proxy(RealDate, {
  get: (target, name) => (name === 'now' ? now : target[name]),
  construct: (target, args, newTarget) => Reflect.construct(target, args.length > 0 ? args : [now()], newTarget),
});

if (isMainThread) {
  // The embedded log commits with one synced batch, in which a position's key begins with "o[".
  const write = Level.prototype._batch;
  Level.prototype._batch = async function (operations, options) {
    const isCommit = options.sync && operations.some(({ key }) => key.toString('latin1', 0, 2) === 'o[');
    if (isCommit && obeys('die before commit')) process.kill(process.pid, 'SIGKILL');
    await write.call(this, operations, options);
    if (isCommit && obeys('die after commit')) process.kill(process.pid, 'SIGKILL');
  };
} else {
  // Worker threads reach the embedded log through a socket.
  const { write } = Socket.prototype;
  Socket.prototype.write = function (bytes, ...rest) {
    const isCommit = Buffer.isBuffer(bytes) && bytes.subarray(0, 64).includes('commit');
    if (obeys('cut') || (isCommit && obeys('cut before commit'))) this.destroy();
    else if (isCommit && obeys('cut after commit')) return write.call(this, bytes, () => this.destroy());
    return write.call(this, bytes, ...rest);
  };
}
