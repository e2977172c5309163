import { Group, Paper, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, hooks, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { Ask, Reason } from '../parts/forms';
import { CasesOf } from '../cases/opening';
import { Columns, Facts, Note, Quiet, Section, Tag, View } from '../parts/layout';
import { AuctionLink, MessageLink, To } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { capital, clock, count, counted, dollars, mechanismName, reasonName, seconds, who } from '../words';

type Finding = Shape<'Finding'>;

export const FINDING_STATES: Record<Finding['state'], string> = {
  open: 'Open',
  explained: 'Explained',
  undecided: 'Undecided',
};
const TONES = { open: 'bad', explained: 'good', undecided: 'plain' } as const;
const ORIGINS = { customer: 'Public customer', broker_dealer: 'Broker-dealer', market_maker: 'Market maker' };

export function FindingState({ state }: { state: Finding['state'] }): ReactNode {
  return <Tag tone={TONES[state]}>{FINDING_STATES[state]}</Tag>;
}

export function FindingView(): ReactNode {
  const { auction = '' } = useUrlState()[0];
  const query = hooks.useQuery('get', '/v1/finding', { params: { query: { auction } } });
  const found = query.data;
  return (
    <View
      title={found ? `${mechanismName(found.mechanism)} auction ${found.auction}, against the rules` : 'Finding'}
      about={
        found && (
          <Group gap="xs">
            <FindingState state={found.state} />
            {found.instrument ?? found.class} · {clock(found.startedAt, 3)} · Rulebook {found.rulebook} ·
            <To to={`/reconciliation/${found.day.slice(0, 7)}`}>All findings</To>
          </Group>
        )
      }
      actions={
        found && (
          <CasesOf
            item={{ kind: 'finding', ref: found.ref }}
            title={`Finding on auction ${found.auction} in ${found.class}`}
          />
        )
      }
    >
      <Loaded query={query} lines={10}>
        {(finding) => (
          <>
            {finding.undecided && <Note tone="info">Undecided, so nobody is blamed. {finding.undecided.reason}</Note>}
            <Paper className="section" p="sm">
              <Text size="lg">{finding.undecided ? finding.what : finding.sentence}</Text>
            </Paper>
            <Columns
              span={8.5}
              aside={
                <>
                  <About finding={finding} />
                  {!finding.undecided && <Explanation finding={finding} />}
                </>
              }
            >
              <Allocations finding={finding} />
              {!finding.undecided && <Losses finding={finding} />}
            </Columns>
          </>
        )}
      </Loaded>
    </View>
  );
}

function Allocations({ finding: { sideBySide, mechanism } }: { finding: Finding }): ReactNode {
  const size = (own: number, other: number): ReactNode => (
    <Text span inherit fw={own === other ? undefined : 700}>
      {count(own)}
    </Text>
  );
  return (
    <Section title="The two allocations" about="Contracts, as the exchange printed them and as the rules give them.">
      <Rows
        rows={sideBySide}
        empty="Nothing trades either way."
        columns={[
          mechanism === 'coa' && ['Series', ({ series }) => series ?? 'Net, in units', 'tight'],
          ['Buyer', ({ buy }) => buy, 'tight'],
          ['Seller', ({ sell }) => sell, 'tight'],
          ['Price', ({ price }) => price, 'number'],
          ['Exchange', ({ recorded, byRule }) => size(recorded, byRule), 'number'],
          ['Rules', ({ recorded, byRule }) => size(byRule, recorded), 'number'],
          [
            'Difference',
            ({ recorded, byRule }) =>
              recorded !== byRule && (
                <Tag tone="warning">{`${recorded > byRule ? '+' : '−'}${count(Math.abs(recorded - byRule))}`}</Tag>
              ),
            'number',
          ],
          [
            'By the rules',
            ({ rule, basis }) => (
              <>
                {rule}
                <Text size="xs" c="dimmed">
                  {basis}
                </Text>
              </>
            ),
          ],
          [
            'Print',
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

function Losses({ finding: { losses } }: { finding: Finding }): ReactNode {
  return (
    <Section
      title="Who lost how much"
      about="Public customers first. Premium is the size of what a party did not get, and not a profit lost."
    >
      <Rows
        rows={losses}
        empty="No loss is known."
        columns={[
          ['Party', ({ party }) => party],
          ['Firm', ({ firm, account }) => [firm, account && `account ${account}`].filter(Boolean).join(', ')],
          ['Origin', ({ origin }) => origin && ORIGINS[origin]],
          ['Contracts', ({ contracts }) => count(contracts), 'number'],
          ['Lost on the price', (loss) => loss.measure === 'price' && dollars(loss.dollars), 'number'],
          ['Premium not traded', (loss) => loss.measure === 'contracts' && dollars(loss.dollars), 'number'],
        ]}
      />
    </Section>
  );
}

function endingOf({ reason, firm, elapsedMs }: Finding['recordedEnd']): string {
  return [reasonName(reason), firm && `by ${firm}`, elapsedMs !== null && `after ${seconds(elapsedMs)}`]
    .filter(Boolean)
    .join(', ');
}

function About({ finding }: { finding: Finding }): ReactNode {
  const { ref, rule, firm, side, qty, stage, recordedEnd, ruledEnd, explainedBy, busted, message } = finding;
  return (
    <Section title="The auction">
      <Facts
        facts={{
          Paragraph: rule,
          Order: side && `${capital(side)} ${qty ?? ''}${firm === null ? '' : `, from ${firm}`}`,
          'Recorded end': endingOf(recordedEnd),
          'By the rules': stage && (ruledEnd ? endingOf(ruledEnd) : 'It would not have run'),
          'Explained by': explainedBy.join(', or '),
          Busts:
            busted > 0 && `${counted(busted, 'trade')} later broken or corrected; the fills are as that leaves them`,
          Record: <MessageLink name={message} />,
          Story: <AuctionLink name={ref}>Replay the auction</AuctionLink>,
        }}
      />
    </Section>
  );
}

const MARKS = [
  {
    explained: true,
    label: 'Mark as explained',
    submit: 'Mark',
    about: 'It stays in the list and the workbook, with your reason.',
  },
  { explained: false, label: 'Open again', submit: 'Open' },
];

function Explanation({ finding: { ref, state, digest, version, marks } }: { finding: Finding }): ReactNode {
  return (
    <Section
      title="Explanation"
      actions={MARKS.map(({ explained, ...words }) => (
        <Ask
          key={words.label}
          {...words}
          title={words.label}
          offered={explained === (state === 'open')}
          seen={{ digest, seen: version }}
          onSubmit={({ text }, read) =>
            api.POST('/v1/finding/marks', { body: { auction: ref, explained, reason: text('reason') ?? '', ...read } })
          }
        >
          <Reason />
        </Ask>
      ))}
    >
      {marks.length === 0 && <Quiet>Nobody has explained it.</Quiet>}
      {marks.toReversed().map((mark, index) => (
        <div key={index}>
          <Text size="xs" c="dimmed">
            {mark.explained ? 'Explained' : 'Opened again'} by {who(mark.by)}, {clock(mark.at)}
          </Text>
          <Text size="sm" style={{ overflowWrap: 'anywhere' }}>
            {mark.reason}
          </Text>
        </div>
      ))}
    </Section>
  );
}
