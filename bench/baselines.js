import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { Exchange } from '#engine';
import { messageParser } from '#intake';
import { ExchangeTime } from '#market';

const ROWS_IN_CHUNK = 1000;
const ENGINE_LINES = 500_000;
const ROUNDS = 5;

function perSecond(count, startedAt) {
  return (count * 1000) / (performance.now() - startedAt);
}

/** A bare COPY of typed rows, shaped like a quote, into a table with a primary key. */
export async function copyRate(url, rows) {
  function* chunks() {
    for (let first = 0; first < rows; first += ROWS_IN_CHUNK) {
      let text = '';
      for (let n = first; n < Math.min(first + ROWS_IN_CHUNK, rows); n++) {
        text += `${n}\t${1141223400000000 + n}\tquote\tSYNAA\tSYNAA060422C00050000\tMM01\t110\t20\t120\t50\n`;
      }
      yield text;
    }
  }
  const client = new pg.Client(url);
  await client.connect();
  await client.query(`CREATE TABLE bare (n bigint PRIMARY KEY, ts bigint, type text, class text, series text,
    firm text, bid integer, bid_size integer, ask integer, ask_size integer)`);
  const startedAt = performance.now();
  await pipeline(chunks(), client.query(copyFrom('COPY bare FROM STDIN')));
  const rate = perSecond(rows, startedAt);
  await client.end();
  return rate;
}

/** The engine alone on the start of a flow, and JSON.parse on the same lines: the median of several rounds. */
export async function engineAndParseRates(flow) {
  const lines = [];
  const input = createReadStream(flow);
  for await (const line of createInterface({ input })) if (lines.push(line) === ENGINE_LINES) break;
  input.destroy();
  const time = new ExchangeTime();
  const parse = messageParser(time, 0, (line, field, problem) => {
    throw new Error(`${flow}:${line}: ${field}: ${problem}`);
  });
  const messages = lines.map((text, line) => parse({ line, values: JSON.parse(text) }));

  const medianRate = (work) => {
    const rates = Array.from({ length: ROUNDS }, () => {
      const startedAt = performance.now();
      work();
      return perSecond(lines.length, startedAt);
    });
    return rates.sort((a, b) => a - b)[ROUNDS >> 1];
  };
  return {
    parse: medianRate(() => lines.forEach((line) => JSON.parse(line))),
    engine: medianRate(() => {
      const exchange = new Exchange({ time, emit: () => undefined });
      for (const message of messages) exchange.accept(message);
      exchange.closeDay();
    }),
  };
}
