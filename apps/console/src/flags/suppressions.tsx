import { Group, NativeSelect, Paper, Stack, Text, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, urlOf, type Shape } from '../api/client';
import { useMe, usePaged } from '../api/hooks';
import { Ask, IN_A_ROW, Reason } from '../parts/forms';
import { Tag, View } from '../parts/layout';
import { To } from '../parts/links';
import { PagedRows } from '../parts/table';
import { clock, counted, patternName, who } from '../words';
import { usePatterns, type Flag } from './labels';

const STATES = { in_force: 'In force', ended: 'Ended', lifted: 'Lifted' };

/** From a flag, its pattern and group are given. */
export function Suppress({ flag, offered = true }: { flag?: Flag; offered?: boolean }): ReactNode {
  const isSupervisor = useMe().is('supervisor');
  return (
    <Ask
      label="Suppress"
      title={flag ? `Suppress ${patternName(flag.pattern).toLowerCase()} by ${flag.group}` : 'Suppress a pattern'}
      about="Such flags of any month are still raised and counted. Until the last day they stay out of the queue, unless somebody takes one up."
      submit="Suppress"
      offered={offered && isSupervisor}
      onSubmit={({ text }) => {
        const [pattern, group] = [flag?.pattern ?? text('pattern') ?? '', flag?.group ?? text('group') ?? ''];
        return api.POST('/v1/suppressions', {
          body: { pattern, group, class: text('class'), until: text('until') ?? '', reason: text('reason') ?? '' },
        });
      }}
    >
      {!flag && <WhosePattern />}
      <Group grow align="flex-start">
        <TextInput name="until" label="Last day" description="Within a year" type="date" required />
        <TextInput name="class" label="Class" description="Blank for all" />
      </Group>
      <Reason label="Why it is harmless" />
    </Ask>
  );
}

function WhosePattern(): ReactNode {
  return (
    <Group grow align="flex-start">
      <NativeSelect
        name="pattern"
        label="Pattern"
        data={Object.entries(usePatterns()).map(([value, label]) => ({ value, label }))}
      />
      <TextInput name="group" label="Group or firm" required />
    </Group>
  );
}

export function SuppressionsView(): ReactNode {
  const paged = usePaged(['suppressions'], (cursor) =>
    api.GET('/v1/suppressions', { params: { query: { cursor, limit: 25 } } }),
  );
  const isSupervisor = useMe().is('supervisor');
  const said = (
    { reason, by, at }: Pick<Shape<'ListedSuppression'>, 'reason' | 'by' | 'at'>,
    before: string = '',
  ): ReactNode => (
    <>
      {before}
      {reason}
      <Text size="xs" c="dimmed">
        {who(by)}, {clock(at)}
      </Text>
    </>
  );
  return (
    <View
      title="Suppressions"
      about="Patterns that a supervisor knows to be harmless. When one ends, what it hid returns to the queue."
      actions={<Suppress />}
    >
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <PagedRows
            paged={paged}
            keyOf={({ id }) => id}
            empty="Nothing has been suppressed."
            columns={[
              [
                'Pattern',
                (one) => `${patternName(one.pattern)} by ${one.group}${one.class === null ? '' : `, in ${one.class}`}`,
              ],
              [
                'Last day',
                ({ until, state }) => (
                  <>
                    <div>{until}</div>
                    <Tag tone={state === 'in_force' ? 'warning' : 'plain'}>{STATES[state]}</Tag>
                  </>
                ),
                'tight',
              ],
              [
                'It hides',
                ({ flags, instances, pattern, group }) =>
                  flags === 0 ? (
                    'Nothing'
                  ) : (
                    <To
                      to={urlOf('/flags', { suppressed: 'true', pattern, group })}
                    >{`${counted(flags, 'flag')}, ${counted(instances, 'instance')}`}</To>
                  ),
              ],
              [
                'Reason',
                (one) => (
                  <>
                    {said(one)}
                    {one.lifted && said(one.lifted, 'Lifted: ')}
                  </>
                ),
              ],
              isSupervisor && [
                '_Lift',
                ({ id, state, pattern, group }) => (
                  <Ask
                    label="Lift"
                    title={`Lift the suppression of ${patternName(pattern).toLowerCase()} by ${group}`}
                    about="What it hides returns to the queue."
                    submit="Lift it"
                    button={IN_A_ROW}
                    offered={state === 'in_force'}
                    onSubmit={({ text }) =>
                      api.POST('/v1/suppressions/{id}/lifting', {
                        params: { path: { id } },
                        body: { reason: text('reason') ?? '' },
                      })
                    }
                  >
                    <Reason />
                  </Ask>
                ),
                'number',
              ],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
