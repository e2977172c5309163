import { TextInput, type TextInputProps } from '@mantine/core';
import type { ReactNode } from 'react';
import { monthName } from '../words';

/** Asks for the first month of a change. */
export function FromMonth(input: TextInputProps): ReactNode {
  return (
    <TextInput
      name="from"
      label="From the month"
      placeholder="YYYY-MM, or all"
      pattern="\s*(\d{4}-(0[1-9]|1[0-2])|[Aa][Ll][Ll])?\s*"
      title="A month such as 2006-04, or all"
      {...input}
    />
  );
}

/** What was typed there, as the API takes it: `null` is every month. */
export function firstMonth(typed: string = ''): string | null {
  return /^\s*(all)?\s*$/i.test(typed) ? null : typed.trim();
}

export function fromWhen(from: string | null): string {
  return from === null ? 'for every month' : `from ${monthName(from)}`;
}
