import { Group, Paper, TextInput } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import { api, type Shape } from '../api/client';
import { usePaged } from '../api/hooks';
import { Ask, IN_A_ROW } from '../parts/forms';
import { Tag, View } from '../parts/layout';
import { PagedRows } from '../parts/table';
import { counted } from '../words';
import { Disabling } from './disabling';
import { chosenRoles, RoleChoice, ShownOnce, type Secret } from './grants';
import { DayAndTime, TwoLines } from './two-lines';

const USER_ROLES = ['analyst', 'supervisor', 'admin'] as const;

const waysOf = ({ hasPassword, usesProvider }: Shape<'UserInfo'>): string =>
  [hasPassword && 'a password', usesProvider && 'the provider'].filter(Boolean).join(' or ') || 'a link';

export function UsersView(): ReactNode {
  const paged = usePaged(['users'], (cursor) => api.GET('/v1/users', { params: { query: { cursor, limit: 25 } } }));
  const [secret, setSecret] = useState<Secret | null>(null);
  // Disabling a user ends their link.
  if (paged.query.data?.items.some(({ name, disabled }) => disabled && name === secret?.of)) setSecret(null);
  const showLink =
    (name: string) =>
    ({ data }: { data?: Shape<'SignInLink'> }): void =>
      setSecret({
        of: name,
        about: `Give this link to ${name}. It works once, within a day.`,
        text: `${location.origin}${data?.path ?? ''}`,
      });
  const actions = (user: Shape<'UserInfo'>): ReactNode => (
    <Group gap={6} justify="flex-end">
      <Ask
        label="Edit"
        title={`The roles of ${user.name}`}
        submit="Save"
        button={IN_A_ROW}
        seen={user.version}
        onSubmit={(fields, seen) =>
          api.PATCH('/v1/users/{name}', {
            params: { path: { name: user.name } },
            body: { roles: chosenRoles(fields, USER_ROLES), seen },
          })
        }
      >
        <RoleChoice among={USER_ROLES} chosen={user.roles} />
      </Ask>
      <Ask
        label="New link"
        title={`A new link for ${user.name}`}
        about="It signs them in and lets them set a password. Any earlier link of theirs stops working."
        submit="Make it"
        offered={!user.disabled}
        button={IN_A_ROW}
        onSubmit={() =>
          api.POST('/v1/users/{name}/links', { params: { path: { name: user.name } } }).then(showLink(user.name))
        }
      />
      <Disabling user={user} />
    </Group>
  );
  return (
    <View
      title="Users"
      about="People, who sign in. Programs use tokens."
      actions={
        <Ask
          label="Add a user"
          title="Add a user"
          submit="Add"
          button={{ variant: 'filled' }}
          onSubmit={(fields) => {
            const name = fields.text('name')?.trim().toLowerCase() ?? '';
            return api
              .POST('/v1/users', { body: { name, roles: chosenRoles(fields, USER_ROLES) } })
              .then(showLink(name));
          }}
        >
          <TextInput
            name="name"
            label="Name"
            description="For OpenID Connect, their email address"
            required
            data-autofocus
          />
          <RoleChoice among={USER_ROLES} chosen={['analyst']} />
        </Ask>
      }
    >
      <ShownOnce secret={secret} />
      <Paper className="section" p="sm">
        <PagedRows
          paged={paged}
          keyOf={({ name }) => name}
          columns={[
            [
              'Name',
              (user) => (
                <TwoLines under={user.disabled ? <Tag>Disabled</Tag> : `Signs in with ${waysOf(user)}`}>
                  {user.name}
                </TwoLines>
              ),
            ],
            ['Roles', ({ roles }) => roles.map((role) => <div key={role}>{role}</div>), 'tight'],
            [
              'Last signed in',
              ({ signedInAt }) => (signedInAt === null ? 'Never' : <DayAndTime at={signedInAt} />),
              'tight',
            ],
            [
              'Tokens',
              ({ tokens, disabled }) =>
                tokens.length > 0 && (
                  <Tag tone={disabled ? 'warning' : 'plain'}>{counted(tokens.length, 'working token')}</Tag>
                ),
              'tight',
            ],
            ['_Actions', actions],
          ]}
        />
      </Paper>
    </View>
  );
}
