import { Anchor } from '@mantine/core';
import type { ReactNode } from 'react';
import { Link } from 'react-router';
import { urlOf } from '../api/client';

export function To({ to, children }: { to: string; children: ReactNode }): ReactNode {
  return (
    <Anchor component={Link} to={to}>
      {children}
    </Anchor>
  );
}

/** `name` is `CLASS/DAY/ID`, and the id may hold anything. */
export function AuctionLink({ name, children }: { name: string; children?: ReactNode }): ReactNode {
  const [root = '', day = '', ...rest] = name.split('/');
  const id = rest.join('/');
  return <To to={urlOf('/auction', { class: root, day, id })}>{children ?? id}</To>;
}

export function GroupLink({ group, month }: { group: string; month: string }): ReactNode {
  return <To to={urlOf('/group', { name: group, month })}>{group}</To>;
}

/** `name` is `IMPORT:LINE`. */
export function MessageLink({ name }: { name: string }): ReactNode {
  const [id = '', line] = name.split(':');
  return <To to={urlOf(`/data/imports/${id}`, { line })}>{name}</To>;
}
