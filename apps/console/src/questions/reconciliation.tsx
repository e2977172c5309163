import { SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { api, hooks, type Shape } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter, MonthPicker } from '../parts/forms';
import { Note, Quiet, Section, Stat, Tag, View } from '../parts/layout';
import { Download } from '../parts/download';
import { AuctionLink, MessageLink } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { PagedRows } from '../parts/table';
import { clock, count, counted, monthName } from '../words';
import { Audit } from './audit';

type Kind = Shape<'DifferenceKind'>;

const KINDS: Record<Kind, string> = {
  price: 'Price',
  size: 'Size',
  counterparty: 'Counterparty',
  missing: 'Missing',
  extra: 'Extra',
};
const MEANINGS: Record<Kind, string> = {
  price: 'At another price',
  size: 'For another size',
  counterparty: 'With someone else',
  missing: 'Due, and not printed',
  extra: 'Printed, and not due',
};
const TONES = { agrees: 'good', differs: 'warning', 'not reconciled': 'warning' } as const;

export function ReconciliationView(): ReactNode {
  const { month = '' } = useParams();
  const query = hooks.useQuery('get', '/v1/months/{month}/reconciliation', { params: { path: { month } } });
  return (
    <View
      title={`Reconciliation, ${monthName(month)}`}
      about="Did the exchange do what its rules say?"
      actions={
        <>
          {query.data?.audit && <Download href={`/v1/months/${month}/findings/workbook`}>Workbook</Download>}
          <MonthPicker month={month} pathOf={(other) => `/reconciliation/${other}`} />
        </>
      }
    >
      <Loaded query={query}>
        {({ state, sentence, percent, agreed, byKind, differences, seriesDays, audit }) => (
          <>
            <Note tone={TONES[state]}>{sentence}</Note>
            {query.data && <Audit summary={query.data} />}
            {percent === null ? (
              !audit && (
                <Quiet>
                  To reconcile a month, import its prints as recorded trades, or a FIX log that holds its fills.
                </Quiet>
              )
            ) : (
              <SimpleGrid cols={{ base: 3, md: 6 }} spacing="sm">
                <Stat label="Agree" value={`${percent}%`} about={counted(agreed, 'recorded trade')} />
                {(Object.keys(KINDS) as Kind[]).map((kind) => (
                  <Stat key={kind} label={KINDS[kind]} value={count(byKind[kind])} about={MEANINGS[kind]} />
                ))}
              </SimpleGrid>
            )}
            {differences > 0 && <Differences month={month} seriesDays={seriesDays} />}
          </>
        )}
      </Loaded>
    </View>
  );
}

function Differences({ month, seriesDays }: { month: string; seriesDays: number }): ReactNode {
  const kind = useUrlState()[0].kind as Kind | undefined;
  const paged = usePaged(['differences', month, kind], (cursor) =>
    api.GET('/v1/months/{month}/differences', { params: { path: { month }, query: { kind, cursor, limit: 15 } } }),
  );
  return (
    <Section
      title="Differences"
      about={`One early difference can cause many, so the first in each series and day (${count(seriesDays)}) comes ahead of the rest.`}
      actions={<ChoiceFilter name="kind" label="Kind" choices={KINDS} />}
    >
      <PagedRows
        paged={paged}
        empty="None of that kind."
        columns={[
          [
            'Exchange time',
            ({ ts, series }) => (
              <>
                {clock(ts, 3)}
                <Text size="xs" c="dimmed">
                  {series}
                </Text>
              </>
            ),
            'tight',
          ],
          [
            'Kind',
            (one) => (
              <Tag tone={one.first ? 'warning' : 'plain'}>
                {KINDS[one.kind]}
                {one.first ? '' : ', later'}
              </Tag>
            ),
            'tight',
          ],
          [
            'What differs, and who lost',
            ({ sentence, arithmetic }) => (
              <>
                {sentence}
                <Text size="xs" c="dimmed">
                  {arithmetic}
                </Text>
              </>
            ),
          ],
          ['Auction', ({ auction }) => auction && <AuctionLink name={auction} />, 'tight'],
          ['Print', ({ message }) => message && <MessageLink name={message} />, 'number'],
        ]}
      />
    </Section>
  );
}
