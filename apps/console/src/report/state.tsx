import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Tag } from '../parts/layout';

const STATES = {
  draft: ['plain', 'Not signed'],
  signed: ['good', 'Signed'],
  out_of_date: ['bad', 'Signed, and out of date'],
} as const;

export function ReportState({ state }: { state: Shape<'MonthSummary'>['state'] }): ReactNode {
  const [tone, text] = STATES[state];
  return <Tag tone={tone}>{text}</Tag>;
}
