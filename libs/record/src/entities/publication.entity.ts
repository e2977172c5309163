import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';

/** The moment at which some imports' revisions, all at once, became the ones that reports read. */
@Entity('publications')
export class Publication {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer', { name: 'import_ids', array: true }) importIds!: number[];
  @Column('timestamptz', { name: 'published_at' }) publishedAt!: Date;
}
