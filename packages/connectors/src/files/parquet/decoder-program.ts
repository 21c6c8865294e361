import type { Compressors, FileMetaData } from 'hyparquet';

/** One row group to decode. */
export interface DecodeJob {
  /** With that row group alone. */
  readonly metadata: FileMetaData;
  readonly columns: string[];
  readonly size: number;
  /** The parts of the file that hold those columns. */
  readonly ranges: readonly { readonly start: number; readonly bytes: Uint8Array }[];
}

/** Timestamps come as epoch milliseconds, with NaN for null: millions of `Date`s would take ten times the memory. */
export type DecodedColumn = unknown[] | Float64Array;

export type DecodeReply = 'ready' | { readonly columns: DecodedColumn[] } | { readonly problem: string };

/** What the decoding process runs. It is sent there as text, so it can use nothing outside itself. */
export async function decoderProgram(hyparquetUrl: string, fzstdUrl: string): Promise<void> {
  const { parquetRead }: typeof import('hyparquet') = await import(hyparquetUrl);
  const { decompress }: typeof import('fzstd') = await import(fzstdUrl);
  const zlib = await import('node:zlib');
  const compressors: Compressors = {
    ZSTD: (input, length) => decompress(input, new Uint8Array(length)),
    GZIP: (input, length) => zlib.gunzipSync(input, { maxOutputLength: length || 1 }),
    BROTLI: (input, length) => zlib.brotliDecompressSync(input, { maxOutputLength: length || 1 }),
  };
  const reply = (message: DecodeReply) => process.send?.(message);

  async function decodeColumn({ metadata, size, ranges }: DecodeJob, name: string): Promise<DecodedColumn> {
    function slice(start: number, end = size): ArrayBuffer {
      const bytes = new Uint8Array(Math.min(end, size) - start);
      for (const range of ranges) {
        const part = range.bytes.subarray(Math.max(0, start - range.start), Math.max(0, end - range.start));
        if (part.length > 0) bytes.set(part, Math.max(0, range.start - start));
      }
      return bytes.buffer;
    }
    let isTime = false;
    const toMs = (perMs: bigint) => (value: bigint) => {
      isTime = true;
      return Number(value / perMs);
    };
    const isFlat = metadata.row_groups[0]!.columns.some(({ meta_data }) => meta_data?.path_in_schema.join() === name);
    const parsers = {
      timestampFromMilliseconds: toMs(1n),
      timestampFromMicroseconds: toMs(1000n),
      timestampFromNanoseconds: toMs(1_000_000n),
    };
    const values: unknown[] = [];
    await parquetRead({
      file: { byteLength: size, slice },
      metadata,
      columns: [name],
      compressors,
      parsers: isFlat ? parsers : {},
      onChunk({ columnData }) {
        for (const value of columnData) values.push(value);
      },
    });
    return isTime ? new Float64Array(values.map((value) => (value as number | null) ?? Number.NaN)) : values;
  }

  process.on('message', async (job: DecodeJob) => {
    try {
      const columns: DecodedColumn[] = [];
      for (const name of job.columns) columns.push(await decodeColumn(job, name));
      reply({ columns });
    } catch (error) {
      reply({ problem: String((error as Error).message) });
    }
  });
  reply('ready');
}
