import { LIMITS } from '@millrace/core/internal';
import { Splitter } from './splitter.js';

/** Bounds what a stray quote can swallow, and the work of finding that out. */
const MAX_LINES_IN_ROW = 1000;

interface QuotedRow {
  readonly cells: string[];
  readonly end: number;
  readonly lineBreaks: number;
}

/**
 * Cuts CSV into rows. A line without a quote is left whole, to be split only if it is read. A row whose quotes do not
 * pair up costs its first line alone: reading goes on at the next.
 */
export class CsvSplitter extends Splitter {
  constructor(private readonly separator: string) {
    super();
  }

  protected override takeRow(start: number, end: number, last: boolean): number | undefined {
    if (!this.pending.slice(start, end).includes('"')) return super.takeRow(start, end, last);
    const row = this.readQuoted(start, end, last);
    if (row === 'unfinished' && !last && this.pending.length - start <= LIMITS.recordBytes) return undefined;
    if (typeof row === 'string') {
      this.emit(start, end, undefined, 'A quoted cell is not closed. Write a quote inside a cell as two');
      return end;
    }
    this.emit(start, row.end, row.cells);
    this.line += row.lineBreaks;
    return row.end;
  }

  private readQuoted(start: number, firstLineEnd: number, last: boolean): QuotedRow | 'unfinished' | 'broken' {
    const { pending: text, separator } = this;
    const cells: string[] = [];
    let lineEnd = firstLineEnd;
    let lineBreaks = 0;
    for (let at = start; ; at++) {
      const cellStart = at;
      while (text[at] === ' ') at++;
      if (text[at] === '"') {
        const close = closingQuote(text, at + 1);
        if (close < 0) return 'unfinished';
        cells.push(text.slice(at + 1, close).replaceAll('""', '"'));
        while (lineEnd < close) {
          if (++lineBreaks >= MAX_LINES_IN_ROW) return 'broken';
          lineEnd = text.indexOf('\n', lineEnd + 1);
          if (lineEnd < 0 && !last) return 'unfinished';
          if (lineEnd < 0) lineEnd = text.length;
        }
        for (at = close + 1; text[at] === ' '; ) at++;
        if (at < lineEnd && text[at] !== separator) return 'broken';
      } else {
        while (at < lineEnd && text[at] !== separator) at++;
        cells.push(text.slice(cellStart, at));
      }
      if (at >= lineEnd) return { cells, end: lineEnd, lineBreaks };
    }
  }
}

function closingQuote(text: string, from: number): number {
  let at = text.indexOf('"', from);
  while (at >= 0 && text[at + 1] === '"') at = text.indexOf('"', at + 2);
  return at;
}
