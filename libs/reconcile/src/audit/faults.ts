import { formatSeconds, listed } from '#base';
import { requiredStop } from '#engine';
import {
  END_REASONS,
  formatPrice,
  MICROS_PER_MS,
  reaches,
  refOf,
  type AuditedFill,
  type Doubt,
  type EndReason,
  type Micros,
  type RejectReason,
  type SettingName,
  type Stage,
} from '#market';
import { ASSUMPTIONS, ENDED_UNDER, numbersOf, PARAGRAPHS, type Assumption } from '#rules';
import { reasonLabel } from '#tables';
import { ENDED_WITHIN } from '#tape';
import { compareFills, type Fills } from './fills.js';
import { assumptionBehind, breaksPlainly, paragraphBroken } from './fill-faults.js';
import { Parties } from './parties.js';
import type { RecordedAuction, Start } from './recorded-auction.js';
import { startOf } from './rows-in-place.js';
import type { RuledEnd, Ruling } from './ruling.js';

/** One place where the record and the rules part. */
export interface Fault {
  readonly stage: Stage;
  readonly rule: string;
  readonly what: string;
  /** What it needs to be true, beyond the auction's row and its order. */
  readonly restsOn: 'nothing more' | "the auction's messages" | 'the book';
  /** Why this fault in particular cannot be decided. */
  readonly doubt?: Doubt | undefined;
}

export interface Comparison {
  /** In the order that they came. The later ones may only follow from the first. */
  readonly faults: readonly Fault[];
  readonly fills: Fills;
  readonly parties: Parties;
}

/** Would the rules have started it, ended it then and for that reason, and filled it so? */
export function compare(auction: RecordedAuction, start: Start, ruling: Ruling): Comparison {
  const parties = new Parties(auction);
  const fills = compareFills(auction, ruling.trades, parties);
  const ending = ruling.end && endingFault(auction, ruling, ruling.end);
  const faults = [
    startFault(auction, start, ruling),
    ending ?? (fills.agree ? null : fillsFault(auction, ruling, fills, parties)),
  ];
  return { faults: faults.filter((fault) => fault !== null), fills, parties };
}

export function assumed(assumption: Assumption | undefined): Doubt | undefined {
  if (assumption === undefined) return undefined;
  const [label = ''] = assumption.split(' ');
  return { kind: 'assumption', reason: `It turns on an assumed reading, ${label}: ${ASSUMPTIONS[assumption].text}.` };
}

const REFUSED_UNDER: Partial<Record<RejectReason, readonly [rule: string | null, why: string, onBook?: true]>> = {
  not_eligible: ['6.74A(a)(1)', 'the class is not eligible'],
  size_out_of_range: ['6.74A(a)(1)', "its size is outside the class's range"],
  auction_in_progress: [null, 'another auction was running there'],
  too_few_quoters: ['6.74A(a)(4)', 'too few Market-Makers were quoting', true],
  auto_match_needs_principal: ['6.74A(b)(1)(A)', 'only a principal may auto-match'],
  solicited_market_maker: ['6.74A.04', 'the solicited firm is a Market-Maker in the class'],
  no_nbbo: ['6.74A(a)(2), (a)(3)', 'there was no NBBO to stop it at', true],
  bad_increment: [null, "a price is off the class's increment"],
  bad_stop_price: ['6.74A(a)(2), (a)(3)', 'its stop is not one that the rule allows', true],
  bad_duration: ['6.74A(b)(1)(C)', "its timer is outside the class's range"],
};

