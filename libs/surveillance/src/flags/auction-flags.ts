import { NotFoundError, quoted } from '#base';
import { addMonths, type AuctionName, auctionRef, monthOf } from '#market';
import type { Store } from '#store';
import type { Instance } from './evidence.js';
import type { Flag } from './flag.js';

export interface AuctionFlag extends Pick<Flag, 'id' | 'pattern' | 'group' | 'status' | 'supported'> {
  /** True for all, unless one flag was asked for. */
  readonly marked: boolean;
  /** Only those in the auction. */
  readonly instances: readonly Pick<Instance, 'firm' | 'what' | 'messages'>[];
}

/** A flag's tests may look back over the two months before its own. */
const LATER_MONTHS = 2;

// Evidence is kept as the text that was written, so a search of that text spares parsing the flags that cannot match.
const CANDIDATES = `
  SELECT flag_id AS id, pattern, firm_group AS group, status, supported, instances
  FROM (
    SELECT DISTINCT ON (flag_id) * FROM flag_history WHERE month BETWEEN $1 AND $2 OR flag_id = $4
    ORDER BY flag_id, version DESC
  ) latest JOIN flag_evidence e ON e.id = latest.evidence_id
  WHERE flag_id = $4 OR strpos(instances::text, $3) > 0
  ORDER BY flag_id = $4 DESC, supported DESC, flag_id`;

/** The flags that have an instance in an auction. The one that is asked for comes first, even if it has none. */
export async function flagsInAuction(store: Store, auction: AuctionName, asked?: string): Promise<AuctionFlag[]> {
  const [ref, month] = [auctionRef(auction), monthOf(auction.day)];
  const found = await store.dataSource.query<(Omit<AuctionFlag, 'marked' | 'instances'> & { instances: Instance[] })[]>(
    CANDIDATES,
    [month, addMonths(month, LATER_MONTHS), JSON.stringify(ref), asked],
  );
  if (asked !== undefined && found[0]?.id !== asked) throw new NotFoundError(`There is no flag ${quoted(asked)}.`);
  return found
    .map((flag) => ({
      ...flag,
      marked: flag.id === (asked ?? flag.id),
      instances: flag.instances
        .filter((one) => one.auction === ref)
        .map(({ firm, what, messages }) => ({ firm, what, messages })),
    }))
    .filter(({ id, instances }) => instances.length > 0 || id === asked);
}
