import { Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { TextFilter } from '../parts/forms';
import { Tag, View } from '../parts/layout';
import { PagedRows } from '../parts/table';
import { DayAndTime, TwoLines } from './two-lines';

export function AuditView(): ReactNode {
  const [{ search }] = useUrlState();
  const paged = usePaged(['audit', search], (cursor) =>
    api.GET('/v1/audit', { params: { query: { search, cursor, limit: 20 } } }),
  );
  return (
    <View
      title="Audit log"
      about="Every change, and every read or export of a report or flag. Notes and reasons are withheld. It is sealed in the ledger."
      actions={<TextFilter name="search" aria-label="Search" type="search" placeholder="Search any column" w={240} />}
    >
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <PagedRows
            paged={paged}
            empty="No entry matches."
            columns={[
              ['When', ({ shown }) => <DayAndTime at={shown.time} />, 'tight'],
              ['Who', ({ shown }) => <TwoLines under={shown.from}>{shown.who}</TwoLines>],
              ['What', ({ shown }) => shown.what],
              [
                'Outcome',
                ({ outcome, shown }) => <Tag tone={outcome === 'allowed' ? 'plain' : 'bad'}>{shown.outcome}</Tag>,
                'tight',
              ],
              ['To what', ({ shown }) => shown.subject],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
