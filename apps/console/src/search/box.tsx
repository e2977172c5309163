import { TextInput } from '@mantine/core';
import { IconSearch } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { useLocation, useNavigate } from 'react-router';
import { urlOf } from '../api/client';

/** On the page of hits it shows what was searched for, and elsewhere it is empty. */
export function SearchBox(): ReactNode {
  const navigate = useNavigate();
  const { pathname, search } = useLocation();
  const asked = pathname === '/search' ? (new URLSearchParams(search).get('q') ?? '') : '';
  return (
    <form
      role="search"
      onSubmit={(event) => {
        event.preventDefault();
        const q = (new FormData(event.currentTarget).get('q') as string).trim();
        if (q !== '') void navigate(urlOf('/search', { q }));
      }}
    >
      <TextInput
        key={asked}
        name="q"
        aria-label="Search the record"
        placeholder="Id, name, symbol"
        defaultValue={asked}
        maxLength={256}
        autoComplete="off"
        spellCheck={false}
        leftSection={<IconSearch size={14} />}
        mb="xs"
      />
    </form>
  );
}
