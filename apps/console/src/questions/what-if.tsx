import { Button, Group, NativeSelect, SimpleGrid, Stack, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { api, urlOf, type Shape } from '../api/client';
import { useMonths, usePaged, useUrlState } from '../api/hooks';
import { AskedJob } from '../data/asked-job';
import { Form, type Fields } from '../parts/forms';
import { Columns, Note, Section, Stat, Tag, View } from '../parts/layout';
import { To } from '../parts/links';
import { PagedRows, Rows, SomeRows } from '../parts/table';
import { capital, clock, count, counted, monthName, who } from '../words';

const QUESTIONS = {
  'A minimum size': 'aimMinSize=50',
  'Quote locks do not end auctions': 'aimQuoteLockEnds=false',
  'A one-second timer': 'aimMinMs=1000 aimMaxMs=1000',
  'The 2017 rulebook': 'rulebook=2017',
};

const words = (text: string = ''): string[] => text.split(/[\s,]+/).filter(Boolean);
const signed = (change: number | string, sign: string = ''): string =>
  change === 0 ? '' : `${Number(change) > 0 ? '+' : '−'}${sign}${count(change).replace('-', '')}`;

function settingsIn(text: string): [string, string][] {
  return words(text.replace(/\s*=\s*/g, '=')).map((word) => {
    const [, name, value = ''] = /^([^=]+)=(.*)$/.exec(word) ?? [];
    if (name === undefined) throw new Error(`Write each setting as NAME=VALUE, not "${word}".`);
    return [name, value];
  });
}

export function WhatIfView(): ReactNode {
  const [{ job }, set] = useUrlState();
  const [values, setValues] = useState('');
  const months = useMonths().map((value) => ({ value, label: monthName(value) }));
  const earlier = usePaged(['what-ifs'], (cursor) =>
    api.GET('/v1/jobs', { params: { query: { kind: 'whatIf', cursor, limit: 4 } } }),
  );
  async function run({ text }: Fields): Promise<void> {
    const body = {
      set: Object.fromEntries(settingsIn(values)),
      classes: words(text('classes')),
    };
    const { data } = await api.POST('/v1/months/{month}/what-ifs', {
      params: { path: { month: text('month') ?? '' } },
      body,
    });
    set({ job: String(data?.id) });
  }
  return (
    <View
      title="What if"
      about="A month under other class settings, beside what really happened. The record is not touched."
    >
      <SimpleGrid cols={{ base: 1, md: 2 }} spacing="sm">
        <Section title="Ask">
          <Form submit="Run it" onSubmit={run} onDone={() => undefined}>
            <Group gap={6}>
              {Object.entries(QUESTIONS).map(([label, text]) => (
                <Button key={label} variant="default" size="compact-xs" onClick={() => setValues(text)}>
                  {label}
                </Button>
              ))}
            </Group>
            <Group gap="xs" wrap="nowrap">
              <NativeSelect name="month" label="Month" data={months} required />
              <TextInput
                label="Settings"
                placeholder="NAME=VALUE NAME=VALUE"
                value={values}
                onChange={({ currentTarget }) => setValues(currentTarget.value)}
                flex={1}
                required
              />
              <TextInput name="classes" label="Classes" placeholder="All" w={100} />
            </Group>
          </Form>
        </Section>
        <Section title="Asked before">
          <PagedRows
            paged={earlier}
            empty="Nothing yet."
            columns={[
              [
                'Question',
                ({ id, title, state }) => (
                  <>
                    <To to={urlOf('/what-if', { job: id })}>{title}</To>{' '}
                    {state !== 'done' && <Tag tone={state === 'running' ? 'info' : 'bad'}>{capital(state)}</Tag>}
                  </>
                ),
              ],
              ['By', ({ by }) => who(by)],
              ['When', ({ startedAt }) => clock(startedAt), 'tight'],
            ]}
          />
        </Section>
      </SimpleGrid>
      {job && (
        <AskedJob key={job} id={Number(job)}>
          {({ title, result }) => result?.whatIf && <Answer title={title} result={result.whatIf} />}
        </AskedJob>
      )}
    </View>
  );
}

function Answer({ title, result }: { title: string; result: Shape<'WhatIf'> }): ReactNode {
  const { caveat, timersDrawnAgain, headlines, firms, real, whatIf } = result;
  const rejected = ({ rejects }: typeof real): number => rejects.reduce((sum, one) => sum + one.count, 0);
  const totals = {
    Auctions: [real.auctions, whatIf.auctions],
    Trades: [real.trades, whatIf.trades],
    Contracts: [real.contracts, whatIf.contracts],
    Rejects: [rejected(real), rejected(whatIf)],
  };
  return (
    <Stack gap="sm">
      <Note tone="info">
        <b>{title}.</b> {caveat}
        {timersDrawnAgain > 0 &&
          ` ${counted(timersDrawnAgain, 'recorded timer')} lay outside the new range, and had to be drawn again.`}
      </Note>
      <SimpleGrid cols={4} spacing="sm">
        {Object.entries(totals).map(([label, [was = 0, now = 0]]) => (
          <Stat
            key={label}
            label={label}
            value={count(now)}
            about={now === was ? 'As it really was' : `${signed(now - was)}, from ${count(was)}`}
          />
        ))}
      </SimpleGrid>
      <Columns
        span={7.5}
        aside={
          <Section
            title="Who gains and loses"
            about="Price improvement received on a firm's auctioned orders, less what it gave to others'. Contracts won are those won in auctions. The largest changes come first."
          >
            <SomeRows
              first={25}
              rows={firms.toSorted((a, b) => Math.abs(Number(b.gain)) - Math.abs(Number(a.gain)))}
              empty="Nobody."
              columns={[
                ['Firm', ({ firm }) => firm],
                ['Gain', ({ gain }) => signed(gain, '$'), 'number'],
                ['Contracts won', (one) => signed(one.whatIf.wonInAuctions - one.real.wonInAuctions), 'number'],
                ['All contracts', (one) => signed(one.whatIf.contracts - one.real.contracts), 'number'],
              ]}
            />
          </Section>
        }
      >
        <Section title="The 25 items">
          <Rows
            rows={headlines}
            columns={[
              ['Item', ({ item, subject }) => `${item}. ${subject}`],
              ['Real', (one) => one.real, 'number'],
              ['What if', (one) => (one.whatIf === one.real ? 'the same' : <b>{one.whatIf}</b>), 'number'],
              ['Unit', ({ unit }) => unit, 'tight'],
            ]}
          />
        </Section>
      </Columns>
    </Stack>
  );
}
