import { Column, Entity, PrimaryColumn } from 'typeorm';

export type LedgerKind = 'import' | 'revision' | 'publication';

@Entity('ledger')
export class LedgerEntry {
  @PrimaryColumn('integer') position!: number;
  @Column('timestamptz') at!: Date;
  @Column('text') kind!: LedgerKind;
  @Column('json') entry!: object;
  /** Of this entry and the hash before it. */
  @Column('text') hash!: string;
}
