// What a class-day costs when it holds next to nothing: one order, or one quote. Each replay is set beside one of as many
// messages in a single class-day, through the real command.
import { join } from 'node:path';
import { measureGavel, writeLines } from './gavel.js';
import { inScratchFolder, medians, MONTH, whole } from './measure.js';

const ROUNDS = 3;
const SHAPES = [
  [4000, 1],
  [200, 20],
];

function lines(classes, days, isSpread) {
  return Array.from({ length: classes * days }, (_, n) => {
    const [root, day] = isSpread ? [n % classes, 1 + Math.floor(n / classes)] : [0, 1];
    const terms =
      n % 2 === 0
        ? { type: 'order', id: `o${n}`, firm: 'BRK', side: 'buy', qty: 1, price: 1 }
        : { type: 'away', bid: 1, bidSize: 5 };
    return JSON.stringify({
      ts: `${MONTH}-${String(day).padStart(2, '0')}T09:00:00`,
      series: `T${root}060422C00050000`,
      ...terms,
    });
  });
}

function replay(flow) {
  return inScratchFolder(async (folder) => {
    await writeLines(join(folder, 'flow.jsonl'), flow);
    return (await measureGavel(['replay', join(folder, 'flow.jsonl')], join(folder, 'data'))).seconds;
  });
}

const table = {};
for (const [classes, days] of SHAPES) {
  const { one, many, more } = await medians(ROUNDS, async () => {
    const [one, many] = [await replay(lines(classes, days, false)), await replay(lines(classes, days, true))];
    return { one, many, more: many - one };
  });
  table[`${whole(classes)} classes on ${days}`] = {
    'In one class-day, s': one.toFixed(2),
    'A class-day each, s': many.toFixed(2),
    Ratio: (many / one).toFixed(2),
    'ms a class-day': ((more * 1000) / (classes * days)).toFixed(2),
  };
}
console.table(table);
