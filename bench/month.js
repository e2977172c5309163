// Whole months through the real command: replay beside a bare COPY, then a correction, a report, verify and the detectors.
// Arguments: [MESSAGES...]   The sizes, smallest first.
import { createReadStream, rmSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { createToken } from '#access';
import { SERVER } from '#base';
import { Holidays, readMonth } from '#report';
import { monthFile } from './flows.js';
import { detectorSeconds, measureGavel, withServer, withStore, writeLines } from './gavel.js';
import { inScratchFolder, medians, MONTH, percent, secondsOf, whole } from './measure.js';
import { besideCopy, sizeFigures, sizesOf } from './stored.js';

const SIZES = process.argv.length > 2 ? process.argv.slice(2).map(Number) : [1_000_000, 10_000_000];
const ROUNDS = 3;

async function medianClassDay(store, flow) {
  const { revisions } = await readMonth(store, MONTH, []);
  const { class: root, day } = revisions.toSorted((a, b) => a.totals.messages - b.totals.messages)[
    revisions.length >> 1
  ];
  const lines = [];
  for await (const line of createInterface(createReadStream(flow))) {
    if (line.includes(`"${day}T`) && line.includes(`"${root}`) && !line.includes('"type":"firm"')) lines.push(line);
  }
  return lines;
}

/** The class-day comes again with an order that was missing, and each round replaces that file by a correction. */
async function correct(lines, folder, gavel) {
  const path = join(folder, 'class-day.jsonl');
  const { ts, series } = JSON.parse(lines.findLast((line) => line.includes('"type":"quote"')));
  const late = (qty) => JSON.stringify({ ts, series, type: 'order', id: 'late', firm: 'LATE', side: 'buy', qty });
  const send = (qty, ...args) => writeLines(path, [...lines, late(qty)]).then(() => gavel('replay', path, ...args));
  await send(1);
  return medians(ROUNDS, (round) => send(round + 2, '--replace', String(round + 2), '--reason', 'The size was wrong'));
}

async function askForReport(store, url) {
  const { token } = await createToken(store, { roles: ['analyst'] }, SERVER);
  const ask = async () => {
    const answer = await fetch(`${url}/v1/reports/${MONTH}`, { headers: { authorization: `Bearer ${token}` } });
    if (!answer.ok) throw new Error(`The server answered ${answer.status}`);
    await answer.json();
  };
  return medians(ROUNDS, async (round) => {
    // Any change to the calendar makes the server work the report out afresh.
    await new Holidays(store).set([`2007-01-0${round + 1}`], 'Closed', SERVER);
    return { afresh: await secondsOf(ask), again: await secondsOf(ask) };
  });
}

async function measure(messages, folder) {
  const [flow, dataDir] = [await monthFile(messages, folder), join(folder, 'data')];
  const gavel = (...args) => measureGavel(args, dataDir);
  const replay = await medians(ROUNDS, async () => {
    rmSync(dataDir, { recursive: true, force: true });
    const run = await gavel('replay', flow);
    const stored = await withStore(dataDir, async (store) => ({
      ...(await sizesOf(store)),
      ...(await besideCopy(store)),
    }));
    return { ...run, ...stored, ratio: stored.copy / run.seconds };
  });
  const verify = await medians(ROUNDS, () => gavel('verify'));
  const workbook = await medians(ROUNDS, () => gavel('report', MONTH, '--out', join(folder, 'report.xlsx')));
  const classDay = await withStore(dataDir, (store) => medianClassDay(store, flow));
  const correction = await correct(classDay, folder, gavel);
  return withStore(dataDir, async (store) => ({
    messages,
    replay,
    verify,
    workbook,
    correction,
    classDay: classDay.length,
    report: await withServer(store, (url) => askForReport(store, url)),
    ...(await medians(ROUNDS, async () => ({ detectors: await detectorSeconds(store) }))),
  }));
}

function figuresOf({ messages, replay, verify, workbook, correction, classDay, report, detectors }, first) {
  const ofReplay = (seconds) => `${seconds.toFixed(2)} s, ${percent(seconds / replay.seconds)}`;
  const grown = (name) => `${whole(replay[name])}, ${(replay[name] / first.replay[name]).toFixed(2)}x`;
  return {
    'Message and event rows': whole(replay.rows),
    'Replay, rows a second': whole(replay.rows / replay.seconds),
    'Bare COPY, rows a second': whole(replay.rows / replay.copy),
    'Replay / COPY': replay.ratio.toFixed(2),
    'Replay, seconds': grown('seconds'),
    'Peak MB of gavel': grown('peakMb'),
    'Peak MB of Postgres': grown('postgresPeakMb'),
    ...sizeFigures(replay, messages),
    'Report on a server, afresh': ofReplay(report.afresh),
    'Report on a server, again': ofReplay(report.again),
    'Workbook, by the command': ofReplay(workbook.seconds),
    'Workbook, peak MB': whole(workbook.peakMb),
    'Median class-day, messages': whole(classDay),
    'Correcting it': ofReplay(correction.seconds),
    Detectors: ofReplay(detectors),
    Verify: ofReplay(verify.seconds),
  };
}

const [results, table] = [[], {}];
for (const messages of SIZES) {
  results.push(await inScratchFolder((folder) => measure(messages, folder)));
  for (const [figure, value] of Object.entries(figuresOf(results.at(-1), results[0]))) {
    (table[figure] ??= {})[`${whole(messages)} messages`] = value;
  }
}
console.table(table);
