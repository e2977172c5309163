// Replays and reports synthetic months of the given sizes, beside two baselines from the same run.
// Usage: npm run bench -- 1000000 5000000   With GAVEL_BENCH_DATA, one size's record is kept in that directory.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { AuditRecord, EmbeddedPostgres } from '#record';
import { copyRate, engineAndParseRates } from './baselines.js';
import { machine, measureGavel, whole } from './measure-gavel.js';

const MONTH = '2006-03';
const sizes = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1_000_000];

async function measure(messages, folder) {
  const flow = join(folder, 'flow.jsonl');
  const dataDir = process.env.GAVEL_BENCH_DATA ?? join(folder, 'data');
  const gavel = (...args) => measureGavel(args, dataDir);
  await gavel(
    'generate',
    '--month',
    MONTH,
    '--seed',
    '5',
    '--messages',
    String(messages),
    '--plant',
    'all=200',
    '--out',
    flow,
  );
  const replay = await gavel('replay', flow);
  const report = await gavel('report', MONTH, '--json');
  const workbook = await gavel('report', MONTH, '--out', join(folder, 'report.xlsx'));

  const verify = await gavel('verify');

  const server = await EmbeddedPostgres.join(dataDir);
  const record = await AuditRecord.open(server.url);
  const { revisions } = await record.months.read(MONTH, []);
  const rows = revisions.reduce((sum, { totals }) => sum + totals.messages + totals.events, 0);
  await record.close();
  const copy = await copyRate(server.url, rows);
  await server.leave();

  const { engine, parse } = await engineAndParseRates(flow);
  return {
    'Message and event rows': whole(rows),
    'Replay, seconds': replay.seconds.toFixed(1),
    'Replay, rows a second': whole(rows / replay.seconds),
    'Bare COPY, rows a second': whole(copy),
    'Replay / COPY': (rows / replay.seconds / copy).toFixed(2),
    'Replay, peak MB of gavel': whole(replay.peakMb),
    'Replay, peak MB of Postgres': whole(replay.postgresPeakMb),
    'Report as JSON, seconds': report.seconds.toFixed(1),
    'Report as JSON, peak MB': whole(report.peakMb),
    'Report as workbook, seconds': workbook.seconds.toFixed(1),
    'Report as workbook, peak MB': whole(workbook.peakMb),
    'Verify, seconds': verify.seconds.toFixed(1),
    'Engine, messages a second': whole(engine),
    'JSON.parse, lines a second': whole(parse),
    'Engine / JSON.parse': (engine / parse).toFixed(2),
  };
}

const table = {};
for (const messages of sizes) {
  const folder = mkdtempSync(join(tmpdir(), 'gavel-bench-'));
  try {
    for (const [figure, value] of Object.entries(await measure(messages, folder))) {
      (table[figure] ??= {})[`${whole(messages)} messages`] = value;
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
console.log(machine());
console.table(table);
