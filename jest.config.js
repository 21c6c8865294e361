import { readFileSync } from 'node:fs';

const { paths } = JSON.parse(readFileSync(new URL('tsconfig.json', import.meta.url), 'utf8')).compilerOptions;
const sources = Object.entries(paths).map(([name, [file]]) => [
  `^${name.replace('*', '(.*)')}$`,
  file.replace('./', '<rootDir>/').replace('*', '$1'),
]);

export default {
  testMatch: ['**/test/**/*.test.ts'],
  testPathIgnorePatterns: ['/node_modules/', '/dist/', '/.cache/'],
  modulePathIgnorePatterns: ['/.cache/'],
  testTimeout: 60_000,
  // Many tests mostly wait for servers and child processes, so two cores can carry more than jest's default of one.
  maxWorkers: 3,
  globalSetup: './test/support/servers/shared-kafka.js',
  globalTeardown: './test/support/servers/teardown.js',
  extensionsToTreatAsEsm: ['.ts'],
  transform: { '\\.ts$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  moduleNameMapper: { ...Object.fromEntries(sources), '^(\\.{1,2}/.*)\\.js$': '$1' },
};
