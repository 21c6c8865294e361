// `node bench/report [results.json…]` puts the figures and the chart into the docs. Later files replace cases of earlier ones.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../../scripts/workspace.js';
import { chartOf } from './chart.js';
import { tablesOf } from './tables.js';

const FIGURES = /(?<=<!-- figures -->\n)[\s\S]*(?=<!-- end of figures -->)/;

const files = process.argv.length > 2 ? process.argv.slice(2) : [join(root, 'bench/results.json')];
const runs = files.map((file) => JSON.parse(readFileSync(file, 'utf8')));
const page = join(root, 'docs/performance.md');
const text = readFileSync(page, 'utf8');
if (!FIGURES.test(text)) throw new Error(`${page} needs the lines <!-- figures --> and <!-- end of figures -->.`);

const cases = new Map();
for (const { results } of runs) {
  const idOf = ({ name, engine }) => `${name} ${engine}`;
  for (const id of results.map(idOf))
    cases.set(
      id,
      results.filter((result) => idOf(result) === id),
    );
}
const results = [...cases.values()].flat();
writeFileSync(
  page,
  text.replace(FIGURES, () => tablesOf({ ...runs.at(-1), results })),
);
writeFileSync(join(root, 'docs/performance.svg'), chartOf(results));
