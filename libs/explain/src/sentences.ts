import { Decimal } from 'decimal.js';
import { counted, formatSeconds, listed, sumOf } from '#base';
import { inNormalForm } from '#engine';
import {
  type BustEvent,
  END_REASONS,
  type EndReason,
  type ExchangeTime,
  formatPrice,
  isMechanism,
  type Message,
  type TapeEnd,
  type TapeStart,
} from '#market';
import { ENDED_UNDER, isSmallOrder } from '#rules';
import type { StoredAuction } from '#store';
import { complexTerms, priceOr } from './message-words.js';
import type { ShownMarket, Story } from './story.js';

const ENDED_BY: Record<Exclude<EndReason, 'timer' | 'halt'>, string> = {
  same_side_order: 'sent an unrelated order on the same side',
  opposite_marketable_order: 'sent a marketable order on the other side',
  opposite_limit_order: 'sent a limit order on the other side that bettered a response',
  response_matches_quote: "brought a response and the Exchange's quote to the same price",
  quote_lock: 'locked the market with its quote',
  quote_through_stop: 'quoted through the stop',
  quote_fade: 'moved the quote that the order was marketable against',
  filled: 'filled the rest with an order on the other side',
};

interface Parts {
  readonly auction: StoredAuction;
  readonly start: TapeStart;
  readonly end: TapeEnd;
  readonly order: Message | null;
  readonly marketAtStart: ShownMarket;
}

export function stopNameOf({ mechanism, series }: TapeStart): string {
  if (mechanism === 'hal') return 'Exposed price';
  return mechanism === 'coa' || series === null ? 'Starting price' : 'Stop';
}

export function normalFormSentence(order: Message | null): string | null {
  if (order?.type !== 'complex') return null;
  const { side, price } = inNormalForm(order);
  if (side === order.side) return null;
  return `${order.firm} sent an order to ${complexTerms(order)}, which is the same as one to ${side} the reversed legs at ${formatPrice(price)}. Sides and net prices here are those of the strategy's normal form, which has its legs in order of symbol and the first one bought.`;
}

export function sentencesOf(parts: Parts): Omit<Story['told'], 'rest'> {
  const { auction, start, end } = parts;
  const { firm, side, qty, orderQty, series, strategy, mechanism, durationMs, timerDrawn } = start;
  const whole = qty === orderQty ? '' : ` (what was left of ${orderQty ?? 'more'})`;
  const how = timerDrawn
    ? 'drawn at random, because none was recorded'
    : mechanism === 'hal'
      ? 'of exposure; a response begins the allocation period'
      : 'as recorded or set for the class';
  const isRecorded = auction.source === 'record';
  const account = auction.account === null ? '' : `, for account ${auction.account}`;
  return {
    order: `${firm ?? 'A firm that the record does not name'} to ${side ?? 'trade'} ${qty ?? 'an unknown size'}${whole} of ${series ?? strategy ?? 'a strategy'}${account}.`,
    market: marketSentence(parts),
    stop: isRecorded ? recordedStop(parts) : stopSentence(parts),
    timer: isRecorded ? recordedTimer(parts) : `${formatSeconds(durationMs)}${mechanism === 'hal' ? '' : ','} ${how}.`,
    ending: endingSentence(start, end, isRecorded),
    result: resultSentence(auction, start),
  };
}

function endingSentence({ mechanism }: TapeStart, end: TapeEnd, isRecorded: boolean): string {
  const reason = END_REASONS.find((one) => one === end.reason);
  const after = `After ${formatSeconds(end.elapsedMs)}`;
  if (reason === undefined) return `${after}, for a reason that the exchange records as ${end.reason}.`;
  const under = isMechanism(mechanism) ? ENDED_UNDER[mechanism][reason] : undefined;
  const who = `${end.firm ?? 'a firm'}${end.affiliated ? ", of the initiator's own group," : ''}`;
  const why =
    reason === 'timer' ? 'the timer ran out' : reason === 'halt' ? 'trading was halted' : `${who} ${ENDED_BY[reason]}`;
  if (isRecorded)
    return `${after}, ${why}, as the exchange recorded it.${under === undefined ? '' : ` That is the ending of ${under}.`}`;
  return `${after}, ${why}${under === undefined ? ', which Gavel reads as an end' : `, under ${under}`}.`;
}

function recordedStop({ start: { stop, autoMatch, mechanism }, order }: Parts): string {
  const pricing =
    mechanism !== 'aim' || autoMatch === null ? '' : autoMatch ? ', with auto-match' : ', as a single price';
  return `${priceOr(stop, 'Not recorded')}${pricing}${electionIn(order)}.`;
}

