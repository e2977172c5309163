/* Synthetic prints, in the layouts of vendors of the public tape. */

export function table(...rows) {
  const header = Object.keys(rows[0]);
  return `${[header, ...rows.map((row) => header.map((name) => row[name]))].join('\n')}\n`;
}

/** At 1.10 for 10, between 1.00 and 1.20, in an auction on Cboe. */
export const thetaData = (second, more = {}) => ({
  ...{ symbol: 'SYN', expiration: '2024-06-21', strike: '50.000', right: 'CALL' },
  ...{
    trade_timestamp: `2024-06-14T10:00:${String(second).padStart(2, '0')}.250`,
    sequence: -second,
    ext_condition1: 255,
  },
  ...{ condition: 125, size: 10, exchange: 5, price: '1.10', bid: '1.00', ask: '1.20' },
  ...more,
});
