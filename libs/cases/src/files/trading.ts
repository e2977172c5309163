import { groupBy, ifNotFound } from '#base';
import { findAuction, tellStory, type Story } from '#explain';
import {
  auctionRef,
  monthOf,
  parseAuctionRef,
  refOf,
  type Day,
  type Message,
  type MessageRef,
  type Source,
  type TapeTrade,
} from '#market';
import { dayOfMessage, type Store } from '#store';
import { flagsInAuction, messagesNamed, type FullFlag } from '#surveillance';

export interface Execution {
  readonly trade: TapeTrade;
  readonly day: Day;
  readonly source: Source;
  /** The recorded row, or the message that was being acted on. */
  readonly message: MessageRef | null;
}

/** The trading that a case rests on. */
export interface CaseTrading {
  /** With the exchange's own rows of the executions. Both are in order of time. */
  readonly messages: readonly Message[];
  readonly executions: readonly Execution[];
  /** Of the auctions and findings that it holds by themselves. */
  readonly stories: ReadonlyMap<string, Story>;
  /** Auctions that it names, which the record no longer has. */
  readonly missing: readonly string[];
  readonly synthetic: boolean;
}

/** The messages behind the instances and auctions, and every standing trade of those auctions and of those messages' orders. */
export async function tradingBehind(
  store: Store,
  flags: readonly FullFlag[],
  auctions: readonly string[],
): Promise<CaseTrading> {
  const stories = new Map<string, Story>();
  for (const ref of auctions) {
    const found = await findAuction(store, ref).catch(ifNotFound);
    if (found) stories.set(ref, await tellStory(store, found, await flagsInAuction(store, found)));
  }
  const instances = flags.flatMap(({ evidence }) => evidence.instances);
  const refs = [
    ...instances.flatMap((one) => one.messages),
    ...[...stories.values()].flatMap(({ moments }) => moments.flatMap(({ message }) => message ?? [])),
  ];
  const unseen = new Set([...auctions, ...instances.flatMap(({ auction }) => auction ?? [])]);
  const executions = await executionsOf(store, await messagesNamed(store, refs), unseen);
  const rows = executions.flatMap(({ trade }) => trade.row ?? []);
  const messages = (await messagesNamed(store, [...refs, ...rows])).sort((a, b) => a.ts - b.ts);
  const sources = new Set(messages.map(({ source }) => source));
  const { imports } = await store.journal.changes();
  const synthetic =
    flags.some(({ evidence }) => evidence.synthetic) || imports.some((one) => one.synthetic && sources.has(one.id));
  return { messages, executions, stories, missing: [...unseen], synthetic };
}

/** Takes out of `unseen` each auction that it finds. */
async function executionsOf(store: Store, messages: readonly Message[], unseen: Set<string>): Promise<Execution[]> {
  const time = await store.journal.time();
  const auctions = new Set(unseen);
  const byClassDay = groupBy(messages, (one) => `${one.class}/${dayOfMessage(one, time)}`);
  const ofAuctions = [...auctions].map(parseAuctionRef).map((one) => `${one.class ?? ''}/${one.day ?? ''}`);
  const executions: Execution[] = [];
  for (const classDay of new Set([...byClassDay.keys(), ...ofAuctions])) {
    const [root = '', day = ''] = classDay.split('/');
    const revisionId = await store.activity.currentRevision(root, day);
    if (revisionId === null) continue;
    const source = (await store.revisions.byId(revisionId)).source ?? 'simulation';
    const its = byClassDay.get(classDay) ?? [];
    const [refs, ids] = [new Set(its.map(refOf)), new Set(its.flatMap((one) => ('id' in one ? one.id : [])))];
    const quoters = new Map(its.flatMap((one) => (one.type === 'quote' ? [[refOf(one), one.firm]] : [])));
    const selection = { revisionIds: [revisionId], month: monthOf(day) };
    const nameOf = (auction: string): string => auctionRef({ class: root, day, auction });
    for await (const { event } of store.activity.events({ ...selection, type: 'auction_started' }))
      if (event.type === 'auction_started') unseen.delete(nameOf(event.auction));
    for await (const { event: trade, cause } of store.activity.events({ ...selection, type: 'trade' })) {
      if (trade.type !== 'trade') continue;
      const quoter = quoters.get(cause ?? '');
      const isWanted =
        (trade.auction !== null && auctions.has(nameOf(trade.auction))) ||
        ids.has(trade.buy) ||
        ids.has(trade.sell) ||
        refs.has(trade.row ?? '') ||
        (quoter !== undefined && [trade.buyFirm, trade.sellFirm].includes(quoter));
      if (isWanted) executions.push({ trade, day, source, message: trade.row ?? cause });
    }
  }
  return executions.sort((a, b) => a.trade.ts - b.trade.ts);
}
