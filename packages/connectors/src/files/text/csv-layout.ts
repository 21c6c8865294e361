import { isNumber } from '../cells/numbers.js';
import { once } from '../cells/table.js';
import { isDate } from '../cells/times.js';
import { CsvSplitter } from './csv-splitter.js';
import type { RawRow } from './splitter.js';

const SEPARATORS = [',', ';', '\t', '|'];
/** The rows in which a separator, a title and a header are looked for. */
const TOP_ROWS = 24;

export interface CsvLayout {
  readonly separator: string;
  readonly header: readonly string[] | undefined;
  /** The header as it is written, to know it again where files were joined. */
  readonly headerText: string | undefined;
  /** Rows that start before this are a title or the header. */
  readonly dataStart: number;
  readonly firstRows: readonly string[][];
  /** All the rows of data in the sample. */
  allRows(): readonly string[][];
}

interface SampleRow {
  readonly raw: RawRow;
  readonly cells: string[];
  readonly filled: number;
}

/** Works out a CSV's separator, title and header from its first lines. */
export function detectLayout(sample: string, hasHeader: boolean | undefined): CsvLayout {
  const declared = /^"?sep=(.)"?[,;\t]*\n/i.exec(sample);
  const skip = declared?.[0].length ?? 0;
  const separators = declared ? [declared[1]!] : SEPARATORS.filter((each) => each === ',' || sample.includes(each));
  const candidates = separators.map((separator) => {
    const raws = new CsvSplitter(separator).push(sample, true).filter((raw) => raw.start >= skip && !raw.problem);
    return { separator, raws, top: filledRows(raws, separator, TOP_ROWS) };
  });
  const scores = candidates.length > 1 ? candidates.map(({ top }) => score(top)) : [0];
  const { separator, raws, top } = candidates[scores.indexOf(Math.max(...scores))]!;
  const header = hasHeader === false ? undefined : findHeader(top, hasHeader === true);
  const dataStart = header?.raw.end ?? titleEnd(top) ?? skip;
  const dataIn = (rows: SampleRow[]) =>
    rows.filter(({ raw }) => raw.start >= dataStart && raw.text !== header?.raw.text).map((row) => row.cells);
  return {
    separator,
    header: header?.cells.map((cell) => cell.trim()),
    headerText: header?.raw.text,
    dataStart,
    firstRows: dataIn(top),
    allRows: once(() => dataIn(filledRows(raws, separator, raws.length))),
  };
}

function isBlank(cell: string | undefined): boolean {
  return cell?.trim() === '';
}

function filledRows(raws: readonly RawRow[], separator: string, count: number): SampleRow[] {
  const rows: SampleRow[] = [];
  for (const raw of raws) {
    const cells = (raw.cells as string[] | undefined) ?? raw.text.split(separator);
    const filled = cells.reduce((sum, cell) => sum + (isBlank(cell) ? 0 : 1), 0);
    if (filled > 0 && rows.push({ raw, cells, filled }) === count) break;
  }
  return rows;
}

/** The right separator gives clean numbers and dates, and rows as wide as the header. */
function score(rows: readonly SampleRow[]): number {
  const width = findHeader(rows, false)?.cells.length ?? 0;
  return rows
    .filter(({ cells }) => cells.length > 1)
    .reduce((sum, { cells }) => sum + 1 + cells.filter(isValue).length + (cells.length === width ? width : 0), 0);
}

/** The header is made of names, is wider than whatever stands above it, and is about as wide as the data. */
function findHeader(rows: readonly SampleRow[], certain: boolean): SampleRow | undefined {
  let header: SampleRow | undefined;
  let widestAbove = 0;
  for (const [index, row] of rows.entries()) {
    if (row.filled <= widestAbove) continue;
    // A row that is a cell wider than a header may be data under a header with an unnamed column.
    if (header && header.filled > 1 && row.cells.length <= header.cells.length && row.filled <= header.filled + 1)
      break;
    widestAbove = row.filled;
    const isWide = row.filled * 2 > usualWidth(rows.slice(index + 1)) || isIndexed(row, rows[index + 1]);
    if (isWide && (certain ? !header : !row.cells.some(isValue))) header = row;
  }
  return header;
}

function isIndexed({ cells, filled }: SampleRow, next: SampleRow | undefined): boolean {
  return isBlank(cells[0]) && filled === cells.length - 1 && cells.length === next?.cells.length;
}

/** Above data without a header, only lone cells of text count as a title. */
function titleEnd(rows: readonly SampleRow[]): number | undefined {
  const first = rows.findIndex((row) => row.filled > 1 || row.cells.some(isValue));
  return rows[first - 1]?.raw.end;
}

function usualWidth(rows: readonly SampleRow[]): number {
  const widths = rows.map((row) => row.filled).sort((a, b) => a - b);
  return widths[widths.length >> 1] ?? 0;
}

function isValue(cell: string): boolean {
  return /\d/.test(cell) && (isNumber(cell) || isDate(cell));
}
