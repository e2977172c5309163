import { NativeSelect } from '@mantine/core';
import type { ReactNode } from 'react';
import { hooks, type Shape } from '../api/client';
import { Tag, type Tone } from '../parts/layout';
import { To } from '../parts/links';

export type Case = Shape<'Case'>;

export const CASE_STATUSES: Record<Case['status'], string> = {
  open: 'Open',
  escalated: 'Escalated',
  referred: 'Referred',
  closed: 'Closed',
};
export const OUTCOMES: Record<Shape<'CaseOutcome'>, string> = {
  no_action: 'No action',
  caution: 'Caution',
  referral: 'Referral',
};
export const ORIGINS: Record<Case['origin'], string> = {
  surveillance: 'Surveillance',
  tip: 'A tip',
  complaint: 'A complaint',
};

const TONES: Record<Exclude<Case['status'], 'closed'> | Shape<'CaseOutcome'>, Tone> = {
  ...{ open: 'info', escalated: 'warning', referred: 'bad' },
  ...{ no_action: 'good', caution: 'warning', referral: 'bad' },
};

export function CaseTag({ of: { status, outcome } }: { of: Case }): ReactNode {
  if (status !== 'closed') return <Tag tone={TONES[status]}>{CASE_STATUSES[status]}</Tag>;
  return outcome && <Tag tone={TONES[outcome]}>Closed: {OUTCOMES[outcome].toLowerCase()}</Tag>;
}

export function CaseLink({ name, children }: { name: string; children?: ReactNode }): ReactNode {
  return <To to={`/cases/${name}`}>{children ?? name}</To>;
}

export function Due({ of: { due, overdue } }: { of: Case }): ReactNode {
  return overdue ? <Tag tone="bad">{due}, overdue</Tag> : due;
}

export function useReviewers(): string[] {
  return hooks.useQuery('get', '/v1/reviewers').data ?? [];
}

export function OwnerField({ chosen }: { chosen: string }): ReactNode {
  const names = new Set([chosen, ...useReviewers()]);
  return (
    <NativeSelect
      name="owner"
      label="Owner"
      defaultValue={chosen}
      data={[...names, { value: '', label: 'Nobody' }]}
      data-autofocus
    />
  );
}
