import { beforeAll, describe, expect, it } from '@jest/globals';
import { readFileSync } from 'node:fs';
import { presentMessage } from '#market';
import { fixtureText, flowFile, parseLines, projectFile, scratchFile } from '#test/files';
import { fixLogOf, NOT_IN_FIX, WRITER_MAPPING } from '#test/fix-writer';
import { ofType, runMessages, time, toMessages } from '#test/flows';
import { checkOf, messagesIn } from '#test/reading';
import { parseMapping } from '../index.js';
import { DATA_AFTER, MESSAGE_NAMES, TAG } from './dictionary.js';

const options = { mappings: [parseMapping(WRITER_MAPPING)] };
const print = ({ ts, series, price, qty, buy, sell }) => `${ts} ${series} ${qty}@${price} ${buy} ${sell}`;
const unscoped = (party) => party.replace(/^(contra:)?(?!quote:)\w+:(?=\w+$)/, '$1');

/** The log and the file of settings must merge in one way only, and an auction's drawn timer depends on its id. */
function loggable(rows) {
  let last = 0;
  const messages = toMessages(rows).map((message) => ({
    ...message,
    ts: (last = Math.max(last + 1000, message.ts - (message.ts % 1000))),
  }));
  return messages.map((message: any) => {
    const timer = message.type === 'aim' ? 3000 : 2000;
    return 'durationMs' in message ? { ...message, durationMs: message.durationMs ?? timer } : message;
  });
}

describe.each(['small.jsonl', 'all.jsonl.gz'])('%s, written as FIX by another library and read back', (name) => {
  let log, original, read, events;

  beforeAll(async () => {
    const messages = loggable(parseLines(fixtureText(`flows/${name}`)));
    original = runMessages(messages).events;
    log = await fixLogOf(messages);
    const rest = messages
      .filter(({ type }) => NOT_IN_FIX.includes(type))
      .map((message) => presentMessage(message, time));
    read = await messagesIn([flowFile(rest), scratchFile('session.log', log)], options);
    events = runMessages(read).events;
  });

  it('gives the same trades', () => {
    const trades = ofType(events, 'trade').map((trade) => ({
      ...trade,
      buy: unscoped(trade.buy),
      sell: unscoped(trade.sell),
    }));
    expect(trades.length).toBeGreaterThan(30);
    expect(trades.map(print)).toEqual(ofType(original, 'trade').map(print));
  });

  it("records each of them once, under the engine's own names for the parties", () => {
    const onExchange = ofType(events, 'trade').filter(({ buy, sell }) => buy !== 'floor' && sell !== 'floor');
    expect(ofType(read, 'recorded_trade').map(print).sort()).toEqual(onExchange.map(print).sort());
  });

  it('keeps what the exchange refused, with its reason', () => {
    const refusals = ofType(original, 'rejected').filter(({ message }) => message !== 'routed_fill');
    const kept = read.filter(({ refused }) => refused !== undefined);
    expect(kept.map(({ ts, refused }) => `${ts} ${refused}`)).toEqual(
      refusals.map(({ ts, reason }) => `${ts} ${reason}`),
    );
    expect(new Set(ofType(events, 'rejected').map(({ reason }) => reason))).toEqual(new Set(['refused_by_exchange']));
  });

  it('finds every length and checksum right, and accounts for every message', async () => {
    const { total, bad, warnings } = await checkOf(log, options);
    expect({ total, bad }).toEqual({ total: log.trim().split('\n').length, bad: 0 });
    expect(warnings.filter(({ message }) => /BodyLength|CheckSum/.test(message))).toEqual([]);
  });
});

describe('the dictionary', () => {
  const published = ['50SP2', '42', '44']
    .map((version) => readFileSync(projectFile(`node_modules/jspurefix/data/FIX${version}.xml`), 'utf8'))
    .join();
  const pairs = (pattern) => [...published.replaceAll('"', "'").matchAll(pattern)].map(([, a, b]) => [a, b]);

  it('has the numbers that the standard gives its tags', () => {
    const numbers = new Map(
      pairs(/<field number='(\d+)' name='(\w+)'/g).map(([number, name]) => [name, Number(number)]),
    );
    // The standard leaves the numbers from 5000 on to each firm.
    const standard = Object.entries(TAG).filter(([, tag]) => tag < 5000);
    expect(standard.map(([name]) => [name, numbers.get(name)])).toEqual(standard);
  });

  it('has its names for the types of message', () => {
    const names = new Map(pairs(/<message name='(\w+)'[^>]*msgtype='(\w+)'/g).map(([name, type]) => [type, name]));
    expect([...MESSAGE_NAMES.keys()].map((type) => names.get(type))).toEqual([...MESSAGE_NAMES.values()]);
  });

  it('knows which of its fields hold data', () => {
    const types = new Map(
      pairs(/<field number='(\d+)' name='\w+' type='(\w+)'/g).map(([number, type]) => [Number(number), type]),
    );
    for (const [length, data] of DATA_AFTER) expect([types.get(length), types.get(data)]).toEqual(['LENGTH', 'DATA']);
  });
});
