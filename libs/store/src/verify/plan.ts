import type { EntityManager } from 'typeorm';
import { groupBy } from '#base';
import { isPresent } from '../archive/archived-months.js';
import { BULK, BULK_TABLES, type BulkTable } from '../ledger/bulk-tables.js';
import { SEALED, type LedgerKind } from '../ledger/sealed-tables.js';
import type { Place, Stretch } from './check-blocks.js';
import { goneColumns, type Head } from './check-ledger.js';
import type { Damage } from './damage.js';
import { among, narrowed, type Keys, type Range } from './ranges.js';
import { KINDS, type Scope } from './scope.js';

/*
 * Cuts a verification into checks that can run apart. They are listed in the order in which damage is reported, and
 * what is found does not depend on where the cuts fall.
 */

export type Check =
  | { readonly of: 'chain'; readonly positions: Range }
  | { readonly of: 'head'; readonly kept: Head }
  | { readonly of: 'columns'; readonly damage: readonly Damage[] }
  | { readonly of: 'seals'; readonly kind: LedgerKind; readonly table: string; readonly keys: Keys }
  | { readonly of: 'blocks'; readonly stretch: Stretch }
  | { readonly of: 'carries' | 'archives' | 'live days'; readonly keys: Keys }
  | { readonly of: 'stray carries' | 'triggers' };

/** `weight` is roughly its work, in rows of a block. */
export type Weighed = Check & { readonly weight: number };

export interface Planning {
  readonly scope: Scope;
  /** A head to look for, besides the one that the scope goes on from. */
  readonly kept: Head | null;
  readonly anyArchived: boolean;
  readonly partWeight: number;
}

/** From `start`, and before `end`. The first piece has no start, and the last no end. */
interface Piece {
  readonly start: Place | null;
  readonly end: Place | null;
  readonly weight: number;
}

const CHAIN_WEIGHT = 3;
const SEAL_WEIGHT = 10;
/** Of an import's or revision's own queries. It is counted for each block, which is near enough. */
const BLOCK_WEIGHT = 50;

export async function planChecks(manager: EntityManager, planning: Planning): Promise<Weighed[]> {
  const { scope, kept, partWeight } = planning;
  const { after, keys } = scope;
  const cuts = await cut(manager, weighings(planning).join(' UNION ALL '), partWeight);
  const piecesOf = (list: string): Piece[] => cuts.get(list) ?? [{ start: null, end: null, weight: 0 }];
  const keysIn = (kind: LedgerKind, { start, end }: Piece): Keys =>
    narrowed(keys[kind], { from: start?.key ?? null, to: end?.key ?? null });

  const chain = piecesOf('chain').map(({ start, end, weight }): Weighed => ({
    of: 'chain',
    positions: { from: start?.key ?? after, to: end?.key ?? null },
    weight,
  }));
  const gone = groupBy(await goneColumns(manager), ({ table }) => table);
  const seals = KINDS.flatMap((kind) =>
    Object.keys(SEALED[kind]).flatMap((table, _, { length }): Weighed[] => {
      const damage = gone.get(table);
      if (damage) return [{ of: 'columns', damage, weight: 0 }];
      return piecesOf(kind).map((piece) => ({
        of: 'seals',
        kind,
        table,
        keys: keysIn(kind, piece),
        weight: piece.weight / length,
      }));
    }),
  );
  const blocks = BULK_TABLES.flatMap((table) =>
    piecesOf(table).map((piece): Weighed => ({
      of: 'blocks',
      stretch: stretchOf(table, piece, planning),
      weight: piece.weight,
    })),
  );
  return [
    ...chain,
    ...(kept ? [{ of: 'head', kept, weight: 0 } as const] : []),
    ...seals,
    ...piecesOf('revision').map((piece): Weighed => ({
      of: 'carries',
      keys: keysIn('revision', piece),
      weight: piece.weight / SEAL_WEIGHT,
    })),
    ...(after === null ? [{ of: 'stray carries', weight: 0 } as const] : []),
    ...blocks,
    { of: 'archives', keys: keys.archive, weight: 0 },
    ...piecesOf('journals').map((piece): Weighed => ({
      of: 'live days',
      keys: keysIn('live day', piece),
      weight: piece.weight,
    })),
    { of: 'triggers', weight: 0 },
  ];
}

/** Queries for (list, key, position, weight): all that is to be checked, in the least pieces that it can be cut into. */
function weighings({ scope: { after, keys }, anyArchived }: Planning): string[] {
  const entries = `FROM ledger WHERE ${after === null ? 'true' : `position > ${after}`}`;
  return [
    `SELECT 'chain', position, 0, ${CHAIN_WEIGHT} ${entries}`,
    // A revision's views grow with its events.
    `SELECT kind, key, 0, ${SEAL_WEIGHT} + CASE kind WHEN 'revision' THEN
       (SELECT coalesce(sum(row_count), 0) / 2 FROM event_blocks WHERE revision_id = key) ELSE 0 END ${entries}`,
    ...BULK_TABLES.map((table) => {
      const { blocks, dated, owner, kind } = BULK[table];
      const rows = anyArchived ? `(CASE WHEN ${isPresent('trading_day')} THEN row_count ELSE 0 END)` : 'row_count';
      return `SELECT '${table}', ${owner}, first_position, ${rows}::bigint + ${BLOCK_WEIGHT}
        FROM ${anyArchived ? dated : blocks} WHERE ${among(owner, keys[kind])}`;
    }),
    `SELECT 'journals', import_id, 0, 2 * coalesce((SELECT max(messages) FROM imports WHERE id = import_id), 0)
     FROM live_days WHERE ${among('import_id', keys['live day'])}`,
  ];
}

/** Each list's pieces, of about `size` each. */
async function cut(manager: EntityManager, weighed: string, size: number): Promise<Map<string, Piece[]>> {
  const starts = await manager.query<(Place & { list: string; weight: number })[]>(
    `SELECT list, (min(place))[1] AS key, (min(place))[2] AS position, sum(weight)::bigint AS weight FROM (
       SELECT list, ARRAY[key, position]::bigint[] AS place, weight,
              sum(weight) OVER (PARTITION BY list ORDER BY key, position) - weight AS before
       FROM (${weighed}) AS weighed (list, key, position, weight)
     ) summed GROUP BY list, div(before, $1) ORDER BY 1, 2, 3`,
    [size],
  );
  const pieces = new Map<string, Piece[]>();
  for (const [list, its] of groupBy(starts, (start) => start.list))
    pieces.set(
      list,
      its.map((start, index) => ({
        start: index === 0 ? null : start,
        end: its[index + 1] ?? null,
        weight: start.weight,
      })),
    );
  return pieces;
}

function stretchOf(table: BulkTable, { start, end }: Piece, { scope, anyArchived }: Planning): Stretch {
  const owners = narrowed(scope.keys[BULK[table].kind], { from: start?.key ?? null, to: end && end.key + 1 });
  return { table, owners, start, end, anyArchived };
}
