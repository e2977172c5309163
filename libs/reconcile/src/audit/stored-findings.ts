import type { EntityManager } from 'typeorm';
import { ConflictError, NotFoundError, personOf, quoted, refuseIfStale, statement, type Actor } from '#base';
import { monthBounds, monthOf, parseAuctionRef, type Day, type Finding, type Month } from '#market';
import { FindingMark, seal, streamRows, type Store } from '#store';

export const FINDING_STATES = ['open', 'explained', 'undecided'] as const;
export type FindingState = (typeof FINDING_STATES)[number];

/** Where a finding stands in a month's list. */
export type FindingPlace = readonly [state: number, loss: number, ts: number, revisionId: number, position: number];

export interface StoredFinding {
  readonly class: string;
  readonly day: Day;
  readonly ref: string;
  readonly state: FindingState;
  readonly finding: Finding;
  /** Of this very finding, oldest first. */
  readonly marks: readonly (Pick<FindingMark, 'explained' | 'reason' | 'actor'> & { readonly at: string })[];
  readonly place: FindingPlace;
}

export interface FindingFilter {
  readonly states?: readonly FindingState[];
  readonly class?: string | undefined;
  readonly after?: FindingPlace | undefined;
}

export interface NewMark {
  readonly ref: string;
  readonly explained: boolean;
  readonly reason: string;
  readonly actor: Actor;
  /** The finding's digest and version as they were read. If either has moved on, nothing is marked. */
  readonly digest?: string | undefined;
  readonly seen?: number | undefined;
}

export interface StateCount {
  readonly state: FindingState;
  readonly count: number;
  readonly customerCents: string;
}

export interface SettingCount {
  readonly class: string;
  /** `name=value` */
  readonly setting: string;
  readonly count: number;
  /** The class's differences that a setting could be behind. */
  readonly outOf: number;
}

const OF_MONTH = `
  SELECT *, CASE WHEN finding ->> 'undecided' IS NOT NULL THEN 'undecided'
                 WHEN (marks -> -1 ->> 'explained')::boolean THEN 'explained' ELSE 'open' END AS state
  FROM (
    SELECT class, trading_day AS day, revision_id, position, finding,
           concat_ws('/', class, to_char(trading_day, 'YYYY-MM-DD'), finding ->> 'auction') AS ref
    FROM current_revisions JOIN auction_findings USING (revision_id) WHERE trading_day >= $1 AND trading_day < $2
  ) f, LATERAL (
    SELECT coalesce(json_agg(json_build_object('explained', explained, 'reason', reason, 'actor', actor, 'at', at) ORDER BY id), '[]') AS marks
    FROM finding_marks WHERE auction = f.ref AND finding_digest = finding ->> 'digest'
  ) m, LATERAL (
    SELECT coalesce(sum((loss ->> 'cents')::numeric), 0) AS customer_cents FROM json_array_elements(finding -> 'losses') AS loss
    WHERE loss ->> 'origin' = 'customer' AND loss ->> 'measure' = 'price'
  ) l`;

// Open ones first, and among them those that cost customers most.
const LIST = `
  SELECT class, day, ref, state, finding, marks, to_json(place) AS place FROM (
    SELECT *, ARRAY[array_position($3::text[], state), -customer_cents, (finding ->> 'startedAt')::numeric, revision_id, position] AS place
    FROM (${OF_MONTH}) f
  ) placed
  WHERE state = ANY($4) AND ($5::text IS NULL OR class = $5) AND ($6::numeric[] IS NULL OR placed.place > $6)
    AND ($7::text IS NULL OR ref = $7)
  ORDER BY placed.place`;

const STATE_COUNTS = `
  SELECT state, count(*), sum(customer_cents)::text AS "customerCents" FROM (${OF_MONTH}) f GROUP BY 1`;

const SETTING_COUNTS = `
  WITH differences AS (
    SELECT class, finding -> 'explainedBy' AS settings FROM (${OF_MONTH}) f
    WHERE finding ->> 'stage' IS NOT NULL AND (state <> 'undecided' OR json_array_length(finding -> 'explainedBy') > 0)
  )
  SELECT class, setting, count(*), (SELECT count(*) FROM differences o WHERE o.class = d.class) AS "outOf"
  FROM differences d, json_array_elements_text(settings) AS setting GROUP BY 1, 2 ORDER BY 1, 2`;

function listValues(
  month: Month,
  { states = FINDING_STATES, class: root, after }: FindingFilter,
  ref?: string,
): unknown[] {
  return [...monthBounds(month), FINDING_STATES, states, root, after, ref];
}

/** What the audit found, as the record now stands, and what people have said of it. */
export class Findings {
  constructor(private readonly store: Store) {}

  list(month: Month, filter: FindingFilter = {}): AsyncGenerator<StoredFinding> {
    return streamRows(this.store.dataSource, LIST, listValues(month, filter));
  }

  async count(month: Month, { states = FINDING_STATES, class: root }: FindingFilter): Promise<number> {
    const [row] = await this.store.dataSource.query<{ count: number }[]>(
      `SELECT count(*) FROM (${OF_MONTH}) f WHERE state = ANY($3) AND ($4::text IS NULL OR class = $4)`,
      [...monthBounds(month), states, root],
    );
    return row?.count ?? 0;
  }

  async counts(manager: EntityManager, month: Month): Promise<{ states: StateCount[]; settings: SettingCount[] }> {
    return {
      states: await manager.query(STATE_COUNTS, monthBounds(month)),
      settings: await manager.query(SETTING_COUNTS, monthBounds(month)),
    };
  }

  async one(ref: string, manager: EntityManager = this.store.dataSource.manager): Promise<StoredFinding> {
    const { day } = parseAuctionRef(ref);
    if (day === undefined)
      throw new NotFoundError(`Name a finding by its auction, as CLASS/DAY/ID; ${quoted(ref)} is not that.`);
    const [found] = await manager.query<StoredFinding[]>(LIST, listValues(monthOf(day), {}, ref));
    if (found) return found;
    throw new NotFoundError(
      `The audit has no finding on ${quoted(ref)}. Either it followed the rules, or it is not a recorded auction.`,
    );
  }

  async mark({ ref, explained, reason: why, actor, digest, seen }: NewMark): Promise<StoredFinding> {
    const reason = statement('A reason', why);
    await this.store.dataSource.transaction(async (manager) => {
      await manager.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [`finding ${ref}`]);
      const { state, finding, marks } = await this.one(ref, manager);
      if (state === 'undecided')
        throw new ConflictError(`${ref} is undecided and blames nobody, so there is nothing to explain.`);
      if (digest !== undefined && digest !== finding.digest)
        throw new ConflictError(`The finding on ${ref} has changed since it was read. Nothing was marked.`);
      const changes = marks.map((mark) => ({ what: mark.explained ? 'explained' : 'opened again', by: mark.actor }));
      refuseIfStale(`The finding on ${ref}`, seen, changes);
      if ((state === 'explained') === explained) {
        const last = marks.at(-1);
        const whose = last ? `, by ${personOf(last.actor)}` : '';
        throw new ConflictError(`The finding on ${ref} is already ${state}${whose}. Nothing was marked.`);
      }
      const { id } = await manager.save(FindingMark, {
        auction: ref,
        findingDigest: finding.digest,
        explained,
        reason,
        actor,
        at: new Date(),
      });
      await seal(manager, 'finding mark', id);
    });
    return this.one(ref);
  }
}
