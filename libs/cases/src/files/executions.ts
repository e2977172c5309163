import { groupBy } from '#base';
import {
  auctionRef,
  monthOf,
  parseAuctionRef,
  refOf,
  SIDES,
  type AuctionName,
  type Day,
  type Message,
  type MessageOf,
  type MessageRef,
  type Source,
  type TapeTrade,
} from '#market';
import type { Store } from '#store';
import { messagesNamed } from '#surveillance';

export interface Execution {
  readonly trade: TapeTrade;
  readonly day: Day;
  readonly source: Source;
  /** The recorded row, or the message that was being acted on. */
  readonly message: MessageRef | null;
}

export interface Executions {
  readonly executions: Execution[];
  /** Each day's orders, responses and cancels of the parties to them, and of the orders that were named. */
  readonly behind: MessageRef[];
  /** Those of the auctions that the record has. */
  readonly auctions: string[];
}

type Order = MessageOf<'order' | 'aim' | 'complex' | 'response'>;

interface ClassDay {
  readonly class: string;
  readonly day: Day;
  readonly revisionId: number;
  readonly source: Source;
}

const CLASS_DAYS = `
  SELECT c.class, c.trading_day AS day, r.id AS "revisionId", coalesce(r.source, 'simulation') AS source
  FROM current_revisions c JOIN revisions r ON r.id = c.revision_id WHERE c.class = $1 ORDER BY 2`;

const WITH_IDS = ['orders', 'responses', 'cancels']
  .map(
    (view) => `SELECT message, rejected FROM analysis.${view} WHERE class = $1 AND trading_day = $2 AND id = ANY($3)`,
  )
  .join(' UNION ALL ');

function isOrder(message: Message): message is Order {
  return ['order', 'aim', 'complex', 'response'].includes(message.type);
}

function isPartyTo(trade: TapeTrade, { id, firm }: Order): boolean {
  return SIDES.some((side) => trade[side] === id && [firm, null].includes(trade[`${side}Firm`]));
}

/** Every standing trade of these auctions, and of these messages' orders for as long as they lived. */
export async function executionsOf(
  store: Store,
  messages: readonly Message[],
  auctions: readonly string[],
): Promise<Executions> {
  const time = await store.journal.time();
  const names = auctions.map(parseAuctionRef) as AuctionName[];
  const found: Executions = { executions: [], behind: [], auctions: [] };
  for (const root of new Set([...messages, ...names].map((one) => one.class))) {
    const sent = groupBy(
      messages.filter((one) => one.class === root),
      ({ ts }) => time.tradingDay(ts).day,
    );
    const held = groupBy(
      names.filter((one) => one.class === root),
      ({ day }) => day,
    );
    const follower = new OrderFollower(store, found);
    for (const classDay of await store.dataSource.query<ClassDay[]>(CLASS_DAYS, [root]))
      await follower.read(
        classDay,
        sent.get(classDay.day) ?? [],
        new Set(held.get(classDay.day)?.map(({ auction }) => auction)),
      );
  }
  found.executions.sort((a, b) => a.trade.ts - b.trade.ts);
  return found;
}

/** Reads one class's days in order, and carries GTC orders from each to the next. */
class OrderFollower {
  /** With what is left of each. */
  private carried = new Map<Order, number>();

  constructor(
    private readonly store: Store,
    private readonly found: Executions,
  ) {}

