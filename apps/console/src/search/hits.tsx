import { Paper, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { Note, View } from '../parts/layout';
import { To } from '../parts/links';
import { PagedRows } from '../parts/table';
import { capital, clock, SOURCES } from '../words';

const WAYS =
  'The box finds an order, a trade or an auction by its id or as CLASS/DAY/ID; an account, a firm or a group by how its name begins; a series by its symbol; and a message as IMPORT:LINE.';

export function SearchView(): ReactNode {
  const [{ q = '' }] = useUrlState();
  return q.trim() === '' ? <View title="Search" about={WAYS} /> : <Hits key={q} q={q} />;
}

function Hits({ q }: { q: string }): ReactNode {
  const paged = usePaged(['search', q], (cursor) =>
    api.GET('/v1/search', { params: { query: { q, cursor, limit: 25 } } }),
  );
  return (
    <View
      title={`Search for ${q}`}
      about="In the current record. Whole names come first, and the newest first among them."
    >
      {paged.query.data?.items[0]?.cutShort && (
        <Note tone="warning">
          There are more hits than are listed. Type more of the name, or give the class and the day as CLASS/DAY/ID.
        </Note>
      )}
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <PagedRows
            paged={paged}
            empty={`Nothing answers to that. ${WAYS} Withdrawn files, and days that have not been replayed, are left out.`}
            columns={[
              ['Kind', ({ kind }) => capital(kind), 'tight'],
              ['Name', ({ name, page }) => <To to={page}>{name}</To>, 'tight'],
              [
                'What',
                ({ about, ts, source }) => (
                  <>
                    {about}
                    <Text size="xs" c="dimmed">
                      {[ts && clock(ts, 3), source && SOURCES[source]].filter(Boolean).join(' · ')}
                    </Text>
                  </>
                ),
              ],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
