// Copies numbered rows from files to a file sink, and reports its status. Tests run it, and kill it, as a process.
import { json, start, topic, topology } from 'millrace';
import { fileSink, fileSource } from 'millrace/files';

const { input, out, dataDir, speed, sink } = JSON.parse(process.argv[2]);
const rows = topic('rows', { value: json(), time: (row) => row.n });

const copy = topology('copy', (t) => {
  const timeOf = (record) => JSON.parse(record.encoded).n;
  t.ingest('files', fileSource(input, { speed, timeOf }), rows);
  const columns = { n: 'long', text: 'string' };
  const partitionBy = { half: (row) => row.n % 2 };
  t.source(rows).sink('table', fileSink(out, { columns, partitionBy, ...sink }));
});

const app = await start(copy, { dataDir, commitInterval: '30ms', onError: 'dead-letter' });
process.on('disconnect', () => process.exit(1));
process.on('SIGTERM', () => app.stop());
setInterval(() => process.send(app.status()), 20);
process.exit(
  await app.done.then(
    () => 0,
    () => 1,
  ),
);
