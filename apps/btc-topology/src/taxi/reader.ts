import type { SourceRecord } from 'millrace';
import type { Column, FileReader, InputTable, Row } from 'millrace/files';
import { jsonRecords } from '../common/formats.js';
import { clockTime } from '../common/times.js';
import { Trip } from './topics.js';

export interface TripReaderOptions {
  /** The column to take the time from, instead of the drop-off's. */
  readonly timeColumn: string | undefined;
  /** Whether the topic holds JSON. */
  readonly isJson: boolean;
  onNoCoordinates(file: string): void;
}

interface Layout {
  readonly color: string;
  readonly time: Column;
  readonly longitude: Column | undefined;
  readonly latitude: Column | undefined;
}

const DROP_OFF_TIMES = ['tpep_dropoff_datetime', 'lpep_dropoff_datetime', 'dropoff_datetime', 'trip_dropoff_datetime'];
const JSON_DEGREES = /^-?[1-9]\d{0,2}\.\d+$/;
/** The place of the drop-off's longitude in rows without a header, from 0. Its latitude is next. */
const LONGITUDE_AT = { yellow: 10, green: 8 };

/** Reads rows that begin with their colour, and TLC's own CSV and Parquet files of any year. */
export function tripReader(options: TripReaderOptions): FileReader<Trip> {
  return {
    json: jsonRecords(Trip, options.isJson),
    table: (table) => (table.header ? withHeader(table, options) : withoutHeader(table, options)),
  };
}

function recordOf(row: Row, layout: Layout, asText: boolean): SourceRecord<Trip> {
  const time = layout.time.time(row);
  const x = asText ? layout.longitude?.text(row) : undefined;
  const y = asText ? layout.latitude?.text(row) : undefined;
  // Parsing numbers of 17 digits only to print them again would be a tenth of the whole run.
  if (x && y && JSON_DEGREES.test(x) && JSON_DEGREES.test(y)) {
    return {
      encoded: `{"color":"${layout.color}","dropoff_datetime":"${clockTime(time)}","longitude":${x},"latitude":${y}}`,
      time,
    };
  }
  const longitude = coordinate(row, layout.longitude);
  const latitude = coordinate(row, layout.latitude);
  return { value: { color: layout.color, dropoff_datetime: clockTime(time), longitude, latitude }, time };
}

const coordinate = (row: Row, column: Column | undefined) =>
  !column || column.isEmpty(row) ? null : column.number(row);

function withoutHeader(table: InputTable, { isJson }: TripReaderOptions) {
  const layouts = new Map(
    Object.entries(LONGITUDE_AT).map(([color, at]) => [
      color,
      { color, time: table.at(3), longitude: table.at(at), latitude: table.at(at + 1), lastCell: at + 1 },
    ]),
  );
  const layoutOf = (row: Row) =>
    layouts.get(row.at(0) as string) ?? layouts.get(String(row.at(0)).trim().toLowerCase());
  if (table.firstRows.length > 0 && !table.firstRows.some(layoutOf)) {
    throw new Error('It has no header, and its rows do not begin with "yellow" or "green". Put back the header');
  }
  return (row: Row) => {
    const layout = layoutOf(row);
    if (layout === undefined) throw new Error('It does not begin with "yellow" or "green"');
    if (row.at(layout.lastCell) !== undefined) return recordOf(row, layout, isJson);
    throw new Error(`It has ${row.length} columns, and a ${layout.color} trip needs ${layout.lastCell + 1} or more`);
  };
}

function withHeader(table: InputTable, { timeColumn, isJson, onNoCoordinates }: TripReaderOptions) {
  const layout: Layout = {
    color: colorOf(table),
    time: timeColumn === undefined ? dropOffTime(table) : table.column(timeColumn),
    longitude: table.find('dropoff_longitude', 'end_lon', 'longitude'),
    latitude: table.find('dropoff_latitude', 'end_lat', 'latitude'),
  };
  if (!layout.longitude || !layout.latitude) onNoCoordinates(table.name);
  const color = table.find('color', 'colour');
  if (color === undefined) return (row: Row) => recordOf(row, layout, isJson);
  return (row: Row) => recordOf(row, { ...layout, color: color.text(row).toLowerCase() }, false);
}

function dropOffTime(table: InputTable): Column {
  const pickUp = table.header!.find((name) => /pick.?up.?(date|time)/i.test(name));
  if (pickUp === undefined || table.find(...DROP_OFF_TIMES)) return table.column(...DROP_OFF_TIMES);
  throw new Error(
    `It has no drop-off times. To count its pick-ups instead, add --time-column ${JSON.stringify(pickUp)}`,
  );
}

/** TLC names the columns of each fleet differently, and its files after the fleet. */
function colorOf({ header, name }: InputTable): string {
  const has = (pattern: RegExp) => header!.some((column) => pattern.test(column));
  if (has(/^tpep/i)) return 'yellow';
  if (has(/^lpep/i)) return 'green';
  if (has(/^hvfhs/i)) return 'fhvhv';
  if (has(/^dispatching.?base/i)) return 'fhv';
  return /green/i.test(name) ? 'green' : 'yellow';
}
