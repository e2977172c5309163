import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor } from '#base';

/** Someone marked a finding of the audit as explained, or as open again. */
@Entity('finding_marks')
export class FindingMark {
  @PrimaryGeneratedColumn() id!: number;
  /** `CLASS/DAY/ID` */
  @Column('text') auction!: string;
  @Column('text', { name: 'finding_digest' }) findingDigest!: string;
  @Column('boolean') explained!: boolean;
  @Column('text') reason!: string;
  @Column('json') actor!: Actor;
  @Column('timestamptz') at!: Date;
}
