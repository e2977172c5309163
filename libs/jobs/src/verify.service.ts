import { Inject, Injectable } from '@nestjs/common';
import type { Month, OnProgress } from '#market';
import { AuditRecord, type Damage, type Verification } from '#record';
import { compareReplay, type Divergence } from '#replay';
import { EngineService } from './engine.service.js';

export interface VerifyRequest {
  /** A head that was printed earlier and kept elsewhere. */
  readonly head?: string;
  readonly replay?: boolean;
  /** Limits the replay, not the check of the rows. */
  readonly month?: Month;
}

export interface VerifyResult extends Verification {
  /** How many revisions were run again; `null` if none was asked for, or damage made it pointless. */
  readonly replayed: number | null;
  /** Revisions that another engine version stored, and this one runs differently. They are not damage. */
  readonly otherEngine: readonly Divergence[];
}

@Injectable()
export class VerifyService {
  constructor(
    @Inject(AuditRecord) private readonly record: AuditRecord,
    @Inject(EngineService) private readonly engine: EngineService,
  ) {}

  async verify({ head, replay, month }: VerifyRequest, onProgress: OnProgress): Promise<VerifyResult> {
    if (month !== undefined) await this.record.months.require(month);
    const stored = await this.record.verify(head ?? null, onProgress);
    if (!replay || stored.damage.length > 0) return { ...stored, replayed: null, otherEngine: [] };
    const { revisions, divergences } = await compareReplay(
      this.record,
      month ?? null,
      (ids) => this.engine.compare(ids),
      onProgress,
    );
    const isDamage = ({ storedUnder, runUnder }: Divergence): boolean => storedUnder === runUnder;
    const damage = divergences.filter(isDamage).map(({ revisionId, class: root, day, at }): Damage => ({
      table: 'revisions',
      place: `revision ${revisionId} (class ${root} on ${day}), ${at}`,
      what: 'is not what its messages give under the same engine',
    }));
    return { ...stored, damage, replayed: revisions, otherEngine: divergences.filter((one) => !isDamage(one)) };
  }
}
