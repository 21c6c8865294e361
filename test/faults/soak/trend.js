/** What may be added from the middle third of a soak to the last, beyond a tenth, without counting as a rise. */
const SLACK = { rss: 4 * 2 ** 20, disk: 4 * 2 ** 20, files: 3 };

/** Each measure's mean and peak in each third of the samples. The first third is the warm-up, and is not judged. */
export function trendsOf(samples) {
  const third = (at) => samples.slice((at * samples.length) / 3, ((at + 1) * samples.length) / 3);
  return Object.entries(SLACK).map(([measure, slack]) => {
    const thirds = [0, 1, 2].map((at) => third(at).map((sample) => sample[measure]));
    const means = thirds.map((values) => values.reduce((sum, value) => sum + value, 0) / values.length);
    return { measure, means, peak: Math.max(...thirds.flat()), rises: !(means[2] <= 1.1 * means[1] + slack) };
  });
}
