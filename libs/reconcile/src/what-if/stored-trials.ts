import type { AuctionSummary, DayTotals } from '#market';
import { AUCTION_COLUMNS, copyIn, encodeAuction, type Store } from '#store';

/** Holds a what-if's results apart from the record, so that the report's own queries can read them. */
export class Trials {
  constructor(private readonly store: Store) {}

  /** A job that is run twice stores its day once. */
  async add(
    trial: string,
    revisionId: number,
    day: { auctions: readonly AuctionSummary[]; totals: DayTotals; notes: object },
  ): Promise<void> {
    await this.store.dataSource.transaction(async (manager) => {
      const added = await manager.query<unknown[]>(
        'INSERT INTO trial_days (trial, revision_id, totals, notes) VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING RETURNING 1',
        [trial, revisionId, JSON.stringify(day.totals), JSON.stringify(day.notes)],
      );
      const rows =
        added.length === 0
          ? []
          : day.auctions.map((one, index) => `${trial}\t${revisionId}\t${index + 1}\t${encodeAuction(one)}\n`);
      await copyIn(
        manager,
        { table: 'trial_auctions', columns: ['trial', 'revision_id', 'position', ...AUCTION_COLUMNS] },
        [rows.join('')],
        rows.length,
      );
    });
  }

  async notes(trial: string): Promise<object[]> {
    return (
      await this.store.dataSource.query<{ notes: object }[]>('SELECT notes FROM trial_days WHERE trial = $1', [trial])
    ).map(({ notes }) => notes);
  }

  /** And any that a killed process left a day ago or more. */
  async remove(trial: string): Promise<void> {
    await this.store.dataSource.query(
      `WITH gone AS (DELETE FROM trial_days WHERE trial = $1 OR at < now() - interval '1 day' RETURNING trial)
       DELETE FROM trial_auctions WHERE trial IN (SELECT trial FROM gone)`,
      [trial],
    );
  }
}
