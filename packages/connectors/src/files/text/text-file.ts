import { MillraceError } from '@millrace/core';
import { LIMITS } from '@millrace/core/internal';
import { createTable } from '../cells/table.js';
import type { FileSourceOptions } from '../source/options.js';
import type { InputFile, RowResult } from '../source/reader.js';
import { type Convert, jsonReader, tableReader } from '../source/row-readers.js';
import { detectLayout, isBlank } from './csv-layout.js';
import { CsvSplitter } from './csv-splitter.js';
import { Decoder, NOT_UTF8 } from './decoder.js';
import { JsonSplitter, scanValue } from './json-splitter.js';
import { type RawRow, Splitter } from './splitter.js';

/** The characters from which a file's format and layout are decided. */
const SAMPLE_LENGTH = 16_384;
/** Fewer lines than this do not show a title, a header and data, so the sample grows to hold them. */
const SAMPLE_LINES = 8;

interface Format<V, K> {
  readonly splitter: Splitter;
  readonly convert: Convert<V, K>;
  /** Whether a last line without a line break is all there. */
  judge(tail: string): Tail;
}

type Tail = 'none' | 'whole' | 'unsure' | 'partial';

/** Reads one file of JSON or CSV from bytes that are pushed in. */
export class TextFile<V, K> {
  private readonly decoder: Decoder;
  private format: Format<V, K> | undefined;
  private head = '';

  constructor(
    private readonly file: InputFile,
    private readonly options: FileSourceOptions<V, K>,
  ) {
    this.decoder = new Decoder(options.encoding);
  }

  /** Returns the rows that `bytes` complete; with `last`, all that are left. */
  push(bytes: Buffer, last = false): RawRow[] {
    const text = this.decoder.decode(bytes, last);
    if (this.format) return this.format.splitter.push(text, last);
    this.head += text;
    const sampleEnd = sampleEndIn(this.head);
    if (sampleEnd !== undefined) return this.begin(this.head.slice(0, sampleEnd), last);
    return last || this.head.length > LIMITS.recordBytes ? this.begin(this.head, last) : [];
  }

  /** Stops waiting for a full sample, as no more has come for now, if the lines so far show the format. */
  pause(): RawRow[] {
    if (this.format) return [];
    if (/^\s*(?:\{|\[\s*[{[])/.test(this.head)) return /\S.*\n|[}\]]$/.test(this.head) ? this.begin(this.head) : [];
    const lines = this.head.slice(0, this.head.lastIndexOf('\n') + 1);
    return /\d/.test(lines) && /[,;\t|]/.test(lines) ? this.begin(lines) : [];
  }

  /** Whether the text after the last row could be a row, were the file to end here. */
  tail(): Tail {
    if (!this.format) return this.head === '' ? 'none' : 'unsure';
    const { pending } = this.format.splitter;
    return pending.trim() === '' ? 'none' : this.format.judge(pending);
  }

  readonly convert = (row: RawRow): RowResult<V, K> => this.format!.convert(row);

  private begin(sample: string, last = false): RawRow[] {
    if (sample.trim() === '' && last) return [];
    // biome-ignore lint/suspicious/noControlCharactersInRegex: they are what tells binary data from text
    if (sample.replace(/[^\x00-\x08\x0e-\x19]+/g, '').length * 50 > sample.length + 100) {
      throw new MillraceError('INVALID_INPUT', 'It is not text, Parquet, gzip, tar or zip. Export it as CSV or JSON');
    }
    this.format = isJson(sample, this.file.name) ? this.json(sample) : this.csv(sample);
    const { head } = this;
    this.head = '';
    return this.format.splitter.push(head, last);
  }

  private json(sample: string): Format<V, K> {
    const read = jsonReader(this.file, this.options);
    return {
      splitter: isOneValueALine(sample, this.file.name) ? new Splitter() : new JsonSplitter(),
      convert(row) {
        const text = row.text.trim();
        if (text === '') return undefined;
        if (!text.isWellFormed()) throw new MillraceError('BAD_RECORD', `The line ${NOT_UTF8}`);
        if (isTooDeep(text)) {
          throw new MillraceError(
            'LIMIT_EXCEEDED',
            `The value nests deeper than the limit of ${LIMITS.nesting} levels`,
          );
        }
        return read(text);
      },
      judge: (tail) => (/^\s*[{[]/.test(tail) ? (scanValue(tail.trim(), 0).end ? 'whole' : 'partial') : 'unsure'),
    };
  }

  private csv(sample: string): Format<V, K> {
    const { separator, header, headerText, dataStart, firstRows, allRows } = detectLayout(sample, this.options.header);
    const { decimal, dateOrder } = this.options;
    // Semicolons are what spreadsheets write where the comma is the decimal mark.
    const hints = { decimal, dateOrder, usualDecimal: separator === ';' ? undefined : ('.' as const), sample: allRows };
    const table = createTable({ ...this.file, format: 'csv', header, firstRows }, hints);
    const read = tableReader(table, allRows, this.options);
    const width = header?.length ?? Number.POSITIVE_INFINITY;
    const narrowest = Math.min(width, ...firstRows.map((row) => row.length));
    return {
      splitter: new CsvSplitter(separator),
      convert(row) {
        if (row.start < dataStart || row.text === headerText || row.text === '\x1a') return undefined;
        const cells = row.cells ?? row.text.split(separator);
        if (cells.every(isBlank)) return undefined;
        if (cells.length > width && !cells.slice(width).every(isBlank)) {
          const advice = `Put quotes around a cell that holds ${JSON.stringify(separator)}`;
          throw new MillraceError('BAD_RECORD', `The row has ${cells.length} cells and the header ${width}. ${advice}`);
        }
        return read(cells);
      },
      judge(tail) {
        const [row] = new CsvSplitter(separator).push(tail, true);
        return row?.problem || (row?.cells ?? tail.split(separator)).length < narrowest ? 'partial' : 'unsure';
      },
    };
  }
}

/** The sample ends at the same line however the bytes arrived, so that a file is always read the same way. */
function sampleEndIn(text: string): number | undefined {
  let end = 0;
  for (let lines = 0; lines < SAMPLE_LINES; lines++) {
    end = text.indexOf('\n', end) + 1;
    if (end === 0) return undefined;
  }
  return text.indexOf('\n', Math.max(end - 1, SAMPLE_LENGTH)) + 1 || undefined;
}

function firstLines(sample: string): string[] {
  return sample.trimStart().split(/\n\s*/, 20).filter(Boolean);
}

function isJson(sample: string, name: string): boolean {
  const lines = firstLines(sample);
  const opens = (line: string) => /^(?:\{\s*(?:["}]|$)|\[\s*(?:[[{"\]\d-]|$))/.test(line);
  if (opens(lines[0] ?? '') || lines.filter(opens).length * 2 >= lines.length) return true;
  return /\.(?:jsonl?|ndjson)(?:\.gz)?$/i.test(name) && !/[,;\t|]/.test(lines[0] ?? '');
}

function isOneValueALine(sample: string, name: string): boolean {
  const [first = '', second] = firstLines(sample);
  if (first.startsWith('{')) return !(first === '{' || first.endsWith(',')) || !second?.startsWith('"');
  if (!first.startsWith('[')) return true;
  return scanValue(first, 0).end === first.length && (second !== undefined || /\.(?:jsonl|ndjson)/i.test(name));
}

function isTooDeep(text: string): boolean {
  return text.length > 2 * LIMITS.nesting && scanValue(text, 0).depth > LIMITS.nesting;
}
