import type { Place } from '../connect/source.js';
import type { Header } from '../log/record-batch.js';
import type { Window } from '../record.js';

/** `<line>:<file>`, on a record that a file source wrote. It ends up in the record's origin. */
const PLACE = 'millrace.place';
/** `<start>/<end>`, on a windowed update, so that a reader can tell which earlier record it replaces. */
export const WINDOW_HEADER = 'millrace.window';

export const textHeader = (name: string, text: string): Header => ({ name, value: Buffer.from(text) });
export const headerText = ({ value }: Header): string => (value === null ? '' : Buffer.from(value).toString());

export const placeHeader = ({ file, line }: Place): Header => textHeader(PLACE, `${line}:${file}`);
export const windowHeader = ({ start, end }: Window): Header => textHeader(WINDOW_HEADER, `${start}/${end}`);

export const isOwnHeader = ({ name }: Header): boolean => name === PLACE || name === WINDOW_HEADER;

export function placeIn(headers: readonly Header[]): Place | undefined {
  const header = headers.find(({ name }) => name === PLACE);
  if (header === undefined) return undefined;
  const text = headerText(header);
  return { file: text.slice(text.indexOf(':') + 1), line: Number.parseInt(text, 10) };
}
