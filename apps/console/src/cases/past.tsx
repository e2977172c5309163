import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { hooks } from '../api/client';
import { FlagLink, StatusTag } from '../flags/labels';
import { Quiet, Section } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { SomeRows } from '../parts/table';
import { count } from '../words';
import { CaseLink, CaseTag } from './labels';

const DECISIONS = ['dismissed', 'referred', 'cautioned'];

/** A group's flags and cases, but for those in `without`, which the page shows already. */
export function Past({
  group,
  title,
  without = [],
}: {
  group: string;
  title: string;
  without?: readonly string[];
}): ReactNode {
  const query = hooks.useQuery('get', '/v1/past', { params: { query: { group } } });
  return (
    <Section title={title}>
      <Loaded query={query} lines={1}>
        {(past) => {
          const [flags, cases] = [
            past.flags.filter(({ id }) => !without.includes(id)),
            past.cases.filter(({ name }) => !without.includes(name)),
          ];
          const other = without.length > 0 ? 'other ' : '';
          if (flags.length + cases.length === 0) return <Quiet>It has had no {other}flag or case.</Quiet>;
          return (
            <>
              {cases.length > 0 && (
                <SomeRows
                  rows={cases}
                  first={5}
                  columns={[
                    ['Opened', ({ openedOn }) => openedOn, 'tight'],
                    [
                      'Case',
                      ({ name, title: its, result }) =>
                        withNote(<CaseLink name={name}>{`${name}: ${its}`}</CaseLink>, result),
                    ],
                    ['Status', (one) => <CaseTag of={one} />, 'number'],
                  ]}
                />
              )}
              {flags.length > 0 && (
                <SomeRows
                  rows={flags}
                  first={5}
                  columns={[
                    ['Month', ({ month }) => month, 'tight'],
                    [
                      'Flag',
                      (flag) =>
                        withNote(
                          <>
                            <FlagLink flag={flag} />
                            {flag.group !== past.group && `, as ${flag.group}`}
                          </>,
                          DECISIONS.includes(flag.status) &&
                            flag.history.findLast(({ action }) => action === flag.status)?.note,
                        ),
                    ],
                    ['Instances', ({ evidence }) => count(evidence.instanceCount), 'number'],
                    ['Status', (flag) => <StatusTag flag={flag} />, 'number'],
                  ]}
                />
              )}
            </>
          );
        }}
      </Loaded>
    </Section>
  );
}

function withNote(main: ReactNode, note: ReactNode): ReactNode {
  return (
    <>
      {main}
      <Text size="xs" c="dimmed" lineClamp={2}>
        {note}
      </Text>
    </>
  );
}
