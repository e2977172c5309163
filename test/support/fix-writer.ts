import 'reflect-metadata';
import { createRequire } from 'node:module';
import { Exchange } from '#engine';
import { formatPrice, parseSeries } from '#market';
import { time } from './flows.js';

/* Writes a flow as the FIX 4.4 log of an exchange that follows the rules. The encoding is all jspurefix's. */

const require = createRequire(import.meta.url);

/** The standard has no tags for some of these, so the log borrows spare ones, as exchanges do. */
export const WRITER_MAPPING = `
fix:
  tags: { durationMs: 848, coa: 847, limit: 99, manual: 21, forOrder: 693, routed: 30, tradeId: 527 }
  values:
    manual: { 1: false, 3: true }
    routed: { FLOOR: true }
`;

export const NOT_IN_FIX = ['class', 'firm', 'away'];

const SIDE = { buy: '1', sell: '2' };
const TIF = { day: '0', gtc: '1', ioc: '3' };
const ORIGIN = {
  customer: { OrderCapacity: 'A' },
  broker_dealer: { OrderCapacity: 'P' },
  market_maker: { OrderCapacity: 'P', OrderRestrictions: '5' },
};
const dollars = (cents) => (cents === null ? undefined : formatPrice(cents));

async function encoder() {
  const { SessionContainer, EmptyLogFactory, DITokens } = require('jspurefix');
  const { AsciiMsgTransmitter } = require('jspurefix/dist/transport/ascii/ascii-msg-transmitter');
  const application = { name: 'writer', type: 'initiator', protocol: 'ascii', dictionary: 'qf44' };
  const description: any = { application, BeginString: 'FIX.4.4' };
  const system = new SessionContainer();
  system.registerGlobal(new EmptyLogFactory());
  const config = (await system.makeSystem(description)).resolve(DITokens.IJsFixConfig);
  const transmitter = new AsciiMsgTransmitter(config);
  const numbers = new Map();
  return (type, from, to, ts, fields) => {
    Object.assign(description, { SenderCompId: from, TargetCompID: to });
    transmitter.msgSeqNum = (numbers.get(`${from} ${to}`) ?? 0) + 1;
    numbers.set(`${from} ${to}`, transmitter.msgSeqNum);
    transmitter.time = new Date(ts / 1000);
    transmitter.encoder.reset();
    transmitter.encodeMessage(
      type,
      nested(config.definitions.message.get(type), { TransactTime: transmitter.time, ...fields }),
    );
    return transmitter.encoder.trim().toString();
  };
}

