import { Group, Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type QueryOf } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter, TextFilter } from '../parts/forms';
import { View } from '../parts/layout';
import { PagedRows } from '../parts/table';
import { count } from '../words';
import { CASE_STATUSES, CaseLink, CaseTag, Due, useReviewers } from './labels';
import { OpenFromTip } from './opening';

export function OwnerFilter(): ReactNode {
  return (
    <ChoiceFilter
      name="owner"
      label="Owner"
      choices={{ none: 'Nobody', ...Object.fromEntries(useReviewers().map((name) => [name, name])) }}
    />
  );
}

export function CasesView(): ReactNode {
  const [{ status, owner, group, overdue, search }] = useUrlState();
  const query = { status, owner, group, overdue, search } as QueryOf<'/v1/cases'>;
  const paged = usePaged(['cases', query], (cursor) =>
    api.GET('/v1/cases', { params: { query: { ...query, cursor, limit: 25 } } }),
  );
  return (
    <View title="Cases" about="Undecided ones first, by due date; then the newest." actions={<OpenFromTip />}>
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <Group gap="xs" align="flex-end">
            <TextFilter
              name="search"
              label="Words"
              type="search"
              placeholder="In titles, notes or files' names"
              flex={1}
              miw={180}
            />
            <TextFilter name="group" label="Group or firm" w={130} />
            <ChoiceFilter name="status" label="Status" choices={CASE_STATUSES} />
            <OwnerFilter />
            <ChoiceFilter name="overdue" label="Due date" choices={{ true: 'Overdue', false: 'Not overdue' }} />
          </Group>
          <PagedRows
            paged={paged}
            empty="No case matches. A case is opened from a flag, a finding or an auction, or here from a tip."
            columns={[
              ['Case', ({ name }) => name, 'tight'],
              ['Title', ({ name, title }) => <CaseLink name={name}>{title}</CaseLink>],
              ['Groups', ({ groups }) => groups.join(', ')],
              ['Status', (one) => <CaseTag of={one} />, 'tight'],
              ['Owner', ({ owner: its }) => its, 'tight'],
              ['Due', (one) => <Due of={one} />, 'tight'],
              ['Opened', ({ openedOn }) => openedOn, 'tight'],
              ['Days open', ({ days }) => count(days), 'number'],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
