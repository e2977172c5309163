// npm run bench -- prints   gavel prints on a million synthetic prints, and on four times as many. Flat memory gives a ratio near 1.
import { join } from 'node:path';
import { Dice } from '#synthetic';
import { measureGavel, writeLines } from './gavel.js';
import { inScratchFolder, whole } from './measure.js';

const SIZES = [1_000_000, 4_000_000];

/** In ThetaData's layout. */
function* prints(count) {
  const dice = new Dice(5);
  yield 'symbol,expiration,strike,right,trade_timestamp,sequence,ext_condition1,condition,size,exchange,price,bid,ask';
  for (let n = 0; n < count; n++) {
    const stamp = new Date(Date.UTC(2024, 5, 14, 9, 30) + (n * 23_400_000) / count).toISOString().slice(0, 23);
    const [bid, width] = [dice.between(5, 4000), dice.between(1, 60)];
    const prices = [bid + dice.between(0, width), bid, bid + width].map((cents) => (cents / 100).toFixed(2));
    const terms = [dice.pick([18, 18, 95, 125, 130, 131]), dice.between(1, 120), dice.pick([4, 5, 6, 9, 11, 43])];
    yield [
      'SYN',
      '2024-06-21',
      dice.between(400, 600),
      dice.pick(['CALL', 'PUT']),
      stamp,
      n,
      255,
      ...terms,
      ...prices,
    ].join();
  }
}

const runs = [];
for (const count of SIZES) {
  runs.push(
    await inScratchFolder(async (folder) => {
      await writeLines(join(folder, 'prints.csv'), prints(count));
      return { count, ...(await measureGavel(['prints', join(folder, 'prints.csv'), '--json'], folder)) };
    }),
  );
}
console.table(
  runs.map(({ count, seconds, peakMb }) => ({
    Prints: whole(count),
    'Prints a second': whole(count / seconds),
    'Peak MB': whole(peakMb),
    'Memory, against the first': (peakMb / runs[0].peakMb).toFixed(2),
  })),
);
