import { Column, Entity, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor, Progress } from '#base';

/** Long work that was asked for over HTTP, for its caller to follow. */
@Entity('requested_jobs')
export class RequestedJob {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') kind!: string;
  @Column('text') title!: string;
  @Column('integer', { name: 'credential_id' }) credentialId!: number;
  @Column('json') actor!: Actor;
  @Column('text') state!: 'running' | 'done' | 'failed';
  @Column('json', { nullable: true }) progress!: Progress | null;
  @Column('json', { nullable: true }) result!: object | null;
  @Column('json', { nullable: true }) failure!: object | null;
  @Column('timestamptz', { name: 'started_at' }) startedAt!: Date;
  /** When its server last wrote this row. */
  @Column('timestamptz', { name: 'heard_at' }) heardAt!: Date;
}