function recordedTimer({ order, end }: Parts): string {
  if (end.reason === 'timer') return `${formatSeconds(end.elapsedMs)}, as recorded.`;
  const stated = order && 'durationMs' in order ? order.durationMs : null;
  return stated === null ? 'Not recorded.' : `${formatSeconds(stated)}, as its order gives it.`;
}

export function bustSentence({ ts, tradeId = '', qty, price, corrects }: BustEvent, time: ExchangeTime): string {
  const when = time.format(ts).slice(0, 19).replace('T', ' at ');
  return `Trade ${tradeId}, for ${qty} at ${formatPrice(price)}, was ${corrects ? 'corrected' : 'broken'} on ${when}.`;
}

function marketSentence({ start, marketAtStart }: Parts): string {
  const { bid, ask, book } = marketAtStart;
  const shown = (price: string | null, side: 'buy' | 'sell'): string =>
    price === null
      ? 'none'
      : `${price} for ${sumOf(book[side], (resting) => (resting.price === price ? resting.qty : 0))}`;
  const here = `bid ${shown(bid, 'buy')}, offer ${shown(ask, 'sell')}`;
  if (start.series === null) return `Complex book: ${here}.${legsSentence(marketAtStart)}`;
  const whence = start.row === undefined ? '' : start.nbboRebuilt ? ', worked out from the quotes' : ', as recorded';
  const national = `NBBO ${priceOr(start.nationalBid, 'no bid')} to ${priceOr(start.nationalAsk, 'no offer')}${whence}.`;
  return start.row !== undefined && (bid ?? ask) === null ? national : `${national} On the Exchange: ${here}.`;
}

function legsSentence({ legs, legsBid, legsAsk }: ShownMarket): string {
  if (legs.length === 0) return '';
  const closed = legs.find(({ closedBy }) => closedBy !== null);
  if (closed)
    return ` The legs have no market while ${closed.series} is ${closed.closedBy === 'halt' ? 'halted' : 'in an auction'}.`;
  const each = legs.map(({ series, bid, ask }) => `${series} ${bid ?? 'no bid'} to ${ask ?? 'no offer'}`);
  return ` The legs: bid ${legsBid ?? 'none'}, offer ${legsAsk ?? 'none'}, from ${listed(each)}.`;
}

function stopSentence({ start, order }: Parts): string {
  const { mechanism, side, orderQty, autoMatch } = start;
  const stop = priceOr(start.stop, 'none');
  const far = side === 'buy' ? 'offer' : 'bid';
  if (mechanism === 'sal') return `${stop}, the Exchange's ${far}, under 6.13A(b).`;
  if (mechanism === 'hal') return `${stop}, the better of its limit and the national ${far}, under 6.14(b).`;
  if (mechanism === 'coa')
    return `${stop}, the best of its limit, the legs' ${far} and the complex book's, under 6.53C(d)(viii).`;
  const contra =
    order?.type === 'aim' && order.contraFirm !== null ? `against ${order.contraFirm}, solicited` : 'as principal';
  const needs = isSmallOrder(orderQty ?? 0)
    ? `6.74A(a)(3) requires an increment better than the national ${far}`
    : `6.74A(a)(2) requires the national ${far}`;
  return `${stop}, ${autoMatch ? 'with auto-match' : 'as a single price'}${electionIn(order)}, ${contra}. ${needs}, or the order's limit if that is better.`;
}

function electionIn(order: Message | null): string {
  if (order?.type !== 'aim') return '';
  if (order.autoMatchLimit !== undefined) return ` as far as ${formatPrice(order.autoMatchLimit)}`;
  return order.lastPriority ? ' with last priority' : '';
}

function resultSentence({ contracts, improvement, responders }: StoredAuction, start: TapeStart): string {
  const firms =
    responders === null
      ? 'Its responses are not in the data.'
      : `${responders === 0 ? 'No firm' : counted(responders, 'firm')} sent a response that could trade.`;
  if (contracts === null) return `The record does not show how much traded. ${firms}`;
  if (contracts === 0) return `Nothing traded in the auction. ${firms}`;
  const traded = `${contracts}${start.qty === null ? '' : ` of ${start.qty}`} traded`;
  if (improvement === null) return `${traded}, with no price at the start to measure against. ${firms}`;
  const far = start.side === 'buy' ? start.nationalAsk : start.nationalBid;
  const average = new Decimal(improvement).div(contracts).div(100).toFixed(4);
  return `${traded}, on average $${average} better than ${far === null ? `the ${stopNameOf(start).toLowerCase()}` : 'the NBBO at the start'}. ${firms}`;
}
