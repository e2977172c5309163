import type { EntityManager } from 'typeorm';
import { compareText, listed, NotFoundError, quoted, spellingsOf } from '#base';
import type { Micros } from '#market';

/** A time for which one declaration of a firm stood. */
export interface FirmSpan {
  readonly firm: string;
  readonly group: string;
  readonly appointments: readonly string[];
  /** `null` for a firm that is not declared, or not yet. */
  readonly since: Micros | null;
  readonly until: Micros | null;
}

/** Which firm is in which group, and when. Until it is declared, a firm is a group of its own. */
export class Affiliations {
  private constructor(readonly declared: readonly FirmSpan[]) {}

  static async read(manager: EntityManager): Promise<Affiliations> {
    return new Affiliations(
      await manager.query(
        `SELECT firm, firm_group AS "group", appointments, since_micros AS since, until_micros AS until
         FROM firm_spans ORDER BY firm COLLATE "C", number`,
      ),
    );
  }

  get firms(): string[] {
    return [...new Set(this.declared.map(({ firm }) => firm))];
  }

  get groups(): string[] {
    return [...new Set(this.declared.map(({ group }) => group))].sort(compareText);
  }

  /** Oldest first. */
  ofFirm(firm: string): FirmSpan[] {
    const spans = this.declared.filter((span) => span.firm === firm);
    return spans.length > 0 ? spans : [alone(firm, null)];
  }

  ofGroup(group: string): FirmSpan[] {
    const spans = this.declared.filter((span) => span.group === group);
    return spans.length > 0 ? spans : [alone(group, this.ofFirm(group)[0]?.since ?? null)];
  }

  /** Every time at which a firm counted toward the group. */
  timesIn(group: string): FirmSpan[] {
    return [
      ...this.declared.filter((span) => span.group === group),
      alone(group, this.ofFirm(group)[0]?.since ?? null),
    ];
  }

  /** For a name that is no group's: if it is a firm's, says which group to ask for. */
  refuseFirm(name: string): void {
    const [firm] = spellingsOf(name, this.firms);
    if (firm === undefined) return;
    const groups = [...new Set(this.ofFirm(firm).map(({ group }) => group))].reverse();
    if (groups.includes(firm)) return;
    const [now, ...before] = groups.map(quoted);
    const earlier = before.length > 0 ? `, and was in ${listed(before)} before` : '';
    throw new NotFoundError(`${quoted(firm)} is a firm, not a group. It is in the group ${now ?? ''}${earlier}.`);
  }
}

function alone(firm: string, until: Micros | null): FirmSpan {
  return { firm, group: firm, appointments: [], since: null, until };
}
