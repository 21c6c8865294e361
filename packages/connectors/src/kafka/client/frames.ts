// Above any answer asked for, and below what the first bytes of a TLS alert or an HTTP reply spell.
const MAX_FRAME_BYTES = 256 * 2 ** 20;

/** Cuts a stream into Kafka's length-prefixed frames, copying each byte once. */
export class FrameSplitter {
  private readonly prefix = Buffer.alloc(4);
  private target = this.prefix;
  private filled = 0;

  constructor(private readonly onFrame: (frame: Buffer) => void) {}

  push(chunk: Buffer): void {
    for (let at = 0; at < chunk.length; ) {
      const copied = chunk.copy(this.target, this.filled, at);
      at += copied;
      this.filled += copied;
      if (this.filled < this.target.length) return;
      const complete = this.target;
      this.filled = 0;
      this.target = complete === this.prefix ? allocate(complete.readInt32BE()) : this.prefix;
      if (complete !== this.prefix) this.onFrame(complete);
    }
  }
}

function allocate(size: number) {
  if (size >= 4 && size <= MAX_FRAME_BYTES) return Buffer.allocUnsafe(size);
  throw new RangeError('the answer is not in the Kafka protocol; check the port, and whether it needs TLS');
}
