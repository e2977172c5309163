import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Month } from '#market';

/** The moment at which the revisions from some changes, all at once, became the ones that reports read. */
@Entity('publications')
export class Publication {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { name: 'import_ids', array: true }) importIds!: number[];
  @Column('integer', { name: 'withdrawn_ids', array: true }) withdrawnIds!: number[];
  @Column('integer', { name: 'rerun_ids', array: true }) rerunIds!: number[];
  /** The months in which it changed some class-day's revision. */
  @Column('text', { array: true }) months!: Month[];
  @Column('timestamptz', { name: 'published_at' }) publishedAt!: Date;
}