/** Sorts named fields into the components and groups where the dictionary has them. */
function nested(set, flat) {
  const entries = set.fields.flatMap(({ name, definition }) => {
    if (/^Standard/.test(name)) return [];
    if (definition.noOfField) return flat[name] ? [[name, flat[name].map((one) => nested(definition, one))]] : [];
    const value = definition.fields ? nested(definition, flat) : flat[name];
    return value === undefined || value === null ? [] : [[name, value]];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

function instrument(symbol, prefix = '') {
  const { class: root, expiry, right, strike } = parseSeries(symbol);
  const fields = {
    Symbol: root,
    CFICode: `O${right}XXXX`,
    MaturityMonthYear: expiry.replaceAll('-', ''),
    StrikePrice: strike / 1000,
  };
  return Object.fromEntries(Object.entries(fields).map(([name, value]) => [prefix + name, value]));
}

const about = ({ series, class: root }) => (series ? instrument(series) : { Symbol: root });

function orderFields(message) {
  const { id, side, qty, price, origin, account, tif, manual, legs, coa, durationMs } = message;
  return {
    ...{ ClOrdID: id, Side: SIDE[side], OrderQty: qty, Account: account, TimeInForce: TIF[tif], ...ORIGIN[origin] },
    ...{ OrdType: price === null ? '1' : '2', Price: dollars(price), HandlInst: manual ? '3' : '1', ...about(message) },
    ...(legs && { TargetStrategy: Number(coa), TargetStrategyParameters: durationMs?.toString() }),
    NoLegs: legs?.map((leg) => ({ ...instrument(leg.series, 'Leg'), LegRatioQty: leg.ratio, LegSide: SIDE[leg.side] })),
  };
}

function crossFields(message) {
  const {
    id,
    side,
    qty,
    firm,
    origin,
    account,
    contraFirm,
    contraOrigin,
    contraAccount,
    stopPrice,
    price,
    durationMs,
  } = message;
  const sideOf = (ClOrdID, Side, party, own, Account) => ({
    ...{ Side, ClOrdID, Account, OrderQty: qty, ...ORIGIN[own] },
    NoPartyIDs: [{ PartyID: party, PartyIDSource: 'D', PartyRole: 1 }],
  });
  const sides = [
    sideOf(id, SIDE[side], firm, origin, account),
    sideOf(`${id}c`, side === 'buy' ? '2' : '1', contraFirm ?? firm, contraOrigin, contraAccount),
  ];
  return {
    ...{ CrossID: `X${id}`, CrossType: 1, CrossPrioritization: Number(SIDE[side]), ...about(message) },
    ...{ OrdType: stopPrice === null ? '1' : '2', Price: dollars(stopPrice), StopPx: dollars(price) },
    TargetStrategyParameters: durationMs?.toString(),
    NoSides: sides.toSorted((a, b) => a.Side.localeCompare(b.Side)),
  };
}

/** `messages` are in order, at distinct whole milliseconds, and record every timer. */
export async function fixLogOf(messages) {
  const encode = await encoder();
  const lines: string[] = [];
  const send = (type, firm, ts, fields) =>
    lines.push(`${time.format(ts)} IN  ${encode(type, firm, 'EXCH', ts, fields)}`);
  const reply = (type, firm, ts, fields) =>
    lines.push(`${time.format(ts)} OUT ${encode(type, 'EXCH', firm, ts, fields)}`);
  const report = (firm, ts, fields) => reply('8', firm, ts, { OrderID: 'NONE', ExecID: `E${lines.length}`, ...fields });
  /** By class and id: the last message that the exchange took under it, with its ClOrdID and size as they now stand. */
  const taken = new Map();
  const known = (root, id) => taken.get(`${root} ${id}`);
  const events: any[] = [];
  const exchange = new Exchange({ time, emit: (event) => events.push(event) });

  function writeFills() {
    for (const trade of events
      .splice(0)
      .filter(({ type, buy, sell }) => type === 'trade' && buy !== 'floor' && sell !== 'floor')) {
      const fill = {
        ExecType: 'F',
        LastPx: dollars(trade.price),
        LastQty: trade.qty,
        SecondaryExecID: `T${lines.length}`,
      };
      for (const side of ['buy', 'sell']) {
        const [, role, name] = /^(quote:|contra:)?(.*)$/.exec(trade[side])!;
        const order = role === 'quote:' ? { firm: name } : known(trade.class, name);
        const names = {
          ClOrdID: role === 'contra:' ? `${name}c` : order.name,
          MultiLegReportingType: order.series === null || order.legs ? '2' : null,
        };
        report(order.firm, trade.ts, { ...fill, ...names, ...about(trade), Side: SIDE[side] });
      }
    }
  }

  function writeRequest(message, Text) {
    const { type, ts, id, firm, line } = message;
    const answer = (fields) => report(firm, ts, { ExecType: Text ? '8' : '0', Text, ...about(message), ...fields });
    if (type === 'quote') {
      const { bid, bidSize, ask, askSize } = message;
      const entry = {
        ...about(message),
        BidPx: dollars(bid),
        BidSize: bidSize,
        OfferPx: dollars(ask),
        OfferSize: askSize,
      };
      const sets = [{ QuoteSetID: '1', TotNoQuoteEntries: 1, NoQuoteEntries: [{ QuoteEntryID: '1', ...entry }] }];
      send(line % 2 ? 'S' : 'i', firm, ts, { QuoteID: `Q${line}`, ...entry, NoQuoteSets: sets });
      if (Text) reply(line % 2 ? 'AI' : 'b', firm, ts, { QuoteID: `Q${line}`, QuoteStatus: 5, Text });
    } else if (type === 'response') {
      const auction = known(message.class, message.auction);
      const isBid = (message.side ?? (auction?.side === 'buy' ? 'sell' : 'buy')) === 'buy';
      const terms = {
        [isBid ? 'BidPx' : 'OfferPx']: dollars(message.price),
        [isBid ? 'BidSize' : 'OfferSize']: message.qty,
      };
      const names = {
        QuoteID: id,
        QuoteReqID: auction?.type === 'aim' ? `X${auction.id}` : message.auction,
        QuoteRespID: message.forOrder,
      };
      const strategy = message.series === null && { SecurityType: 'MLEG' };
      const origin = message.origin !== 'market_maker' && ORIGIN[message.origin];
      send('S', firm, ts, { ...names, ...terms, ...about(message), ...strategy, ...origin });
      reply('AI', firm, ts, { QuoteID: id, QuoteStatus: Text ? 5 : 0, Text });
    } else if (type === 'cancel') writeCancel(message, Text);
    else if (type === 'routed_fill') {
      const order = known(message.class, id);
      const fill = { ExecType: 'F', LastMkt: 'FLOOR', LastPx: dollars(message.price), LastQty: message.qty };
      if (!Text) report(order.firm, ts, { ...fill, ClOrdID: order.name, Side: SIDE[order.side], ...about(order) });
    } else {
      send(
        { order: 'D', complex: 'AB', aim: 's' }[type],
        firm,
        ts,
        type === 'aim' ? crossFields(message) : orderFields(message),
      );
      answer({ ClOrdID: id });
    }
    if (!Text && /^(order|complex|aim|response)$/.test(type))
      taken.set(`${message.class} ${id}`, { ...message, name: id });
  }

  function writeCancel(message, Text) {
    const { ts, id, qty, line } = message;
    const order = known(message.class, id);
    const firm = message.firm ?? order?.firm ?? 'NOBODY';
    const names = { ClOrdID: `C${line}`, OrigClOrdID: order?.name ?? id };
    const isPart = !Text && qty !== null && qty < order.qty;
    if (order?.type === 'response' && !isPart && firm === order.firm) {
      send('Z', firm, ts, { QuoteID: id, QuoteCancelType: 1 });
      reply('AI', firm, ts, { QuoteID: id, QuoteStatus: Text ? 5 : 1, Text });
      return;
    }
    if (isPart) {
      Object.assign(order, { qty: order.qty - qty, name: names.ClOrdID });
      send(order.legs ? 'AC' : 'G', firm, ts, { ...orderFields(order), ...names });
    } else send('F', firm, ts, { ...names, ...about(message) });
    if (Text) reply('9', firm, ts, { ...names, OrderID: 'NONE', Text });
    else report(firm, ts, { ...names, ExecType: isPart ? '5' : '4', ...about(message) });
  }

  for (const message of messages) {
    exchange.advanceTo(message.ts);
    writeFills();
    exchange.accept(message);
    const refusal = events.find(({ type }) => type === 'rejected');
    if (!NOT_IN_FIX.includes(message.type)) writeRequest(message, refusal?.reason);
    writeFills();
  }
  exchange.closeDay();
  writeFills();
  return `${lines.join('\n')}\n`;
}