function startFault(auction: RecordedAuction, { message }: Start, ruling: Ruling): Fault | null {
  const { row, mechanism } = auction;
  const { startProblem: problem, settings, assumptions } = ruling;
  if (problem === null) return null;
  const [rule, why, onBook] = (problem !== 'otherwise' && REFUSED_UNDER[problem]) || [
    null,
    'the order was not one for it, as the book stood',
    true,
  ];
  const offer = message.side === 'buy' ? row.nationalAsk : row.nationalBid;
  const isStopPlainlyWrong =
    problem === 'bad_stop_price' &&
    message.type === 'aim' &&
    !!offer &&
    !reaches(message.side, requiredStop(message, offer, settings), message.stopPrice ?? 0) &&
    message.stopPrice !== null;
  const duration = problem === 'bad_duration' && message.type === 'aim' ? message.durationMs : null;
  return {
    stage: duration === null ? 'start' : 'timer',
    rule: rule ?? (problem === 'auction_in_progress' && mechanism === 'aim' ? '6.74A(b)' : PARAGRAPHS[mechanism].start),
    what: `The rules would not have started this ${mechanism.toUpperCase()} auction: ${settings[mechanism] ? why : 'the class does not have it'}.`,
    restsOn: onBook && settings[mechanism] && !isStopPlainlyWrong ? 'the book' : 'nothing more',
    doubt:
      duration !== null
        ? timerDoubt(auction, ruling, duration)
        : problem === 'auction_in_progress' && mechanism !== 'aim' && mechanism !== 'coa'
          ? assumed('B7 one auction in a series')
          : assumed([...assumptions].find((one) => ASSUMPTIONS[one].decides === 'start')),
  };
}

function endingFault(auction: RecordedAuction, ruling: Ruling, end: RuledEnd): Fault | null {
  const { row, mechanism, steps } = auction;
  const after = (ts: Micros): string => formatSeconds((ts - row.ts) / MICROS_PER_MS);
  const lasted = auction.recorded.endedAt - startOf(auction.recorded);
  const recorded = `The exchange ended it after ${formatSeconds(lasted / MICROS_PER_MS)} (${reasonLabel(row.reason).toLowerCase()}${row.endedBy ? `, by ${row.endedBy}` : ''})`;
  const isKnownReason = END_REASONS.some((one) => one === row.reason);
  const ruleOf = (reason: string): string =>
    ENDED_UNDER[mechanism][reason as EndReason] ?? PARAGRAPHS[mechanism].ending;

  if (end.cause && end.ts <= row.endedAt) {
    const isSameTime = row.endedAt - end.ts <= ENDED_WITHIN;
    if (isSameTime && (!isKnownReason || (row.reason === end.reason && (row.endedBy ?? end.firm) === end.firm)))
      return null;
    const { cause } = end;
    const isPlain =
      mechanism !== 'hal' && end.reason === 'same_side_order' && cause.type === 'order' && cause.price === null;
    const race: Doubt = {
      kind: 'clock',
      reason: `Message ${refOf(cause)} came within ${ENDED_WITHIN / MICROS_PER_MS} ms of the end, so which was first is not known.`,
    };
    return {
      stage: 'ending',
      rule: ruleOf(end.reason),
      what: `${recorded}. The rules end it after ${after(end.ts)}, on message ${refOf(cause)} (${reasonLabel(end.reason).toLowerCase()}${end.firm ? `, by ${end.firm}` : ''}).`,
      restsOn: isPlain ? "the auction's messages" : 'the book',
      doubt:
        assumed(end.assumptions.find((one) => ASSUMPTIONS[one].decides === 'ending')) ??
        (isSameTime && row.reason === 'timer' ? race : undefined),
    };
  }

  const [earliest, latest] = ruling.timer;
  const due = earliest === latest ? `is ${after(latest)}` : `is from ${after(earliest)} to ${after(latest)}`;
  const isTooLong = row.endedAt > latest + ENDED_WITHIN;
  const isInRange = !isTooLong && row.endedAt >= earliest - ENDED_WITHIN;
  if (isInRange && (row.reason === 'timer' || !isKnownReason)) return null;
  if (isTooLong || row.reason === 'timer') {
    return {
      stage: 'timer',
      rule: PARAGRAPHS[mechanism].timer,
      what: `${recorded}, and its timer ${due}.`,
      restsOn: mechanism === 'hal' ? 'the book' : 'nothing more',
      doubt: timerDoubt(auction, ruling, (row.endedAt - row.ts) / MICROS_PER_MS),
    };
  }
  const ender = steps.findLast(
    ({ message }) =>
      row.endedAt - message.ts <= ENDED_WITHIN && 'firm' in message && message.firm === (row.endedBy ?? message.firm),
  );
  const unknown: Doubt = {
    kind: 'rule',
    reason: `The reason ${row.reason} is not one that the rule has, and may be the exchange's word for something that the data does not show.`,
  };
  return {
    stage: 'ending',
    rule: ruleOf(row.reason),
    what: `${recorded}. ${ender ? `By the rules, message ${refOf(ender.message)} does not end it` : 'By the rules, nothing ends it then'}, and its timer ${due}.`,
    restsOn: 'the book',
    doubt: !isKnownReason
      ? unknown
      : ender
        ? undefined
        : { kind: 'missing', reason: 'The message that ended it is not in the data.' },
  };
}

