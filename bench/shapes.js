// The shapes of order flow that break engines, each at one size and at four times that. Work that keeps
// in step with its job takes as long for each message at both.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { addMonths } from '#market';
import { Dice } from '#synthetic';
import { exchangeAfter, feed, messagesOf, monthLines } from './flows.js';
import { measureGavel, writeLines } from './gavel.js';
import { inScratchFolder, medians, MONTH, secondsOf, whole } from './measure.js';
import { orderFlow } from './order-flow.js';

const ROUNDS = 3;
const STEPS = 100_000;
const MAKERS = ['MMA', 'MMB', 'MMC'];
const seriesOf = (root, n) => `${root}060318C${String(n * 1000).padStart(8, '0')}`;
const quote = (series, firm, ask) => ({ type: 'quote', series, firm, bid: 1, bidSize: 50, ask, askSize: 50 });
const makersIn = (appointments) => MAKERS.map((firm) => ({ type: 'firm', firm, appointments }));

/** Spreads that rest, five to a strategy and each strategy on two neighbouring series, under a stream of quotes. */
function complexOrders(count) {
  const dice = new Dice(9);
  const strike = (n) => seriesOf('XYZ', 1 + (n % (count / 10)));
  const spread = (_, n) => ({
    type: 'complex',
    class: 'XYZ',
    id: `c${n}`,
    firm: 'BRK',
    side: 'buy',
    qty: 5,
    price: dice.between(1, 9) / 100,
    legs: `+1 ${strike(n)} -1 ${strike(n + (n < count / 2 ? 1 : 2))}`,
  });
  const requote = () => quote(strike(dice.between(0, count)), dice.pick(MAKERS), dice.pick([1.15, 1.2, 1.25]));
  return {
    book: messagesOf([...makersIn(['XYZ']), ...Array.from({ length: count }, spread)]),
    flow: messagesOf(Array.from({ length: STEPS }, requote)),
  };
}

/** By name: the smaller size, and a book of that size with the flow that is timed on it. */
const onePrice = (more) => (count) => orderFlow({ resting: 2 * count, prices: 1, steps: STEPS, ...more });
const IN_THE_ENGINE = {
  'Orders at one price, price-time': [2500, onePrice({})],
  'Orders at one price, price-time with a lead': [2500, onePrice({ lead: 'F0' })],
  'Orders at one price, customers': [2500, onePrice({ algorithm: 'uma', origin: 'customer' })],
  'Orders at one price, all sharing by UMA': [2500, onePrice({ algorithm: 'uma' })],
  'Resting complex orders': [2500, complexOrders],
};

/** All classes but one become one, their series kept apart by strike. */
function oneBusyClass(messages) {
  const places = new Map();
  const placeOf = (root) => places.get(root) ?? places.set(root, 1 + (places.size % 99)).get(root);
  const rename = (_, root, terms) => (terms ? `SYNAA${terms}${String(placeOf(root)).padStart(2, '0')}` : 'SYNAA');
  return [...monthLines(messages)].map((line) => line.replace(/(SYN(?!AZ)[A-Z]{2})(?:(\d{6}[CP])00)?/g, rename));
}

/** Ten messages each: a market, an AIM auction with its responses, and three orders. */
function tinyClasses(count) {
  const roots = Array.from({ length: count }, (_, n) => `T${n}`);
  const rows = roots.flatMap((root) => {
    const series = seriesOf(root, 50);
    return [
      ...MAKERS.map((firm) => quote(series, firm, 1.2)),
      { type: 'aim', series, id: 'a', firm: 'BRK', side: 'buy', qty: 10, stopPrice: 1.15 },
      ...MAKERS.map((firm) => ({ type: 'response', series, id: firm, auction: 'a', firm, price: 1.14, qty: 5 })),
      ...MAKERS.map((_, n) => ({ type: 'order', series, id: `o${n}`, firm: 'BRK', side: 'buy', qty: 1 })),
    ];
  });
  return [...makersIn(roots), ...rows].map((row) => JSON.stringify({ ts: `${MONTH}-01T09:00:00`, ...row }));
}

const IN_A_REPLAY = {
  'Messages of an ordinary month': [250_000, (messages) => [...monthLines(messages)]],
  'The same, nearly all in one class': [250_000, oneBusyClass],
  'The same, its lines shuffled': [250_000, (messages) => new Dice(9).shuffled([...monthLines(messages)])],
  'Classes of ten messages': [1000, tinyClasses],
};

async function inTheEngine({ book, flow }) {
  const exchange = exchangeAfter(book);
  return (await secondsOf(() => feed(exchange, flow))) / flow.length;
}

function inAReplay(lines) {
  return inScratchFolder(async (folder) => {
    await writeLines(join(folder, 'flow.jsonl'), lines);
    return (await measureGavel(['replay', join(folder, 'flow.jsonl')], join(folder, 'data'))).seconds / lines.length;
  });
}

const rowOf = (sizes, { small, large }) => ({
  Sizes: sizes.map(whole).join(', '),
  'µs a message': [small, large].map((seconds) => (seconds * 1e6).toFixed(1)).join(', '),
  Ratio: (large / small).toFixed(2),
});

async function growth([size, make], run) {
  const [few, many] = [make(size), make(4 * size)];
  return rowOf(
    [size, 4 * size],
    await medians(ROUNDS, async () => ({ small: await run(few), large: await run(many) })),
  );
}

/** The third month is the first that has all the history that the detectors read. */
async function laterMonths(folder) {
  const [path, dataDir, messages] = [join(folder, 'flow.jsonl'), join(folder, 'data'), 100_000];
  const seconds = [];
  while (seconds.length < 15) {
    await writeLines(path, monthLines(messages, addMonths(MONTH, seconds.length)));
    seconds.push((await measureGavel(['replay', path], dataDir)).seconds / messages);
    rmSync(path);
  }
  return rowOf([2, 12], await medians(ROUNDS, (round) => ({ small: seconds[2 + round], large: seconds[12 + round] })));
}

const table = {};
for (const [name, shape] of Object.entries(IN_THE_ENGINE)) table[name] = await growth(shape, inTheEngine);
for (const [name, shape] of Object.entries(IN_A_REPLAY)) table[name] = await growth(shape, inAReplay);
table['Months already stored'] = await inScratchFolder(laterMonths);
console.table(table);
