import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor, CaseOutcome, CaseStatus } from '#base';
import type { Day } from '#market';

/** One thing that happened to a case, and how the case stood after it. */
@Entity('case_history')
export class CaseEntry {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { name: 'case_id' }) caseId!: number;
  @Column('integer') version!: number;
  @Column('text') action!: string;
  @Column('text', { nullable: true }) note!: string | null;
  @Column('json') details!: object;
  /** `null` when the detectors acted. */
  @Column('json', { nullable: true }) actor!: Actor | null;
  @Column('timestamptz') at!: Date;
  @Column('text') title!: string;
  @Column('text', { name: 'firm_group', nullable: true }) group!: string | null;
  @Column('text') status!: CaseStatus;
  @Column('text', { nullable: true }) owner!: string | null;
  @Column('date', { nullable: true }) due!: Day | null;
  @Column('text', { nullable: true }) outcome!: CaseOutcome | null;
}

@Entity('case_files')
export class CaseFile {
  @PrimaryColumn('integer', { name: 'entry_id' }) entryId!: number;
  @PrimaryColumn('text') path!: string;
  @Column('bytea') content!: Buffer;
}
