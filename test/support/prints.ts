/** A run's trades, as the exchange's own prints. */
export function printsOf(events) {
  return events
    .filter(({ type }) => type === 'trade')
    .map(({ ts, series, price, qty, buy, sell }) => ({ ts, type: 'recorded_trade', series, price, qty, buy, sell }));
}
