import { Group, NativeSelect, Text, Textarea, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import { hooks, urlOf, type Shape } from '../api/client';
import { FlagLink, StatusTag } from '../flags/labels';
import { Ask, Form, IN_A_ROW, Reason } from '../parts/forms';
import { History } from '../parts/history';
import { Columns, Note, Section, Tag, View } from '../parts/layout';
import { AuctionLink, GroupLink, To } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { capital, counted, patternName } from '../words';
import { changeCase, type FullCase } from './change';
import { Files } from './files';
import { CaseTag, ORIGINS } from './labels';
import { Past } from './past';
import { Standing } from './standing';

export function CaseView(): ReactNode {
  const { id = '' } = useParams();
  const query = hooks.useQuery('get', '/v1/cases/{id}', { params: { path: { id } } });
  const found = query.data;
  return (
    <View
      title={found ? `${found.name}: ${found.title}` : 'Case'}
      about={
        found && (
          <Group gap="xs">
            <CaseTag of={found} />
            From {ORIGINS[found.origin].toLowerCase()} · Opened {found.openedOn}
            {found.flags.some(({ evidence }) => evidence.synthetic) && <Tag tone="warning">Synthetic data</Tag>}
          </Group>
        )
      }
    >
      <Loaded query={query} lines={12}>
        {(one) => (
          <Columns
            span={7.5}
            aside={
              <>
                <Standing of={one} />
                <Section title="Notes and history">
                  <Form
                    submit="Add note"
                    onSubmit={({ text }) => changeCase(one, { action: 'note', note: text('note') })}
                  >
                    <Textarea name="note" aria-label="Note" placeholder="Note" rows={2} maxLength={4000} required />
                  </Form>
                  <History entries={one.history} />
                </Section>
              </>
            }
          >
            {one.result !== null && <Note tone="info">The referral's result: {one.result}</Note>}
            <Items of={one} />
            <Files of={one} />
            {one.groups.map((group) => (
              <Past
                key={group}
                group={group}
                title={`What else is known of ${group}`}
                without={[one.name, ...one.items.map(({ ref }) => ref)]}
              />
            ))}
          </Columns>
        )}
      </Loaded>
    </View>
  );
}

function Items({ of: one }: { of: FullCase }): ReactNode {
  const [isOpen, { items, flags, version }] = [one.status === 'open', one];
  const flagOf = ({ kind, ref }: Shape<'CaseItem'>): Shape<'Flag'> | undefined =>
    flags.find(({ id }) => kind === 'flag' && id === ref);
  const nameOf = (item: Shape<'CaseItem'>): ReactNode => {
    const flag = flagOf(item);
    if (flag)
      return (
        <>
          <FlagLink flag={flag} />: <GroupLink group={flag.group} month={flag.month} />
        </>
      );
    if (item.kind === 'auction') return <AuctionLink name={item.ref}>Auction {item.ref}</AuctionLink>;
    return <To to={urlOf('/finding', { auction: item.ref })}>Finding on {item.ref}</To>;
  };
  return (
    <Section
      title="What it holds"
      about={isOpen && one.groups.length > 0 && 'New flags of its groups join it by themselves while it is open.'}
      actions={
        <Ask
          label="Add by name"
          title="Add to this case"
          about="Each also has a button for this on its own page."
          submit="Add"
          offered={isOpen}
          onSubmit={({ text }) =>
            changeCase(one, {
              action: 'add',
              items: [{ kind: text('kind') as 'flag', ref: text('ref')?.trim() ?? '' }],
            })
          }
        >
          <NativeSelect
            name="kind"
            label="Kind"
            data={['auction', 'finding', 'flag'].map((value) => ({ value, label: capital(value) }))}
          />
          <TextInput
            name="ref"
            label="Name"
            description="An auction as CLASS/DAY/ID, or a flag's id"
            required
            data-autofocus
          />
        </Ask>
      }
    >
      <Rows
        rows={items}
        keyOf={({ kind, ref }) => `${kind} ${ref}`}
        empty="No flag, finding or auction yet."
        columns={[
          ['Month', ({ month }) => month, 'tight'],
          [
            'What',
            (item) => (
              <>
                {nameOf(item)}{' '}
                {one.gone.some(({ kind, ref }) => kind === item.kind && ref === item.ref) && (
                  <Tag tone="warning">No longer in the record</Tag>
                )}
                <Text size="xs" c="dimmed">
                  {flagOf(item)?.evidence.sentence ?? item.summary}
                </Text>
              </>
            ),
          ],
          flags.length > 0 && [
            'Status',
            (item) => {
              const flag = flagOf(item);
              return (
                flag && (
                  <>
                    <StatusTag flag={flag} />
                    <Text size="xs" c="dimmed">
                      {counted(flag.evidence.instanceCount, 'instance')}
                    </Text>
                  </>
                )
              );
            },
            'tight',
          ],
          [
            '_Take out',
            (item) => {
              const flag = flagOf(item);
              return (
                <Ask
                  label="Take out"
                  title={`Take out ${flag ? `${patternName(flag.pattern)}, ${flag.month}` : item.ref}`}
                  about="The history keeps it."
                  submit="Take it out"
                  button={IN_A_ROW}
                  offered={isOpen}
                  seen={version}
                  onSubmit={({ text }, seen) =>
                    changeCase(one, {
                      action: 'remove',
                      items: [{ kind: item.kind, ref: item.ref }],
                      note: text('reason'),
                      seen,
                    })
                  }
                >
                  <Reason />
                </Ask>
              );
            },
            'number',
          ],
        ]}
      />
    </Section>
  );
}
