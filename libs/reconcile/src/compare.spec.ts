import { describe, expect, it } from '@jest/globals';
import { compareTrades } from './compare.js';

/** Order `a` buys, or sells if `side` says so. Each fill is contracts, cents, and the other party. */
function compared(printed, due, side = 'buy') {
  const other = side === 'buy' ? 'sell' : 'buy';
  const row = ([qty, price, party]) => ({ ts: 0, series: 'S', qty, price, [side]: 'a', [other]: party, owner: side });
  const told = (loss) => (loss ? `${loss.party} ${loss.measure} ${loss.contracts} $${loss.amount}` : []);
  return compareTrades(printed.map(row), due.map(row)).differences.map(({ kind, loss, passedOver }) =>
    [kind, told(loss), told(passedOver)].flat().join(', '),
  );
}

describe('an order that was filled by another party', () => {
  it('at a worse price is one difference, which names both who overpaid and who was passed over', () => {
    expect(compared([[50, 114, 'x']], [[50, 110, 'r']])).toEqual(['price, a price 50 $200, r contracts 50 $5500']);
    expect(compared([[50, 106, 'x']], [[50, 110, 'r']], 'sell')).toEqual([
      'price, a price 50 $200, r contracts 50 $5500',
    ]);
  });

  it('at a better price has lost nothing', () => {
    expect(compared([[50, 108, 'x']], [[50, 110, 'r']])).toEqual(['counterparty, r contracts 50 $5500']);
  });

  it('in one print for several trades lost on the price of each', () => {
    const due = [
      [20, 114, 'contra'],
      [18, 110, 'r'],
      [12, 112, 's'],
    ];
    expect(compared([[50, 114, 'contra']], due)).toEqual([
      'price, a price 18 $72, r contracts 18 $1980',
      'price, a price 12 $24, s contracts 12 $1344',
      'size',
    ]);
    expect(compared([[50, 114, null]], due)).toEqual(['price, a price 18 $72', 'price, a price 12 $24', 'size']);
  });

  it('in several prints for one trade passes its party over once', () => {
    expect(
      compared(
        [
          [30, 114, 'x'],
          [20, 115, 'y'],
        ],
        [[50, 110, 'r']],
      ),
    ).toEqual(['price, a price 30 $120, r contracts 50 $5500', 'price, a price 20 $100']);
  });

  it('at the same price is not said to have overpaid for a trade that is simply missing', () => {
    expect(
      compared(
        [
          [25, 114, 'x'],
          [15, 114, 'y'],
        ],
        [
          [20, 114, 'x'],
          [10, 110, 'r'],
          [20, 114, 'y'],
        ],
      ),
    ).toEqual(['size, y contracts 5 $570', 'missing, r contracts 10 $1100', 'size']);
  });
});
