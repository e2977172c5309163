import { Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { TextFilter } from '../parts/forms';
import { Tag, View } from '../parts/layout';
import { PagedRows } from '../parts/table';
import { capital, clock, who } from '../words';

export function AuditView(): ReactNode {
  const [{ search }] = useUrlState();
  const paged = usePaged(['audit', search], (cursor) =>
    api.GET('/v1/audit', { params: { query: { search, cursor, limit: 20 } } }),
  );
  const told = (subject: object): string =>
    Object.entries(subject)
      .filter(([, value]) => !['null', '[]'].includes(JSON.stringify(value)))
      .map(([name, value]) => `${name} ${typeof value === 'string' ? value : JSON.stringify(value)}`)
      .join(', ');
  return (
    <View
      title="Audit log"
      about="Every change, and every read or export of a report or flag. It is sealed in the ledger."
      actions={<TextFilter name="search" aria-label="Search" type="search" placeholder="Search who or what" w={240} />}
    >
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <PagedRows
            paged={paged}
            empty="No entry matches."
            columns={[
              ['Exchange time', ({ at }) => clock(at), 'tight'],
              ['Who', ({ by }) => who(by), 'tight'],
              [
                'What',
                ({ action, outcome }) => (
                  <>
                    {action.startsWith('gavel ') ? action : capital(action)}{' '}
                    {outcome !== 'allowed' && <Tag tone="bad">{capital(outcome)}</Tag>}
                  </>
                ),
                'tight',
              ],
              ['To what', ({ subject }) => told(subject)],
              ['From', ({ address }) => address, 'tight'],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
