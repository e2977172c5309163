import { SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, urlOf, type Shape } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter } from '../parts/forms';
import { Notes, Section, Stat } from '../parts/layout';
import { To } from '../parts/links';
import { PagedRows } from '../parts/table';
import { clock, count, dollars, mechanismName } from '../words';
import { FINDING_STATES, FindingState } from './finding';

/** What the audit made of a month's recorded auctions. */
export function Audit({ summary }: { summary: Shape<'Reconciliation'> }): ReactNode {
  const { month, audit, openFindings, customerLoss, settings } = summary;
  if (!audit) return null;
  return (
    <>
      <SimpleGrid cols={{ base: 3, md: 5 }} spacing="sm">
        <Stat
          label="Followed the rules"
          value={count(audit.agreed)}
          about={audit.percent && `${audit.percent}% of those decided`}
        />
        <Stat label="Open findings" value={count(openFindings)} about="Auctions that break a rule" />
        <Stat label="Explained" value={count(audit.findings - openFindings)} about="Findings with a known cause" />
        <Stat label="Undecided" value={count(audit.undecided)} about="The data cannot say" />
        <Stat label="Customers lost" value={dollars(customerLoss)} about="On the price, in all findings" />
      </SimpleGrid>
      <Notes tone="info" notes={settings.map(({ sentence }) => sentence)} />
      {audit.findings + audit.undecided > 0 && <Findings month={month} />}
    </>
  );
}

function Findings({ month }: { month: string }): ReactNode {
  const state = useUrlState()[0].state as Shape<'Finding'>['state'] | undefined;
  const paged = usePaged(
    ['findings', month, state],
    (cursor) =>
      api.GET('/v1/months/{month}/findings', { params: { path: { month }, query: { state, cursor, limit: 15 } } }),
    'page',
  );
  return (
    <Section
      title="Findings"
      about="Each auction is judged alone. Open ones come first, and among them those that cost customers most."
      actions={<ChoiceFilter name="state" label="State" choices={FINDING_STATES} />}
    >
      <PagedRows
        paged={paged}
        empty="None in that state."
        columns={[
          [
            'Auction',
            (one) => (
              <>
                <To
                  to={urlOf('/finding', { auction: one.ref })}
                >{`${one.class} ${mechanismName(one.mechanism)} ${one.auction}`}</To>
                <Text size="xs" c="dimmed">
                  {clock(one.startedAt)}
                </Text>
              </>
            ),
            'tight',
          ],
          ['State', (one) => <FindingState state={one.state} />, 'tight'],
          ['Paragraph', ({ rule }) => rule, 'tight'],
          ['What differs, and who lost', ({ sentence }) => sentence],
        ]}
      />
    </Section>
  );
}
