import { Button, Checkbox, Group, Kbd, Paper, Stack, Text } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { useRef, type ReactNode } from 'react';
import { api, hooks, type QueryOf } from '../api/client';
import { useMonths, usePaged, useUrlState } from '../api/hooks';
import { CaseLink } from '../cases/labels';
import { OwnerFilter } from '../cases/list';
import { AddToCase } from '../cases/opening';
import { ChoiceFilter, TextFilter } from '../parts/forms';
import { Notes, View } from '../parts/layout';
import { GroupLink } from '../parts/links';
import { PagedRows } from '../parts/table';
import { count, counted, inWords, monthName, patternName, STATUSES } from '../words';
import { FLAG_AMOUNTS } from './harm';
import { EarlierTag, FlagLink, PriorityTag, StatusTag, usePatterns, type Flag } from './labels';
import { Assign } from './review';
import { describeTicks, useTicks } from './ticks';

export function QueueView(): ReactNode {
  const [{ month, pattern, status, owner, search, group, suppressed, class: root }] = useUrlState();
  const query = { month, pattern, status, owner, search, group, suppressed, class: root } as QueryOf<'/v1/flags'>;
  const paged = usePaged(['flags', query], (cursor) =>
    api.GET('/v1/flags', { params: { query: { ...query, cursor, limit: 25 } } }),
  );
  const notices = hooks.useQuery('get', '/v1/notices', { params: { query: { month } } }).data ?? [];
  const [ticked, setTicked] = useTicks();
  // One that is on this page counts as it is shown here.
  const chosen = ticked.map((flag) => paged.query.data?.items.find(({ id }) => id === flag.id) ?? flag);
  const isTicked = (flag: Flag): boolean => ticked.some(({ id }) => id === flag.id);
  const toggle = (flag: Flag): void =>
    setTicked(isTicked(flag) ? ticked.filter(({ id }) => id !== flag.id) : [...ticked, flag]);
  const readAgain = async (): Promise<void> => {
    const answers = await Promise.all(ticked.map(({ id }) => api.GET('/v1/flags/{id}', { params: { path: { id } } })));
    setTicked(answers.flatMap(({ data }) => data ?? []));
  };
  const box = useQueueKeys();

  return (
    <View
      title="Flags"
      about="Most urgent first. A flag asks for review under Rule 4.1; it is not a finding."
      actions={
        <>
          {chosen.length > 0 && (
            <Button variant="subtle" onClick={() => setTicked([])}>
              Untick all
            </Button>
          )}
          <AddToCase
            items={chosen.map(({ id }) => ({ kind: 'flag', ref: id }))}
            about={describeTicks(chosen)}
            onDone={() => setTicked([])}
          />
          <Assign
            flags={chosen}
            label={chosen.length > 0 ? `Assign ${counted(chosen.length, 'flag')}` : 'Assign'}
            onDone={() => setTicked([])}
            onStale={readAgain}
          />
        </>
      }
    >
      <Notes tone="info" notes={notices.map(inWords)} />
      <Paper className="section" p="sm" ref={box}>
        <Stack gap="xs">
          <Group gap="xs" align="flex-end">
            <TextFilter
              name="search"
              label="Words"
              type="search"
              placeholder="Pattern, group or firm"
              flex={1}
              miw={150}
            />
            {group !== undefined && <TextFilter name="group" label="Group" w={110} />}
            <ChoiceFilter
              name="month"
              label="Month"
              choices={Object.fromEntries(useMonths().map((one) => [one, monthName(one)]))}
            />
            <ChoiceFilter name="pattern" label="Pattern" choices={usePatterns()} />
            <ChoiceFilter name="status" label="Status" choices={STATUSES} />
            <OwnerFilter />
            <TextFilter name="class" label="Class" w={70} />
            <ChoiceFilter name="suppressed" label="Suppressed" choices={{ '': 'Left out', true: 'Only those' }} />
          </Group>
          <PagedRows
            paged={paged}
            empty="No flag matches."
            columns={[
              [
                '_Chosen',
                (flag) => (
                  <Checkbox
                    mt={2}
                    aria-label={`Choose ${patternName(flag.pattern)} by ${flag.group}`}
                    checked={isTicked(flag)}
                    onChange={() => toggle(flag)}
                  />
                ),
              ],
              ['Priority', (flag) => <PriorityTag flag={flag} />, 'tight'],
              [
                'Pattern',
                (flag) => (
                  <>
                    <Text fw={600} inherit miw={200}>
                      <FlagLink flag={flag} /> <EarlierTag flag={flag} />
                    </Text>
                    <Text size="xs" c="dimmed" lineClamp={2}>
                      {flag.evidence.sentence}
                    </Text>
                  </>
                ),
              ],
              ['Group', (flag) => <GroupLink group={flag.group} month={flag.month} />, 'tight'],
              ['Month', (flag) => flag.month, 'tight'],
              [
                'Status',
                (flag) => (
                  <>
                    <StatusTag flag={flag} />
                    {flag.case !== null && (
                      <Text size="xs">
                        <CaseLink name={flag.case} />
                      </Text>
                    )}
                  </>
                ),
                'tight',
              ],
              ['Owner', (flag) => flag.owner, 'tight'],
              ['Instances', ({ evidence }) => count(evidence.instanceCount), 'number'],
              ...FLAG_AMOUNTS,
            ]}
          />
        </Stack>
      </Paper>
      <Text size="xs" c="dimmed">
        <Kbd>j</Kbd> next &nbsp; <Kbd>k</Kbd> previous &nbsp; <Kbd>Enter</Kbd> open &nbsp; <Kbd>x</Kbd> choose &nbsp;{' '}
        <Kbd>/</Kbd> filter by words
      </Text>
    </View>
  );
}

/** The keys move the real focus, so Enter and screen readers need nothing of their own. */
function useQueueKeys(): React.RefObject<HTMLDivElement | null> {
  const box = useRef<HTMLDivElement>(null);
  const move = (by: number): void => {
    const rows = [...(box.current?.querySelectorAll('tbody tr') ?? [])];
    rows[Math.max(rows.findIndex((row) => row.contains(document.activeElement)) + by, 0)]?.querySelector('a')?.focus();
  };
  const keys: Partial<Record<string, () => void>> = {
    j: () => move(1),
    k: () => move(-1),
    x: () => document.activeElement?.closest('tr')?.querySelector('input')?.click(),
    '/': () => box.current?.querySelector('input')?.focus(),
  };
  useWindowEvent('keydown', (event) => {
    const isTyping = document.activeElement?.closest('input:not([type=checkbox]), textarea, select, [role=dialog]');
    const act = isTyping || event.ctrlKey || event.metaKey || event.altKey ? undefined : keys[event.key];
    if (act) event.preventDefault();
    act?.();
  });
  return box;
}
