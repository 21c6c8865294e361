import type { Row } from '../source/reader.js';

/** A line without quotes. Most readers want a few of its cells, so each is cut out only when asked for. */
export class CsvRow implements Row {
  /** The cell that was last asked for, and where it starts. */
  private index = 0;
  private start = 0;

  constructor(
    private readonly text: string,
    private readonly separator: string,
  ) {}

  get length(): number {
    const { text, separator } = this;
    let length = 1;
    for (let at = text.indexOf(separator); at >= 0; at = text.indexOf(separator, at + 1)) length++;
    return length;
  }

  at(index: number): string | undefined {
    const { text, separator } = this;
    if (index < this.index) this.index = this.start = 0;
    let end = text.indexOf(separator, this.start);
    for (; this.index < index; this.index++) {
      if (end < 0) return undefined;
      this.start = end + 1;
      end = text.indexOf(separator, this.start);
    }
    return text.slice(this.start, end < 0 ? text.length : end);
  }
}

/** Whether no cell from this one on has anything in it. */
export function isBlankFrom(row: Row, first: number): boolean {
  for (let index = first; ; index++) {
    const cell = row.at(index) as string | undefined;
    if (cell?.trim() !== '') return cell === undefined;
  }
}
