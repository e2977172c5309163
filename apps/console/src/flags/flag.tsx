import { Group, Paper, SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { api, hooks, type Shape } from '../api/client';
import { usePaged } from '../api/hooks';
import { Past } from '../cases/past';
import { SavedQuery } from '../detectors/saved-query';
import { Columns, Facts, Note, Section, Stat, Tag, View } from '../parts/layout';
import { AuctionLink, FirmLink, GroupLink, MessageLink, To } from '../parts/links';
import { Download } from '../parts/download';
import { Loaded } from '../parts/loaded';
import { SourceTag } from '../parts/source';
import { PagedRows, SomeRows } from '../parts/table';
import { chance, clock, count, counted, monthName, patternName } from '../words';
import { TestEvidence, Timing } from './evidence';
import { BorneBy, HarmStat, instanceAmounts } from './harm';
import { EarlierTag, PriorityTag, type Flag } from './labels';
import { Review } from './review';

export function FlagView(): ReactNode {
  const { id = '' } = useParams();
  const query = hooks.useQuery('get', '/v1/flags/{id}', { params: { path: { id } } });
  const flag = query.data;
  return (
    <View
      title={flag ? `${patternName(flag.pattern)}: ${flag.group}` : 'Flag'}
      about={
        flag && (
          <Group gap="xs">
            <PriorityTag flag={flag} />
            <EarlierTag flag={flag} />
            {flag.evidence.months.map(monthName).join(', ')} · Rule {flag.rule} · {id}
            <SourceTag source={flag.source} /> {flag.evidence.synthetic && <Tag tone="warning">Synthetic data</Tag>}
          </Group>
        )
      }
      actions={flag && <Download href={`/v1/flags/${flag.id}/workbook`}>Evidence workbook</Download>}
    >
      <Loaded query={query} lines={12}>
        {(shown) => <Evidence flag={shown} />}
      </Loaded>
    </View>
  );
}

function Evidence({ flag }: { flag: Flag }): ReactNode {
  const { sentence, observed, expected, pValue, harm, tests, shown, classes, firms, detector, instanceCount } =
    flag.evidence;
  const evidenceOf = (test: Shape<'TestResult'>): ReactNode => (
    <TestEvidence key={`${test.name} ${test.initiator ?? ''}`} test={test} month={flag.month} />
  );
  return (
    <>
      {!flag.supported && (
        <Note tone="warning">
          The data and thresholds as they now stand do not give this flag. This is its last evidence.
        </Note>
      )}
      {flag.suppressed && (
        <Note tone="warning">
          <To to="/suppressions">A suppression</To> keeps this flag out of the queue until {flag.suppressed.until}:{' '}
          {flag.suppressed.reason}
        </Note>
      )}
      <Paper className="section" p="sm">
        <Text size="lg">{sentence}</Text>
      </Paper>
      <Columns
        span={8.5}
        aside={
          <>
            <Review flag={flag} />
            <Timing flag={flag} />
            {shown.length > 0 && (
              <Section title="Who was shown the orders" about="Being listed is no accusation.">
                <SomeRows
                  rows={shown}
                  first={6}
                  columns={[
                    ['Group', ({ group }) => <GroupLink group={group} month={flag.month} />],
                    ['Instances', ({ instances }) => count(instances), 'number'],
                  ]}
                />
              </Section>
            )}
            <Section title="Method">
              <Facts
                facts={{
                  Group: <GroupLink group={flag.group} month={flag.month} />,
                  Firms: firms.join(', '),
                  Classes: classes.join(', '),
                  Harm: harm.method,
                  Detector: [
                    `Version ${detector.version}`,
                    ...Object.entries(detector.settings).map((entry) => entry.join(' ')),
                  ].join(', '),
                }}
              />
            </Section>
          </>
        }
      >
        <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
          <Stat
            label="Observed"
            value={count(observed)}
            about={
              detector.query
                ? 'Rows that the query gave'
                : pValue === null
                  ? 'The rule allows none'
                  : `${expected.toFixed(1)} expected`
            }
          />
          <Stat
            label="Chance, if honest"
            value={pValue === null ? 'n/a' : chance(pValue)}
            about={pValue === null ? 'Counted, not tested' : 'An exact test'}
          />
          <HarmStat evidence={flag.evidence} />
          <Stat
            label="Instances"
            value={count(instanceCount)}
            about={`In ${counted(classes.length, 'class', 'classes')}`}
          />
        </SimpleGrid>
        <Past group={flag.group} title="The group's other flags and cases" without={[flag.id, flag.case ?? '']} />
        {tests.slice(0, 1).map(evidenceOf)}
        <Parties flag={flag} />
        <BorneBy evidence={flag.evidence} />
        <Instances flag={flag} />
        <SavedQuery flag={flag} />
        {tests.slice(1).map(evidenceOf)}
      </Columns>
    </>
  );
}

function Parties({ flag: { evidence } }: { flag: Flag }): ReactNode {
  return (
    evidence.parties && (
      <Section title="Who took part" about="Being listed is no accusation: an instance may have come by chance.">
        <SomeRows
          rows={evidence.parties}
          first={6}
          columns={[
            ['Firm', ({ firm }) => <FirmLink name={firm} />, 'tight'],
            ['What it did', ({ did }) => did],
            ['Instances', ({ instances }) => count(instances), 'number'],
          ]}
        />
      </Section>
    )
  );
}

function Instances({ flag: { id, evidence } }: { flag: Flag }): ReactNode {
  const paged = usePaged(['instances', id], (cursor) =>
    api.GET('/v1/flags/{id}/instances', { params: { path: { id }, query: { cursor, limit: 10 } } }),
  );
  const hasAuctions = paged.query.data?.items.some(({ auction }) => auction !== null) ?? false;
  return (
    <Section title="Instances" about={hasAuctions && 'Open an auction to replay it.'}>
      <PagedRows
        paged={paged}
        columns={[
          [
            'Exchange time',
            ({ ts, instrument }) => (
              <>
                {clock(ts, 3)}
                <Text size="xs" c="dimmed" maw={170} truncate title={instrument}>
                  {instrument}
                </Text>
              </>
            ),
            'tight',
          ],
          ['Firm', ({ firm }) => <FirmLink name={firm} />, 'tight'],
          hasAuctions && ['Auction', ({ auction }) => auction && <AuctionLink name={auction} flag={id} />, 'tight'],
          [
            'What happened',
            ({ what, borneBy }) => (
              <>
                {what}
                {borneBy && (
                  <Text size="xs" c="dimmed">
                    Borne by: {borneBy}
                  </Text>
                )}
              </>
            ),
          ],
          ...instanceAmounts(evidence),
          [
            'Messages',
            ({ messages }) =>
              messages.map((name) => (
                <div key={name}>
                  <MessageLink name={name} />
                </div>
              )),
            'number',
          ],
        ]}
      />
    </Section>
  );
}
