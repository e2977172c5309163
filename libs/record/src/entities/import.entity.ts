import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { Actor } from '#market';

/** One file, as it was stored. */
@Entity('imports')
export class Import {
  @PrimaryColumn('integer') id!: number;
  @Column('text', { name: 'file_name' }) fileName!: string;
  @Column('text', { name: 'file_sha256' }) fileSha256!: string;
  @Column('bigint', { name: 'file_bytes' }) fileBytes!: number;
  @Column('text') format!: string;
  @Column('text', { name: 'time_zone' }) timeZone!: string;
  @Column('boolean') synthetic!: boolean;
  @Column('bigint') messages!: number;
  /** The last hash in its chain of message blocks. */
  @Column('text') digest!: string;
  @Column('json') actor!: Actor;
  @Column('timestamptz', { name: 'imported_at' }) importedAt!: Date;
}
