import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor } from '#base';
import type { Month } from '#market';

@Entity('threshold_changes')
export class ThresholdChange {
  @PrimaryGeneratedColumn() id!: number;
  @Column('json') thresholds!: Record<string, number>;
  /** The first month that it applies to; `null` for every month. */
  @Column('text', { name: 'from_month', nullable: true }) from!: Month | null;
  @Column('text') reason!: string;
  @Column('json') actor!: Actor;
  @Column('timestamptz') at!: Date;
}

/** One run of the detectors over one month. */
@Entity('detections')
export class Detection {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') month!: Month;
  /** Names the data, thresholds and detectors, so that a run that is out of date can be told. */
  @Column('text', { name: 'input_key' }) inputKey!: string;
  /** What the detectors could not see. */
  @Column('json') notices!: string[];
  /** The same two for the saved detectors, which run again only when their own inputs change. */
  @Column('json', { nullable: true }) saved!: { readonly inputKey: string; readonly notices: string[] } | null;
  @Column('timestamptz') at!: Date;
}

/** One thing that happened to a flag, and how the flag stood after it. */
@Entity('flag_history')
export class FlagEntry {
  @PrimaryColumn('integer') id!: number;
  @Column('text', { name: 'flag_id' }) flagId!: string;
  @Column('integer') version!: number;
  @Column('text') month!: Month;
  @Column('text') pattern!: string;
  @Column('text', { name: 'firm_group' }) group!: string;
  @Column('text') action!: string;
  @Column('text', { nullable: true }) note!: string | null;
  /** `null` when the detectors acted. */
  @Column('json', { nullable: true }) actor!: Actor | null;
  @Column('timestamptz') at!: Date;
  @Column('text') status!: string;
  @Column('text', { nullable: true }) owner!: string | null;
  @Column('boolean') supported!: boolean;
  @Column('integer', { name: 'evidence_id' }) evidenceId!: number;
  /** The case that it follows, or was decided in. */
  @Column('integer', { name: 'case_id', nullable: true }) caseId!: number | null;
}

/** Stored with the history entry that brought it, under the same id. */
@Entity('flag_evidence')
export class FlagEvidence {
  @PrimaryColumn('integer') id!: number;
  @Column('text') digest!: string;
  @Column('json') summary!: object;
  @Column('json', { select: false }) instances!: object;
}
