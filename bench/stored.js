import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { sumOf } from '#base';
import { readMonth } from '#report';
import { MONTH, secondsOf } from './measure.js';

const ROWS_IN_CHUNK = 1000;

const tablesOf = (...names) =>
  `(SELECT sum(pg_total_relation_size(oid)) FROM pg_class WHERE relkind = 'r' AND relname ~ '^(${names.join('|')})(_[0-9_]+)?$')`;

/** A quote is charged with all that the blocks of messages take, though they also seal the rest. */
const SIZES = `
  SELECT pg_database_size(current_database()) AS bytes, ${tablesOf('packed_messages', 'message_blocks')}::bigint AS "quoteBytes",
         ((SELECT sum(row_count) FROM message_blocks) - (SELECT count(*) FROM messages))::bigint AS quotes,
         ${tablesOf('messages')}::bigint AS "orderBytes", ${tablesOf('events')}::bigint AS "tradeBytes",
         ${tablesOf('auctions')}::bigint AS "auctionBytes", ${tablesOf('packed_events', 'event_blocks')}::bigint AS "eventBytes"`;

export async function sizesOf(store) {
  return (await store.dataSource.query(SIZES))[0];
}

/** Rows shaped like a quote, which is most of the record. */
function* bareRows(rows) {
  for (let first = 0; first < rows; first += ROWS_IN_CHUNK) {
    let text = '';
    for (let n = first; n < Math.min(first + ROWS_IN_CHUNK, rows); n++) {
      text += `${n}\t${1141223400000000 + n}\tquote\tSYNAA\tSYNAA060422C00050000\tMM01\t110\t20\t120\t50\n`;
    }
    yield text;
  }
}

/** How many messages and events a replay stored, and how long a bare COPY of as many rows takes on the same server. */
export async function besideCopy(store) {
  const { revisions } = await readMonth(store, MONTH, []);
  const rows = sumOf(revisions, ({ totals }) => totals.messages + totals.events);
  const client = new pg.Client(store.url);
  await client.connect();
  await client.query(`CREATE TABLE bare (n bigint PRIMARY KEY, ts bigint, type text, class text, series text,
    firm text, bid integer, bid_size integer, ask integer, ask_size integer)`);
  const copy = await secondsOf(() => pipeline(bareRows(rows), client.query(copyFrom('COPY bare FROM STDIN'))));
  await client.query('DROP TABLE bare');
  await client.end();
  return { rows, copy };
}

/** Lines of a table: what a month of so many messages takes. */
export function sizeFigures({ bytes, quotes, quoteBytes, orderBytes, tradeBytes, auctionBytes, eventBytes }, messages) {
  const each = (some) => (some / messages).toFixed(1);
  return {
    'Bytes a quote': (quoteBytes / quotes).toFixed(1),
    'Bytes a message, with everything': each(bytes),
    '  rows of orders and other messages': each(orderBytes),
    '  rows of trades': each(tradeBytes),
    '  rows of auctions': each(auctionBytes),
    '  packed quotes': each(quoteBytes),
    '  packed events': each(eventBytes),
    '  all else': each(bytes - quoteBytes - orderBytes - tradeBytes - auctionBytes - eventBytes),
  };
}
