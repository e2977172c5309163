import { finished } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom, to as copyTo } from 'pg-copy-streams';
import type { EntityManager } from 'typeorm';
import { invariant } from '#base';

async function clientOf(manager: EntityManager): Promise<pg.PoolClient> {
  invariant(manager.queryRunner, 'COPY runs on a connection of its own');
  return (await manager.queryRunner.connect()) as pg.PoolClient;
}

/** Writes `count` rows of COPY text, and checks that Postgres took that many. */
export async function copyIn(
  manager: EntityManager,
  target: { readonly table: string; readonly columns: readonly string[] },
  chunks: readonly (Uint8Array | string)[],
  count: number,
): Promise<void> {
  if (count === 0) return;
  const client = await clientOf(manager);
  const stream = client.query(copyFrom(`COPY ${target.table} (${target.columns.join(', ')}) FROM STDIN`));
  stream.end(Buffer.concat(chunks.map((chunk) => (typeof chunk === 'string' ? Buffer.from(chunk) : chunk))));
  await finished(stream);
  invariant(stream.rowCount === count, `COPY into ${target.table} took every row`);
}

/** Streams a query's rows as COPY text, a batch of lines at a time. */
export async function* copyOut(manager: EntityManager, query: string): AsyncGenerator<string[]> {
  const client = await clientOf(manager);
  const stream = client.query(copyTo(`COPY (${query}) TO STDOUT`)).setEncoding('utf8');
  let partial = '';
  try {
    for await (const text of stream.iterator({ destroyOnReturn: false }) as AsyncIterable<string>) {
      // Only the new text is searched, since a row that holds an attachment comes in hundreds of pieces.
      const lines = text.split('\n');
      lines[0] = partial + (lines[0] ?? '');
      partial = lines.pop() ?? '';
      yield lines;
    }
  } finally {
    // A connection left in the middle of a COPY is of no use to whoever gets it next.
    await finished(stream.resume()).catch(() => undefined);
  }
}

/** Lets one write run while the next is prepared, and holds its failure until somebody asks. */
export class WriteBehind {
  private pending: Promise<void> = Promise.resolve();

  async start(write: () => Promise<void>): Promise<void> {
    await this.pending;
    this.pending = write();
    this.pending.catch(() => undefined);
  }

  settled(): Promise<void> {
    return this.pending;
  }
}
