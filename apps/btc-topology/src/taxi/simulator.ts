import { type Random, rounded, simulator } from '../common/simulator.js';
import { clockTime } from '../common/times.js';
import type { Place } from './places.js';
import type { Trip } from './topics.js';

const MANHATTAN = { west: -74.0, east: -73.93, south: 40.72, north: 40.82 };
const TEN_MINUTES = 600_000;

/** A few drop-offs a second. Each place has a rush in one ten-minute window out of four. */
export function simulatedTrips(places: readonly Place[], seed: number) {
  return simulator<Trip, null>({
    seed,
    step: '1s',
    history: '2h',
    init: () => null,
    next(time, _, random) {
      const boxes = Array.from({ length: Math.floor(random.between(1, 5)) }, () => MANHATTAN);
      for (const [at, { box }] of places.entries()) {
        const isRush = (Math.floor(time / TEN_MINUTES) + 2 * at) % 4 === 0;
        if (random.fraction() < (isRush ? 0.1 : 0.012)) boxes.push(box);
      }
      return boxes.map((box) => ({ time, value: tripTo(box, time, random) }));
    },
  });
}

function tripTo(box: Place['box'], time: number, random: Random): Trip {
  return {
    color: random.fraction() < 0.89 ? 'yellow' : 'green',
    dropoff_datetime: clockTime(time),
    longitude: rounded(random.between(box.west, box.east), 6),
    latitude: rounded(random.between(box.south, box.north), 6),
  };
}
