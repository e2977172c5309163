import { Column, Entity, PrimaryColumn, PrimaryGeneratedColumn } from 'typeorm';
import type { Actor, Change, Role } from '#base';

@Entity('users')
export class User {
  @PrimaryColumn('text') name!: string;
  @Column('text', { array: true }) roles!: Role[];
  @Column('text', { name: 'password_hash', nullable: true }) passwordHash!: string | null;
  /** The provider and its own id for this person, from their first sign-in through it. */
  @Column('text', { name: 'oidc_subject', nullable: true }) oidcSubject!: string | null;
  @Column('boolean') disabled!: boolean;
  @Column('timestamptz', { name: 'created_at' }) createdAt!: Date;
  @Column('timestamptz', { name: 'signed_in_at', nullable: true }) signedInAt!: Date | null;
  /** What admins have done to it, oldest first. Their number is its version. */
  @Column('json') changes!: Change[];
}

/** An API token, a signed-in session, or a one-time link. */
@Entity('credentials')
export class Credential {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') kind!: 'token' | 'session' | 'link';
  @Column('text', { name: 'secret_hash' }) secretHash!: string;
  @Column('text') name!: string;
  /** A token's. A session has its user's roles as they stand. */
  @Column('text', { array: true }) roles!: Role[];
  @Column('text', { nullable: true }) firm!: string | null;
  @Column('json', { name: 'created_by' }) createdBy!: Actor;
  @Column('timestamptz', { name: 'created_at' }) createdAt!: Date;
  @Column('timestamptz', { name: 'expires_at' }) expiresAt!: Date;
  @Column('timestamptz', { name: 'revoked_at', nullable: true }) revokedAt!: Date | null;
}

@Entity('audit_log')
export class AuditEntry {
  @PrimaryGeneratedColumn() id!: number;
  @Column('timestamptz') at!: Date;
  @Column('json') actor!: Actor;
  @Column('text') action!: string;
  /** What it was done to. Never a secret, nor free text. */
  @Column('json') subject!: object;
  /** A change is entered once when it is asked for, and again if it then fails. */
  @Column('text') outcome!: 'allowed' | 'refused' | 'failed';
  @Column('text', { nullable: true }) address!: string | null;
}