  async read(classDay: ClassDay, named: readonly Message[], auctions: ReadonlySet<string>): Promise<void> {
    if (named.length + auctions.size + this.carried.size === 0) return;
    const orders = [...this.carried.keys(), ...named.filter(isOrder)];
    const ids = new Set(orders.map(({ id }) => id));
    const byRef = new Map(named.map((one) => [refOf(one), one]));
    const isNamed = ({ trade, message }: Execution): boolean => {
      const cause = byRef.get(message ?? '');
      const isOfQuote = cause?.type === 'quote' && SIDES.some((side) => trade[`${side}Firm`] === cause.firm);
      return isOfQuote || cause?.type === 'recorded_trade' || (trade.auction !== null && auctions.has(trade.auction));
    };
    const likely = await this.trades(
      classDay,
      auctions,
      (one) => isNamed(one) || SIDES.some((side) => ids.has(one.trade[side])),
    );
    const { taken, rejected } = await this.messagesWith(classDay, [
      ...ids,
      ...likely.flatMap(({ trade }) => [trade.buy, trade.sell]),
    ]);

    // An id is free again once its order is rejected or, on a later day, gone.
    const live = orders.filter((order) => !rejected.has(refOf(order)));
    const reuse = (order: Order): Message | undefined =>
      this.carried.has(order) ? taken.find((one) => isOrder(one) && one.id === order.id) : undefined;
    const ends = new Map(live.map((order) => [order, reuse(order)?.ts ?? Infinity]));
    const isFill = ({ trade }: Execution, order: Order): boolean =>
      isPartyTo(trade, order) && trade.ts < (ends.get(order) ?? 0);
    const executions = likely.filter((one) => isNamed(one) || live.some((order) => isFill(one, order)));
    const parties = new Set(executions.flatMap(({ trade }) => [trade.buy, trade.sell]));
    const concerns = (one: Message & { id: string }): boolean =>
      parties.has(one.id) || live.some((order) => order.id === one.id && one.ts < (ends.get(order) ?? 0));
    for (const execution of executions) this.found.executions.push(execution);
    for (const message of taken.filter(concerns)) this.found.behind.push(refOf(message));

    const lasting = live.filter((order) => 'tif' in order && order.tif === 'gtc' && ends.get(order) === Infinity);
    const leftOf = (order: Order): number => {
      const cancels = taken.flatMap((one) =>
        one.type === 'cancel' && one.id === order.id ? (one.qty ?? Infinity) : [],
      );
      // A complex order's fills are its legs', which do not count in units.
      const fills =
        order.type === 'complex' ? [] : executions.filter((one) => isFill(one, order)).map(({ trade }) => trade.qty);
      return [...cancels, ...fills].reduce((left, qty) => left - qty, this.carried.get(order) ?? order.qty);
    };
    this.carried = new Map(lasting.map((order) => [order, leftOf(order)] as const).filter(([, left]) => left > 0));
  }

  private async trades(
    { revisionId, source, ...where }: ClassDay,
    auctions: ReadonlySet<string>,
    isWanted: (one: Execution) => boolean,
  ): Promise<Execution[]> {
    const [selection, trades] = [{ revisionIds: [revisionId], month: monthOf(where.day) }, [] as Execution[]];
    for await (const { event } of this.store.activity.events({ ...selection, type: 'auction_started' }))
      if (event.type === 'auction_started' && auctions.has(event.auction))
        this.found.auctions.push(auctionRef({ ...where, auction: event.auction }));
    for await (const { event: trade, cause } of this.store.activity.events({ ...selection, type: 'trade' })) {
      const execution = trade.type === 'trade' && { trade, day: where.day, source, message: trade.row ?? cause };
      if (execution && isWanted(execution)) trades.push(execution);
    }
    return trades;
  }

  private async messagesWith(
    { class: root, day }: ClassDay,
    ids: readonly string[],
  ): Promise<{ taken: (Message & { id: string })[]; rejected: Set<MessageRef> }> {
    const rows = await this.store.dataSource.query<{ message: MessageRef; rejected: string | null }[]>(WITH_IDS, [
      root,
      day,
      [...new Set(ids)],
    ]);
    const refs = (isRejected: boolean): MessageRef[] =>
      rows.filter(({ rejected }) => (rejected !== null) === isRejected).map(({ message }) => message);
    const taken = (await messagesNamed(this.store, refs(false))).filter((one) => 'id' in one);
    return { taken: taken.sort((a, b) => a.ts - b.ts), rejected: new Set(refs(true)) };
  }
}
