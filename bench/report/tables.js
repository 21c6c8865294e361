import { ENGINE_NAMES, summarize, thousands } from './summary.js';

const seconds = (value) => `${value.toFixed(1)} s`;
const megabytes = (value) => `${Math.round(value)} MB`;
const milliseconds = (value) => `${Math.round(value)} ms`;
const withSpread = (rate, { slowest, fastest }) =>
  thousands(rate) + (slowest < fastest ? ` (${thousands(slowest)}–${thousands(fastest)})` : '');

const COLUMNS = {
  rate: ['Records a second', withSpread],
  seconds: ['Time', seconds],
  cpuSeconds: ['Processor time', seconds],
  p50Ms: ['Median', milliseconds],
  p99Ms: ['p99', milliseconds],
  maxMs: ['Longest', milliseconds],
  peakMB: ['Peak memory', megabytes],
  startSeconds: ['Start to first commit', seconds],
  warmUpSeconds: ['Warm-up', (value) => `${Math.round(value)} s`],
  restoreSeconds: ['Restore', seconds],
  restorePeakMB: ['Peak memory in restore', megabytes],
};

const STEADY = ['rate', 'peakMB', 'startSeconds', 'warmUpSeconds'];
const SUITES = {
  'one-thread': ['One thread', STEADY],
  'two-threads': ['Two threads', STEADY],
  inputs: ['`tumble` from the embedded log, and from Avro', STEADY],
  latency: ['Input to committed output', ['p50Ms', 'p99Ms', 'maxMs', 'peakMB']],
  'many-keys': ['Many keys', ['rate', 'seconds', 'peakMB', 'restoreSeconds', 'restorePeakMB']],
  scaling: ['Ten times as much', ['seconds', 'cpuSeconds', 'peakMB']],
  pipelines: ['The `run` command', ['seconds', 'rate', 'peakMB']],
};

/** A run's figures as Markdown, a table for each suite. */
export function tablesOf({ date, commit, machine, node, java, quick, results }) {
  const rows = summarize(results);
  const tables = Object.entries(SUITES).flatMap(([suite, [title, columns]]) => {
    const own = rows.filter((row) => row.suite === suite);
    return own.length === 0 ? [] : [`### ${title}\n\n${tableOf(own, columns)}\n`];
  });
  const where = `Measured on ${date.slice(0, 10)} at commit ${commit}: ${machine}, Node ${node}, Java ${java}.`;
  const legend =
    'Ranges are the slowest and fastest two seconds measured. × is the ratio to the row it is compared with: Kafka Streams on RocksDB, or `base`.';
  return [`${where}${quick ? ' A quick run: not for comparing engines.' : ''}\n${legend}\n`, ...tables].join('\n');
}

function tableOf(rows, columns) {
  const lines = rows.map((row) => {
    const isReference = (other) =>
      (other.name === row.name && other.engine === 'kafka-streams') || other.name === 'base';
    const reference = row.engine === 'millrace' ? rows.find((other) => other !== row && isReference(other)) : undefined;
    const cells = columns.map((name, index) => {
      if (row.error || row.skipped) return index > 0 ? '' : row.error ? 'failed' : 'skipped';
      const ratio =
        name !== 'warmUpSeconds' && reference?.[name] ? ` **${(row[name] / reference[name]).toFixed(2)}×**` : '';
      return COLUMNS[name][1](row[name], row) + ratio;
    });
    return [`\`${row.name}\``, ENGINE_NAMES[row.engine], ...cells];
  });
  const header = ['Case', 'Engine', ...columns.map((name) => COLUMNS[name][0])];
  return [header, header.map(() => '---'), ...lines].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
