import { Group, NativeSelect, Textarea, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { useNavigate } from 'react-router';
import { api, hooks, type Shape } from '../api/client';
import { useMe } from '../api/hooks';
import { Ask, type Fields } from '../parts/forms';
import { CaseLink, CaseTag, ORIGINS, OwnerField } from './labels';

export type Item = Pick<Shape<'CaseItem'>, 'kind' | 'ref'>;

function NewCaseFields({ title }: { title?: string }): ReactNode {
  return (
    <>
      <TextInput name="title" label="Title" defaultValue={title} maxLength={200} required data-autofocus />
      <Group grow align="flex-start">
        <OwnerField chosen={useMe().name} />
        <TextInput name="due" label="Due" type="date" />
      </Group>
      <Textarea name="note" label="Note" rows={3} maxLength={4000} />
    </>
  );
}

async function openCase({ text }: Fields, items: readonly Item[]): Promise<string> {
  const terms = {
    title: text('title') ?? '',
    owner: text('owner') ?? null,
    due: text('due'),
    group: text('group'),
    note: text('note'),
  };
  const origin = text('origin') as Shape<'CaseOrigin'> | undefined;
  return (await api.POST('/v1/cases', { body: { ...terms, origin, items: [...items] } })).data?.name ?? '';
}

export function OpenFromTip(): ReactNode {
  const navigate = useNavigate();
  return (
    <Ask
      label="Open a case"
      title="Open a case"
      about="This is for a tip or a complaint. To begin from a flag, a finding or an auction, use its own page."
      submit="Open the case"
      button={{ variant: 'filled' }}
      onSubmit={async (fields) => navigate(`/cases/${await openCase(fields, [])}`)}
    >
      <NewCaseFields />
      <Group grow align="flex-start">
        <NativeSelect
          name="origin"
          label="It comes from"
          data={(['tip', 'complaint'] as const).map((value) => ({ value, label: ORIGINS[value] }))}
        />
        <TextInput name="group" label="About the firm or group" />
      </Group>
    </Ask>
  );
}

interface AddingProps {
  readonly items: readonly Item[];
  /** Offered for a new case. */
  readonly title?: string;
  readonly offered?: boolean;
  readonly about?: string;
  readonly onDone?: () => void;
}

/** A new case, or one that is open. Either way it leads there. */
export function AddToCase({ items, title, offered, about, onDone }: AddingProps): ReactNode {
  const navigate = useNavigate();
  async function send(fields: Fields): Promise<void> {
    const id = fields.text('case');
    const body = { action: 'add' as const, items: [...items], note: fields.text('note') };
    if (id !== undefined) await api.POST('/v1/cases/{id}/changes', { params: { path: { id } }, body });
    const name = id ?? (await openCase(fields, items));
    onDone?.();
    await navigate(`/cases/${name}`);
  }
  return (
    <Ask
      label="Add to a case"
      title="Add to a case"
      submit="Add"
      offered={offered}
      button={{ disabled: items.length === 0 }}
      about={about}
      onSubmit={send}
    >
      <WhichCase title={title} />
    </Ask>
  );
}

function WhichCase({ title }: { title?: string }): ReactNode {
  const open = hooks.useQuery('get', '/v1/cases', { params: { query: { status: 'open', limit: 1000 } } }).data ?? [];
  const [chosen, choose] = useState('');
  const data = new Map([['', 'A new case'], ...open.map((one) => [one.name, `${one.name}: ${one.title}`] as const)]);
  // One that has closed since it was chosen stays chosen, so that the refusal is about the right case.
  if (!data.has(chosen)) data.set(chosen, chosen);
  return (
    <>
      <NativeSelect
        name="case"
        label="Case"
        value={chosen}
        onChange={({ currentTarget }) => choose(currentTarget.value)}
        data={[...data].map(([value, label]) => ({ value, label }))}
      />
      {chosen === '' ? (
        <NewCaseFields title={title} />
      ) : (
        <Textarea name="note" label="Note" rows={3} maxLength={4000} />
      )}
    </>
  );
}

/** For the heading of an auction or a finding: the cases that hold it, and the way into another. */
export function CasesOf({ item, title }: { item: Item; title: string }): ReactNode {
  const cases = hooks.useQuery('get', '/v1/cases', { params: { query: { holds: item.ref } } }).data ?? [];
  return (
    <>
      {cases.map((one) => (
        <Group key={one.name} gap={4} fz="sm">
          <CaseLink name={one.name} />
          <CaseTag of={one} />
        </Group>
      ))}
      <AddToCase items={[item]} title={title} />
    </>
  );
}