/** Where neither the order nor the class states the timer, all that is known of it is the rule's range. */
function timerDoubt(
  { mechanism, start, shared, ownSettings }: RecordedAuction,
  { settings }: Ruling,
  ms: number,
): Doubt | undefined {
  const numbers = numbersOf(settings);
  const [names, least, most] = (
    {
      aim: [['aimMinMs', 'aimMaxMs'], numbers.aimShortestMs, numbers.aimLongestMs],
      sal: [['salMs'], 0, numbers.salLongestMs],
      hal: [['halExposureMs', 'halAllocationMs'], 0, numbers.halLongestMs],
      coa: [['coaMs', 'coaMinMs'], 0, numbers.coaLongestMs],
    } satisfies Record<string, [SettingName[], number, number]>
  )[mechanism];
  const stated = start?.message.type === 'order' ? null : (start?.message.durationMs ?? null);
  const unstated = names.filter((name) => !(name in shared.settings || name in ownSettings));
  const isKnown = (stated !== null && stated !== ms) || unstated.length < (mechanism === 'hal' ? 1 : names.length);
  if (isKnown || ms < least || ms > most + ENDED_WITHIN / MICROS_PER_MS) return undefined;
  return {
    kind: 'timer',
    reason: `The class does not state ${unstated.join(' or ')}, and the rule allows a timer of this length.`,
  };
}

function fillsFault(auction: RecordedAuction, ruling: Ruling, fills: Fills, parties: Parties): Fault {
  const { mechanism } = auction;
  const refused = [...ruling.refused].find(([id]) => fills.recorded.some(({ buy, sell }) => buy === id || sell === id));
  if (refused) {
    const [id, reason] = refused;
    const what = `Response ${id} traded, and the rules would have refused it (${reason.replaceAll('_', ' ')}).`;
    return { stage: 'response', rule: PARAGRAPHS[mechanism].response, what, restsOn: 'the book' };
  }
  const isPlain = breaksPlainly(auction, ruling, fills, parties);
  const only = (some: readonly AuditedFill[], others: readonly AuditedFill[]): string =>
    listed(
      some
        .filter((one) => !others.some((other) => fillText(other, auction) === fillText(one, auction)))
        .map((one) => fillText(one, auction)),
      MOST_TOLD,
    ) || 'nothing more';
  return {
    stage: 'allocation',
    rule: paragraphBroken(auction, fills, parties),
    what: `The exchange printed ${only(fills.recorded, fills.byRule)}, where the rules give ${only(fills.byRule, fills.recorded)}.`,
    restsOn: isPlain ? "the auction's messages" : 'the book',
    doubt: isPlain ? undefined : assumed(assumptionBehind(auction, ruling, fills, parties)),
  };
}

const MOST_TOLD = 4;

function fillText({ qty, price, series, buy, sell }: AuditedFill, { row }: RecordedAuction): string {
  const others = buy === row.id ? `with ${sell}` : sell === row.id ? `with ${buy}` : `from ${sell} to ${buy}`;
  return `${qty}${series === row.series ? '' : ` of ${series ?? ''}`} at ${formatPrice(price)} ${others}`;
}
