import { topic } from 'millrace';
import { parseTime } from 'millrace/files';
import { z } from 'zod';
import { format } from '../common/formats.js';

const coordinate = z.number().nullable().default(null);

export const Trip = z.object({
  color: z.string().min(1),
  dropoff_datetime: z.string(),
  longitude: coordinate,
  latitude: coordinate,
});
export type Trip = z.infer<typeof Trip>;

const window = { window_start: z.string(), window_end: z.string() };

const ColorCount = z.object({ color: z.string(), count: z.int() });
const Hourly = z.object({ ...window, count: z.int() });
const PlaceHourly = z.object({ headquarter: z.string(), ...window, count: z.int() });
const Trend = z.object({ headquarter: z.string(), ...window, current_value: z.int(), prev_value: z.int() });

type Names = Record<'topic' | `${'colors' | 'hourly' | 'hqHourly' | 'trends'}Topic`, string>;

export function taxiTopics(names: Names, registry: string | undefined) {
  return {
    trips: topic(names.topic, {
      value: format('Trip', Trip, registry),
      // A clock time without a zone is read as UTC and written without one, so it comes out as it went in.
      time: (trip) => parseTime(trip.dropoff_datetime),
      // Some meters are years off.
      maxJump: '7d',
    }),
    colors: topic(names.colorsTopic, { value: format('ColorCount', ColorCount, registry) }),
    hourly: topic(names.hourlyTopic, { value: format('Hourly', Hourly, registry) }),
    placeHourly: topic(names.hqHourlyTopic, { value: format('HeadquarterHourly', PlaceHourly, registry) }),
    trends: topic(names.trendsTopic, { value: format('Trend', Trend, registry) }),
  };
}

export type TaxiTopics = ReturnType<typeof taxiTopics>;
