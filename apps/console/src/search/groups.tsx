import { Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import { usePaged } from '../api/hooks';
import { View } from '../parts/layout';
import { FirmLink, GroupLink } from '../parts/links';
import { PagedRows } from '../parts/table';
import { Listed } from './parts';

export function Groups({ month }: { month: string | undefined }): ReactNode {
  const paged = usePaged(['groups'], (cursor) => api.GET('/v1/groups', { params: { query: { cursor, limit: 25 } } }));
  return (
    <View
      title="Groups"
      about="A group is a firm with its affiliates. A firm that is not declared is a group of its own."
    >
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <PagedRows
            paged={paged}
            empty="The record has no firms yet."
            columns={[
              ['Group', ({ name }) => <GroupLink group={name} month={month} />, 'tight'],
              ['Firms', ({ firms }) => <Listed names={firms} link={FirmLink} />],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
