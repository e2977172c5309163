import { Paper, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { api } from '../api/client';
import { usePaged } from '../api/hooks';
import { Ask, IN_A_ROW, type Fields } from '../parts/forms';
import { Tag, View } from '../parts/layout';
import { PagedRows } from '../parts/table';
import { capital, clock } from '../words';
import { chosenRoles, RoleChoice, ShownOnce, type Secret } from './grants';
import { DayAndTime, TwoLines } from './two-lines';

const ROLES = ['analyst', 'supervisor', 'admin', 'feed', 'member', 'monitor'] as const;

export function TokensView(): ReactNode {
  const paged = usePaged(['tokens'], (cursor) => api.GET('/v1/tokens', { params: { query: { cursor, limit: 25 } } }));
  const [secret, setSecret] = useState<Secret | null>(null);
  if (paged.query.data?.items.some(({ id, state }) => state !== 'good' && id === secret?.of)) setSecret(null);
  async function create(fields: Fields): Promise<void> {
    const { text } = fields;
    const body = {
      roles: chosenRoles(fields, ROLES),
      name: text('name'),
      firm: text('firm'),
      days: Number(text('days')),
    };
    const { data } = await api.POST('/v1/tokens', { body });
    setSecret({ of: data?.id ?? '', about: `This is the token ${data?.name ?? ''}.`, text: data?.token ?? '' });
  }
  return (
    <View
      title="Tokens"
      about="For programs. Only their hashes are stored."
      actions={
        <Ask
          label="Create a token"
          title="Create a token"
          submit="Create"
          button={{ variant: 'filled' }}
          onSubmit={create}
        >
          <TextInput
            name="name"
            label="Name"
            description="What it does is recorded under this"
            required
            data-autofocus
          />
          <RoleChoice among={ROLES} />
          <TextInput name="firm" label="Firm, for a member" />
          <TextInput
            name="days"
            label="Days that it lasts"
            type="number"
            min={1}
            max={3650}
            defaultValue={90}
            required
          />
        </Ask>
      }
    >
      <ShownOnce secret={secret} />
      <Paper className="section" p="sm">
        <PagedRows
          paged={paged}
          keyOf={({ id }) => id}
          empty="No token has been created."
          columns={[
            ['Token', ({ id }) => id, 'tight'],
            [
              'Name and roles',
              ({ name, roles, firm }) => (
                <TwoLines under={`${roles.join(', ')}${firm === null ? '' : `, for ${firm}`}`}>{name}</TwoLines>
              ),
            ],
            [
              'State',
              ({ state }) => (
                <Tag tone={state === 'good' ? 'good' : 'plain'}>{state === 'good' ? 'Active' : capital(state)}</Tag>
              ),
            ],
            [
              'Created',
              ({ createdAt, createdBy }) => <TwoLines under={`by ${createdBy}`}>{clock(createdAt)}</TwoLines>,
            ],
            ['Until', ({ expiresAt }) => <DayAndTime at={expiresAt} />, 'tight'],
            [
              '_Actions',
              ({ id, name, state }) => (
                <Ask
                  label="Revoke"
                  title={`Revoke token ${id}, ${name}`}
                  offered={state === 'good'}
                  about="It stops working at once."
                  submit="Revoke"
                  button={IN_A_ROW}
                  onSubmit={() => api.DELETE('/v1/tokens/{id}', { params: { path: { id } } })}
                />
              ),
              'number',
            ],
          ]}
        />
      </Paper>
    </View>
  );
}
