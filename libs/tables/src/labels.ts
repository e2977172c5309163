import type { EndReason, Origin, RejectReason, Route, Sources } from '#market';

/* The words that people see in place of codes. */

const REASON_LABELS: Record<EndReason, string> = {
  timer: 'Timer ran out',
  same_side_order: 'Same-side order',
  opposite_marketable_order: 'Opposite marketable order',
  opposite_limit_order: 'Opposite limit order',
  response_matches_quote: 'Response matched the quote',
  quote_lock: 'Quote lock',
  quote_through_stop: 'Quote through the stop',
  quote_fade: 'Quote fade',
  filled: 'Filled by opposite orders',
  halt: 'Trading halt',
};

/** An exchange's own reason is shown as it gave it. */
export function reasonLabel(reason: string): string {
  return labelIn(REASON_LABELS, reason);
}

export const SOURCE_LABELS: Record<Sources, string> = {
  record: "The exchange's own record of auctions and trades",
  simulation: 'A simulation: stored order flow, run through the auction rules',
  mixed: "In part the exchange's own record, and in part a simulation",
};

const REJECT_LABELS: Record<RejectReason, string> = {
  duplicate_id: 'The id is already in use',
  halted: 'Trading is halted',
  not_appointed: 'The firm has no appointment in the class',
  bad_increment: 'The price is not on the increment',
  crossed_quote: 'The bid is not below its own offer',
  unknown_order: 'No such order is live',
  not_cancellable: 'It cannot be changed or cancelled during the auction',
  not_eligible: 'The class does not run AIM',
  size_out_of_range: "The size is outside the class's limits for AIM",
  auction_in_progress: 'Another auction is running in the series',
  too_few_quoters: 'Too few market makers are quoting',
  auto_match_needs_principal: 'Only a principal may auto-match',
  solicited_market_maker: 'The solicited firm is a market maker in the class',
  no_nbbo: 'There is no national price to stop it at',
  bad_stop_price: 'The stop price is not allowed',
  bad_duration: 'The timer is outside the allowed range',
  unknown_auction: 'No such auction is running',
  not_eligible_responder: 'The firm may not respond to this auction',
  crosses_quote: "The price crosses the Exchange's quote",
  response_too_large: 'The response is larger than the order',
  worse_than_exposed: 'The price is worse than the exposed price',
  trade_through: 'It would trade through the NBBO',
  bad_legs: 'The legs do not make a valid strategy',
  refused_by_exchange: 'The exchange refused it',
};

export function rejectLabel(reason: string): string {
  return labelIn(REJECT_LABELS, reason);
}

const ORIGIN_LABELS: Record<Origin, string> = {
  customer: 'Customer',
  broker_dealer: 'Broker-dealer',
  market_maker: 'Market maker',
};

export function originLabel(origin: string): string {
  return labelIn(ORIGIN_LABELS, origin);
}

/** Each follows "routed to". */
export const ROUTE_LABELS: Record<Route, string> = {
  par: 'the floor (PAR)',
  linkage_pa: 'another exchange (Linkage, for a customer)',
  linkage_p: 'another exchange (Linkage, as principal)',
};

function labelIn(labels: Readonly<Record<string, string>>, code: string): string {
  return (Object.hasOwn(labels, code) ? labels[code] : undefined) ?? `Recorded as ${code}`;
}
