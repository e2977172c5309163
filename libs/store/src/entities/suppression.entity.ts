import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor } from '#base';
import type { Day } from '#market';

@Entity('suppressions')
export class Suppression {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') pattern!: string;
  @Column('text', { name: 'firm_group' }) group!: string;
  /** `null` for every class. */
  @Column('text', { nullable: true }) class!: string | null;
  /** Its last day. */
  @Column('date') until!: Day;
  @Column('text') reason!: string;
  @Column('json') actor!: Actor;
  @Column('timestamptz') at!: Date;
}

@Entity('lifted_suppressions')
export class LiftedSuppression {
  @PrimaryColumn('integer', { name: 'suppression_id' }) suppressionId!: number;
  @Column('text') reason!: string;
  @Column('json') actor!: Actor;
  @Column('timestamptz') at!: Date;
}
