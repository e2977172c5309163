import { Checkbox, Group, Kbd, Paper, Stack, Text } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { useRef, useState, type ReactNode } from 'react';
import { api, hooks, type QueryOf } from '../api/client';
import { useMonths, usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter, TextFilter } from '../parts/forms';
import { Notes, View } from '../parts/layout';
import { GroupLink } from '../parts/links';
import { PagedRows } from '../parts/table';
import { count, counted, monthName, patternName, PATTERNS, STATUSES } from '../words';
import { FLAG_AMOUNTS } from './harm';
import { FlagLink, PriorityTag, StatusTag } from './labels';
import { Assign, useReviewers } from './review';

export function QueueView(): ReactNode {
  const [{ month, pattern, status, owner, search, class: root }] = useUrlState();
  const query = { month, pattern, status, owner, search, class: root } as QueryOf<'/v1/flags'>;
  const paged = usePaged(['flags', query], (cursor) =>
    api.GET('/v1/flags', { params: { query: { ...query, cursor, limit: 25 } } }),
  );
  const notices = hooks.useQuery('get', '/v1/notices', { params: { query: { month } } }).data ?? [];
  const [ticked, setTicked] = useState<readonly string[]>([]);
  const chosen = paged.query.data?.items.filter(({ id }) => ticked.includes(id)) ?? [];
  const toggle = (id: string): void =>
    setTicked(ticked.includes(id) ? ticked.filter((other) => other !== id) : [...ticked, id]);
  const box = useQueueKeys();

  return (
    <View
      title="Flags"
      about="Most urgent first. A flag asks for review under Rule 4.1; it is not a finding."
      actions={
        <Assign
          flags={chosen}
          label={chosen.length > 0 ? `Assign ${counted(chosen.length, 'flag')}` : 'Assign'}
          onDone={() => setTicked([])}
        />
      }
    >
      <Notes tone="info" notes={notices} />
      <Paper className="section" p="sm" ref={box}>
        <Stack gap="xs">
          <Group gap="xs" align="flex-end">
            <TextFilter name="search" label="Search" type="search" placeholder="Group, firm or words" flex={1} />
            <ChoiceFilter
              name="month"
              label="Month"
              choices={Object.fromEntries(useMonths().map((one) => [one, monthName(one)]))}
            />
            <ChoiceFilter name="pattern" label="Pattern" choices={usePatterns()} />
            <ChoiceFilter name="status" label="Status" choices={STATUSES} />
            <ChoiceFilter
              name="owner"
              label="Owner"
              choices={{ none: 'Nobody', ...Object.fromEntries(useReviewers().map((name) => [name, name])) }}
            />
            <TextFilter name="class" label="Class" w={80} />
          </Group>
          <PagedRows
            paged={paged}
            empty="No flag matches."
            columns={[
              [
                '_Chosen',
                ({ id, group, pattern: its }) => (
                  <Checkbox
                    mt={2}
                    aria-label={`Choose ${patternName(its)} by ${group}`}
                    checked={ticked.includes(id)}
                    onChange={() => toggle(id)}
                  />
                ),
              ],
              ['Priority', (flag) => <PriorityTag flag={flag} />, 'tight'],
              [
                'Pattern',
                (flag) => (
                  <>
                    <Text fw={600} inherit>
                      <FlagLink flag={flag} />
                    </Text>
                    <Text size="xs" c="dimmed" lineClamp={2}>
                      {flag.evidence.sentence}
                    </Text>
                  </>
                ),
              ],
              ['Group', (flag) => <GroupLink group={flag.group} month={flag.month} />, 'tight'],
              ['Month', (flag) => flag.month, 'tight'],
              ['Instances', ({ evidence }) => count(evidence.instanceCount), 'number'],
              ...FLAG_AMOUNTS,
              ['Status', (flag) => <StatusTag flag={flag} />, 'tight'],
              ['Owner', (flag) => flag.owner, 'tight'],
            ]}
          />
        </Stack>
      </Paper>
      <Text size="xs" c="dimmed">
        <Kbd>j</Kbd> next &nbsp; <Kbd>k</Kbd> previous &nbsp; <Kbd>Enter</Kbd> open &nbsp; <Kbd>x</Kbd> choose &nbsp;{' '}
        <Kbd>/</Kbd> search
      </Text>
    </View>
  );
}

/** A detector that was never adopted has no flags. */
function usePatterns(): Record<string, string> {
  const saved = hooks.useQuery('get', '/v1/detectors', { params: { query: { limit: 1000 } } }).data ?? [];
  const names = saved.filter(({ state }) => state !== 'draft').map(({ name }) => [name, name] as const);
  return { ...PATTERNS, ...Object.fromEntries(names) };
}

/** The keys move the real focus, so Enter and screen readers need nothing of their own. */
function useQueueKeys(): React.RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  const move = (by: number): void => {
    const rows = [...(box.current?.querySelectorAll('tbody tr') ?? [])];
    rows[Math.max(rows.findIndex((row) => row.contains(document.activeElement)) + by, 0)]?.querySelector('a')?.focus();
  };
  useHotkeys([
    ['j', (): void => move(1)],
    ['k', (): void => move(-1)],
    ['x', (): void => document.activeElement?.closest('tr')?.querySelector('input')?.click()],
    ['/', (): void => box.current?.querySelector('input')?.focus()],
  ]);
  return box;
}
