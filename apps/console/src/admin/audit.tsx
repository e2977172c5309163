import { Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { TextFilter } from '../parts/forms';
import { Tag, View } from '../parts/layout';
import { PagedRows } from '../parts/table';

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
              ['Exchange time', ({ shown }) => shown.time, 'tight'],
              ['Who', ({ shown }) => shown.who],
              ['What', ({ shown }) => shown.what],
              [
                'Outcome',
                ({ outcome, shown }) => <Tag tone={outcome === 'allowed' ? 'plain' : 'bad'}>{shown.outcome}</Tag>,
                'tight',
              ],
              ['To what', ({ shown }) => shown.subject],
              ['From', ({ shown }) => shown.from, 'tight'],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
