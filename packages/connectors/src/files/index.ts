export { parseNumber } from './cells/numbers.js';
export { parseTime } from './cells/times.js';
export { fileSink } from './sink/file-sink.js';
export type { FileSinkOptions } from './sink/options.js';
export { fileSource } from './source/file-source.js';
export type { FileSourceOptions } from './source/options.js';
export type { Column, FileReader, InputFile, InputTable, Row, RowResult } from './source/reader.js';
