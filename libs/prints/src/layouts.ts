import { listed, ValueError } from '#base';
import { bySpelling, squash } from '#intake';
import type { CodeTable } from './codes.js';

const SPELLINGS = {
  price: 'price tradeprice trade',
  size: 'size tradesize quantity qty',
  condition: 'condition tradeconditionid tradecondition code tradetype',
  bid: 'bid bestbid nbbobid bidprice bidxsize',
  ask: 'ask bestask nbboask askprice askxsize offer',
  exchange: 'exchange exchangeid',
  root: 'root osiroot symbol',
  expiry: 'expiration expiredate expires expiry',
  strike: 'strike strikeprice',
  right: 'right optiontype callputflag type',
  stamp: 'tradetimestamp quotedatetime timestamp datetime',
  time: 'time transacttime msofday',
  date: 'date tradingdt tradedate',
  daysToExpiry: 'dte',
  sequence: 'sequence sequencenumber execid',
  cancelled: 'canceledtradeconditionid',
  side: 'side',
};

export type Field = keyof typeof SPELLINGS;

const FIELD_OF = bySpelling(SPELLINGS) as ReadonlyMap<string, Field>;
const NEEDED: readonly Field[] = ['price', 'size', 'condition', 'bid', 'ask'];

export const KNOWN_HEADERS: ReadonlySet<string> = new Set(FIELD_OF.keys());

export interface Layout {
  readonly name: string;
  /** The headers that only this vendor has. */
  readonly toldBy: readonly string[];
  readonly codes: CodeTable | null;
  /** Each trade has a row for its buyer and one for its seller. */
  readonly hasRowForEachSide?: true;
  /** What a reader of its figures should know. */
  readonly note?: string;
}

const UNTRIED = 'is known only from descriptions, and has not been tried on a real file.';

const LAYOUTS: readonly Layout[] = [
  { name: 'ThetaData', toldBy: ['extcondition1'], codes: 'thetadata' },
  {
    name: 'Cboe DataShop',
    toldBy: ['tradeconditionid', 'quotedatetime'],
    codes: 'datashop',
    note: `The layout of Cboe DataShop ${UNTRIED}`,
  },
  {
    name: 'Cboe Trade-by-Trade',
    toldBy: ['execid', 'tradetype', 'nbbobid'],
    codes: null,
    hasRowForEachSide: true,
    note: `The layout of Cboe Trade-by-Trade ${UNTRIED} It has trade types and no OPRA conditions: AIM and SAM are shown as SLAN or MLAT, and simple book trades as AUTO.`,
  },
  {
    name: 'Barchart',
    toldBy: ['bidxsize', 'askxsize'],
    codes: null,
    note: 'Barchart lists only large trades, so its shares are not those of the market. It names no exchange, and does not say that its bid and ask are the NBBO.',
  },
];

const UNKNOWN: Layout = { name: 'Unknown', toldBy: [], codes: null };

export type Columns = Readonly<Partial<Record<Field, number>>>;

/** Where two columns could be one field, the one spelt as it comes first above is meant. */
export function columnsOf(header: readonly string[]): Columns {
  const names = header.map(squash);
  const found = [...FIELD_OF]
    .reverse()
    .flatMap(([name, field]) => (names.includes(name) ? [[field, names.indexOf(name)]] : []));
  return Object.fromEntries(found) as Columns;
}

/** A vendor's table of codes, say, which has a column or two of the same names. */
export function isOtherTable(columns: Columns): boolean {
  return NEEDED.filter((field) => field in columns).length < 2;
}

export function layoutOf(header: readonly string[], columns: Columns): Layout {
  const missing = NEEDED.filter((field) => !(field in columns));
  if (missing.length > 0)
    throw new ValueError(
      `the header has no column for ${listed(missing)}; prints must come with the quote that they met`,
    );
  const names = header.map(squash);
  return LAYOUTS.find(({ toldBy }) => toldBy.every((name) => names.includes(name))) ?? UNKNOWN;
}
