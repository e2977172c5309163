import { invariant, RunError } from '#base';
import type { Store } from '#store';

/**
 * Passes a job's confidential result to its caller through Postgres. BullMQ copies whatever a job
 * returns into its event log, which may be in Redis, so the job returns only the ticket.
 */
export class JobResults {
  constructor(private readonly store: Store) {}

  async leave(result: object): Promise<string> {
    await this.store.dataSource.query("DELETE FROM handovers WHERE left_at < now() - interval '1 hour'");
    const [row] = await this.store.dataSource.query<{ id: string }[]>(
      'INSERT INTO handovers (result) VALUES ($1) RETURNING id',
      [JSON.stringify(result)],
    );
    invariant(row, 'an insert returns its row');
    return row.id;
  }

  async take(ticket: string): Promise<object> {
    const [row] = await this.store.dataSource.query<{ result: object }[]>(
      'WITH taken AS (DELETE FROM handovers WHERE id = $1 RETURNING result) SELECT result FROM taken',
      [ticket],
    );
    if (!row) throw new RunError("A job's result was not collected in time. Run the same command again.");
    return row.result;
  }
}
