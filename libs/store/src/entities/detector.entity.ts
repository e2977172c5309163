import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor, SavedName } from '#base';
import type { Month } from '#market';

/** One thing that was done to a version of a detector that an analyst wrote. */
@Entity('detector_history')
export class DetectorEntry {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') name!: SavedName;
  @Column('text') action!: 'saved' | 'tested' | 'adopted' | 'retired';
  @Column('integer') version!: number;
  @Column('json', { nullable: true }) definition!: object | null;
  /** What a back-test found. */
  @Column('json', { nullable: true, select: false }) test!: object | null;
  /** The first month that an adoption is for; `null` for every month. */
  @Column('text', { name: 'from_month', nullable: true }) from!: Month | null;
  @Column('text', { nullable: true }) reason!: string | null;
  @Column('json') actor!: Actor;
  @Column('timestamptz') at!: Date;
}
