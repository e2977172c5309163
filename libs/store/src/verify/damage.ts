import type { EntityManager } from 'typeorm';
import { printable } from '#base';
import type { LedgerKind } from '../ledger/sealed-tables.js';

/** One place where the record is not as it was written. */
export interface Damage {
  readonly table: string;
  /** Names the row, or the thing whose rows they are. */
  readonly place: string;
  readonly what: string;
  /** Set if no row is at fault, and only the head that was given does not fit. */
  readonly head?: 'mistyped' | 'not_held';
}

/** Of several with one `subject` in a table, only the first is told, however many checks came upon it. */
export interface Finding extends Damage {
  readonly subject?: string;
}

const MOST_LISTED = 20;

/** The first places found, each once. */
export class Findings {
  private readonly bySubject = new Map<string, Finding>();

  get isFull(): boolean {
    return this.bySubject.size >= MOST_LISTED;
  }

  get all(): Finding[] {
    return [...this.bySubject.values()];
  }

  add(finding: Finding): void {
    const { table, place, what, subject = `${place}: ${what}` } = finding;
    const key = `${table}: ${subject}`;
    if (!this.isFull && !this.bySubject.has(key)) this.bySubject.set(key, finding);
  }
}

const NAMES: Partial<Record<LedgerKind, string>> = {
  import: 'SELECT file_name AS name FROM imports WHERE id = $1',
  revision: "SELECT 'class ' || class || ' on ' || trading_day AS name FROM revisions WHERE id = $1",
  signing: "SELECT month || ', number ' || number AS name FROM signed_reports WHERE id = $1",
  'filing step': "SELECT month || ', ' || action AS name FROM filing_history WHERE id = $1",
  'live day': 'SELECT trading_day::text AS name FROM live_days WHERE import_id = $1',
  'case entry': "SELECT 'case C-' || case_id || ', version ' || version AS name FROM case_history WHERE id = $1",
  archive: "SELECT month || ', ' || action AS name FROM archive_history WHERE id = $1",
  review: "SELECT 'flag ' || flag_id || ', version ' || version AS name FROM flag_history WHERE id = $1",
};

/** "revision 7 (class XYZ on 2006-03-01)" */
export async function nameOf(manager: EntityManager, kind: LedgerKind, key: number): Promise<string> {
  const query = NAMES[kind];
  const [row] = query === undefined ? [] : await manager.query<{ name: string }[]>(query, [key]);
  return `${kind} ${key}${row ? ` (${printable(row.name)})` : ''}`;
}
