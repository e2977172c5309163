import { Button, Checkbox, Code, CopyButton, Group, Input } from '@mantine/core';
import { useState, type ReactNode } from 'react';
import type { Shape } from '../api/client';
import type { Fields } from '../parts/forms';
import { Note } from '../parts/layout';

const ROLES: Record<Shape<'Role'>, string> = {
  analyst: 'Reads the record, reports and flags, and reviews flags',
  supervisor: 'Also imports, signs, refers and sets thresholds',
  admin: 'Manages users and tokens, and reads the audit log',
  feed: "The exchange's own systems: any live message, and imports",
  member: 'Trades for one firm; takes no other role',
  monitor: 'Reads the metrics',
};

/** A box that the person has not touched follows `chosen`, so that saving never undoes a colleague's change to it. */
export function RoleChoice({
  among,
  chosen = [],
}: {
  among: readonly Shape<'Role'>[];
  chosen?: readonly string[];
}): ReactNode {
  const [touched, setTouched] = useState<Partial<Record<Shape<'Role'>, boolean>>>({});
  return (
    <>
      <Input.Label size="xs" labelElement="div">
        Roles
      </Input.Label>
      {among.map((role) => (
        <Checkbox
          key={role}
          name="role"
          value={role}
          label={role}
          description={ROLES[role]}
          checked={touched[role] ?? chosen.includes(role)}
          onChange={({ currentTarget }) => setTouched({ ...touched, [role]: currentTarget.checked })}
        />
      ))}
    </>
  );
}

export function chosenRoles<Role extends string>({ all }: Fields, among: readonly Role[]): Role[] {
  const roles = among.filter((role) => all('role').includes(role));
  if (roles.length === 0) throw new Error('Choose at least one role.');
  return roles;
}

export interface Secret {
  /** The user's name, or the token's id. */
  readonly of: string | number;
  readonly about: string;
  readonly text: string;
}

export function ShownOnce({ secret }: { secret: Secret | null }): ReactNode {
  return (
    secret && (
      <Note tone="good">
        {secret.about} It cannot be shown again.
        <Group gap="xs" mt={4}>
          <Code>{secret.text}</Code>
          <CopyButton value={secret.text}>
            {({ copy, copied }) => (
              <Button size="compact-xs" variant="default" onClick={copy}>
                {copied ? 'Copied' : 'Copy'}
              </Button>
            )}
          </CopyButton>
        </Group>
      </Note>
    )
  );
}
