import { Group, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { useMe } from '../api/hooks';
import { useMayRefer } from '../flags/labels';
import { Ask, IN_A_ROW, Reason } from '../parts/forms';
import { Facts, Quiet, Section } from '../parts/layout';
import { counted } from '../words';
import { changeCase, type FullCase } from './change';
import { Due, OwnerField } from './labels';

type Change = Parameters<typeof changeCase>[1];

interface Decision {
  readonly label: string;
  readonly about: string;
  readonly offered: boolean;
  readonly change: Change;
}

export function Standing({ of: one }: { of: FullCase }): ReactNode {
  const { status, outcome, owner, due, group, title, version, days, decidedOn } = one;
  const [me, mayRefer] = [useMe(), useMayRefer(one.history)];
  const isSupervisor = me.is('supervisor');
  const mayClose = status === 'open' || (status === 'escalated' && isSupervisor);
  const decisions: readonly Decision[] = [
    {
      label: 'Escalate',
      about: 'A supervisor other than you then decides whether to refer it.',
      offered: status === 'open',
      change: { action: 'escalate' },
    },
    {
      label: 'Refer to enforcement',
      about: 'This is final, for the case and its flags.',
      offered: status === 'escalated' && mayRefer,
      change: { action: 'refer' },
    },
    {
      label: 'Close with a caution',
      about: 'Its flags are marked as cautioned. Gavel does not write to the member.',
      offered: mayClose && isSupervisor,
      change: { action: 'close', outcome: 'caution' },
    },
    {
      label: 'Close with no action',
      about: 'Its flags are dismissed, and reopen if new instances come.',
      offered: mayClose,
      change: { action: 'close', outcome: 'no_action' },
    },
    {
      label: 'Send back',
      about: 'It is open again, and its flags are in review.',
      offered: status === 'escalated',
      change: { action: 'reopen' },
    },
    {
      label: 'Reopen',
      about: 'The flags that it closed go back into review.',
      offered: outcome === 'no_action' || (outcome === 'caution' && isSupervisor),
      change: { action: 'reopen' },
    },
    {
      label: 'Record the result',
      about: 'What enforcement made of the referral. It closes the case, and can be recorded again after an appeal.',
      offered: outcome === 'referral' && isSupervisor,
      change: { action: 'result' },
    },
  ];
  const term = (
    shown: ReactNode,
    label: string,
    changeOf: (text: (name: string) => string | undefined) => object,
    fields: ReactNode,
  ): ReactNode => (
    <Group justify="space-between" gap="xs" wrap="nowrap" align="flex-start">
      <span>{shown}</span>
      <Ask
        label={label}
        title={label}
        submit="Save"
        button={{ ...IN_A_ROW, variant: 'subtle', flex: 'none' }}
        seen={version}
        onSubmit={({ text }, seen) => changeCase(one, { action: 'change', ...changeOf(text), seen })}
      >
        {fields}
      </Ask>
    </Group>
  );
  return (
    <Section title="Where it stands">
      <Facts
        facts={{
          Owner: term(
            owner ?? 'Nobody',
            'Assign',
            (text) => ({ owner: text('owner') ?? null }),
            <OwnerField chosen={me.name} />,
          ),
          Due: term(
            due === null ? 'No date' : <Due of={one} />,
            'Set the date',
            (text) => ({ due: text('due') ?? null }),
            <TextInput
              name="due"
              label="Due"
              description="Leave it blank for none"
              type="date"
              defaultValue={due ?? ''}
              data-autofocus
            />,
          ),
          About: term(
            one.groups.join(', ') || 'No group',
            'Name a group',
            (text) => ({ group: text('group') ?? null }),
            <TextInput
              name="group"
              label="Firm or group"
              description="Its flags' groups count besides"
              defaultValue={group ?? ''}
              data-autofocus
            />,
          ),
          Title: term(
            title,
            'Rename',
            (text) => ({ title: text('title') }),
            <TextInput name="title" label="Title" defaultValue={title} maxLength={200} required data-autofocus />,
          ),
          [decidedOn === null ? 'Open for' : 'Decided']:
            decidedOn === null ? counted(days, 'day') : `${decidedOn}, after ${counted(days, 'day')}`,
        }}
      />
      <Group gap={6}>
        {decisions.map(({ change, ...ask }) => (
          <Ask
            key={ask.label}
            {...ask}
            title={ask.label}
            submit={ask.label}
            button={{ variant: ['escalate', 'refer'].includes(change.action) ? 'filled' : 'default' }}
            seen={version}
            onSubmit={({ text }, seen) => changeCase(one, { ...change, note: text('reason'), seen })}
          >
            <Reason required={change.action !== 'refer'} label={change.action === 'result' ? 'Result' : 'Reason'} />
          </Ask>
        ))}
      </Group>
      {status === 'escalated' && !mayRefer && <Quiet>It awaits a supervisor who did not escalate it.</Quiet>}
      {status === 'referred' && <Quiet>It stays here until a supervisor records what enforcement made of it.</Quiet>}
    </Section>
  );
}
