import { Column, Entity, PrimaryColumn } from 'typeorm';
import type { LedgerKind } from '../ledger/sealed-tables.js';

@Entity('ledger')
export class LedgerEntry {
  @PrimaryColumn('integer') position!: number;
  @Column('timestamptz') at!: Date;
  @Column('text') kind!: LedgerKind;
  /** The id of what was stored. */
  @Column('integer') key!: number;
  /** JSON: for each table, the hash of the rows that were stored under that id. */
  @Column('text') seals!: string;
  /** Of this entry and the hash before it. */
  @Column('text') hash!: string;
}
