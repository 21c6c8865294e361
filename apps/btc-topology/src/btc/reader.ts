import type { SourceRecord } from 'millrace';
import { type Column, type FileReader, type InputTable, parseTime, type Row } from 'millrace/files';
import { parsedBy } from '../common/formats.js';
import { symbolReader } from '../common/symbols.js';
import { isoTime } from '../common/times.js';
import { tickOfFrame } from '../feeds/binance-tick.js';
import { Tick } from './topics.js';

/** Binance's archive files by the kinds of their cells: whole Number, Decimal, Time and Boolean. */
const ARCHIVES = [
  { name: 'spot trades', cells: 'NDDDTBB', price: 1, time: 4 },
  { name: 'futures trades', cells: 'NDDDTB', price: 1, time: 4 },
  { name: 'spot aggTrades', cells: 'NDDNNTBB', price: 1, time: 5 },
  { name: 'futures aggTrades', cells: 'NDDNNTB', price: 1, time: 5 },
  { name: 'klines', cells: 'TDDDDDTDNDDD', price: 4, time: 6 },
];
const CELLS: Record<string, RegExp> = {
  N: /^-?\d+(\.0)?$/,
  D: /^[\d.,]+(e[-+]?\d+)?$/i,
  T: /^(\d{13}|\d{16})(\.0)?$/,
  B: /^(true|false)$/i,
};
const TIME_NAMES = ['timestamp', 'time', 'transact_time', 'trade_time', 'close_time', 'datetime', 'date'];

/** Reads ticks, Binance's frames and archives, and any table of times and prices. `isJson` is about the topic. */
export function tickReader(symbol: string | undefined, isJson: boolean): FileReader<Tick> {
  return {
    json: () => (text) => {
      // The topic checks its records anyway, so a tick need not be parsed twice.
      if (isJson && text.includes('"timestamp"') && !text.includes('"T"')) return { encoded: text };
      const parsed: unknown = JSON.parse(text);
      const value = isFrame(parsed) ? tickOfFrame(parsed) : parsedBy(Tick, parsed);
      return value && { key: value.symbol, value };
    },
    table(table) {
      const { price, time } = table.header ? namedColumns(table) : archiveColumns(table);
      const symbolOf = symbolReader(table, symbol);
      return (row): SourceRecord<Tick> => {
        const key = symbolOf(row);
        return { key, value: { symbol: key, price: price.number(row), timestamp: isoTime(time(row)) } };
      };
    },
  };
}

function isFrame(value: unknown): boolean {
  return typeof value === 'object' && value !== null && ['stream', 'e', 'T', 'result'].some((name) => name in value);
}

function namedColumns(table: InputTable): { price: Column; time(row: Row): number } {
  const price = table.column('price', 'close', 'last');
  const closeTime = table.find('close') && table.find('close_time');
  const time = closeTime ?? table.column(...TIME_NAMES);
  const date = table.find('date');
  if (date && table.firstRows.some((row) => /^\d\d?:\d\d/.test(time.text(row)))) {
    return { price, time: (row) => date.time(row) + parseTime(`1970-01-01 ${time.text(row)}`) };
  }
  return { price, time: (row) => time.time(row) };
}

function archiveColumns(table: InputTable): { price: Column; time(row: Row): number } {
  const fits = (cells: string, row: Row) =>
    Array.from({ length: Math.max(cells.length, row.length) }, (_, at) => String(row.at(at) ?? '').trim()).every(
      (cell, at) => CELLS[cells[at]!]?.test(cell) ?? cell === '',
    );
  const layout = ARCHIVES.find(
    ({ cells }) => table.firstRows.filter((row) => fits(cells, row)).length * 2 >= table.firstRows.length,
  );
  if (layout === undefined) {
    const known = ARCHIVES.map(({ name, cells }) => `${name}: ${cells.length} columns`).join(', ');
    const problem = `It has no header, and its cells fit none of Binance's archive layouts (${known})`;
    throw new Error(`${problem}. Add a header that names the columns "time", "price" and "symbol"`);
  }
  const time = table.at(layout.time);
  return {
    price: table.at(layout.price),
    time(row) {
      if (row.length >= layout.cells.length) return time.time(row);
      throw new Error(`It has ${row.length} columns, and Binance's ${layout.name} have ${layout.cells.length}`);
    },
  };
}
