import { Button, Group, Textarea } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, hooks, statusOf } from '../api/client';
import { useChange, useMe } from '../api/hooks';
import { CaseLink, CaseTag, OwnerField } from '../cases/labels';
import { AddToCase } from '../cases/opening';
import { Ask, Form, Reason, type Fields } from '../parts/forms';
import { History } from '../parts/history';
import { Facts, Quiet, Section } from '../parts/layout';
import { Failure } from '../parts/loaded';
import { patternName } from '../words';
import { StatusTag, useMayRefer, type Flag } from './labels';
import { Suppress } from './suppressions';
import { describeTicks, type Tick } from './ticks';

type Move = 'dismiss' | 'escalate' | 'refer' | 'reopen';

const MOVES: Record<
  Move,
  { readonly label: string; readonly about: string; readonly from: readonly Flag['status'][] }
> = {
  escalate: {
    label: 'Escalate',
    about: 'A supervisor other than you then decides whether to refer it.',
    from: ['in_review'],
  },
  dismiss: { label: 'Dismiss', about: 'It reopens by itself if new instances come.', from: ['in_review'] },
  refer: {
    label: 'Refer to enforcement',
    about: 'This is final. The evidence workbook goes with the referral.',
    from: ['escalated'],
  },
  reopen: { label: 'Send back', about: 'It goes back into review.', from: ['dismissed', 'escalated'] },
};

interface AssignProps {
  readonly flags: readonly Tick[];
  readonly label: string;
  readonly onDone?: () => void;
  /** For flags that are not on the page, and so are not read again with it. */
  readonly onStale?: () => Promise<void>;
}

export function Assign({ flags, label, onDone, onStale }: AssignProps): ReactNode {
  async function send({ text }: Fields, seen: { id: string; seen: number }[] = []): Promise<void> {
    try {
      await api.POST('/v1/flags/assignments', { body: { flags: seen, owner: text('owner') ?? null } });
      onDone?.();
    } catch (error) {
      if (statusOf(error) === 409) await onStale?.();
      throw error;
    }
  }
  return (
    <Ask
      label={label}
      title={label}
      about={describeTicks(flags)}
      submit="Assign"
      button={{ disabled: flags.length === 0 }}
      seen={flags.map(({ id, version }) => ({ id, seen: version }))}
      onSubmit={send}
    >
      <OwnerField chosen={useMe().name} />
    </Ask>
  );
}

export function Review({ flag }: { flag: Flag }): ReactNode {
  const { id, status, version, owner, history, supported, group } = flag;
  // A decision goes with the version that is on the screen, so that nobody decides on what they have not seen.
  const act = (action: Move | 'start' | 'comment', note?: string, seen?: number): Promise<unknown> =>
    api.POST('/v1/flags/{id}/reviews', { params: { path: { id } }, body: { action, note, seen } });
  const start = useChange(() => act('start', undefined, version));
  const mayRefer = useMayRefer(history);
  const itsCase = hooks
    .useQuery('get', '/v1/past', { params: { query: { group } } })
    .data?.cases.find(({ name }) => name === flag.case);
  const isInCase = flag.case !== null && !itsCase?.outcome;
  const mayAccuse = supported && !isInCase;
  const isOffered = (move: Move): boolean =>
    MOVES[move].from.includes(status) &&
    (move !== 'refer' || mayRefer) &&
    (mayAccuse || !['escalate', 'refer'].includes(move));
  return (
    <Section title="Review">
      <Facts
        facts={{
          Status: <StatusTag flag={flag} />,
          Owner: owner ?? 'Nobody',
          Case: flag.case !== null && (
            <Group gap={6}>
              <div>
                <CaseLink name={flag.case} />
              </div>
              {itsCase && <CaseTag of={itsCase} />}
            </Group>
          ),
        }}
      />
      <Group gap={6}>
        {status === 'open' && (
          <Button loading={start.isPending} onClick={() => start.mutate()}>
            Start review
          </Button>
        )}
        {(Object.keys(MOVES) as Move[]).map((move) => (
          <Ask
            key={move}
            {...MOVES[move]}
            title={MOVES[move].label}
            submit={MOVES[move].label}
            button={{ variant: ['escalate', 'refer'].includes(move) ? 'filled' : 'default' }}
            offered={isOffered(move)}
            seen={version}
            onSubmit={({ text }, seen) => act(move, text('reason'), seen)}
          >
            <Reason required={move !== 'refer'} />
          </Ask>
        ))}
        <AddToCase
          items={[{ kind: 'flag', ref: id }]}
          title={`${patternName(flag.pattern)} by ${group}`}
          offered={!isInCase}
        />
        <Assign flags={[flag]} label="Assign" />
        <Suppress flag={flag} offered={!flag.suppressed && !isInCase && ['open', 'dismissed'].includes(status)} />
      </Group>
      <Failure error={start.error} />
      {isInCase && <Quiet>To escalate or refer it, use its case.</Quiet>}
      {status === 'escalated' && !isInCase && !mayRefer && (
        <Quiet>It awaits a supervisor who did not escalate it.</Quiet>
      )}
      <Form submit="Add comment" onSubmit={({ text }) => act('comment', text('note'))}>
        <Textarea name="note" aria-label="Comment" placeholder="Comment" rows={2} maxLength={4000} required />
      </Form>
      <History
        entries={history.map((entry) => ({
          ...entry,
          what: entry.action === 'assigned' ? `assigned to ${entry.owner ?? 'nobody'}` : entry.action,
        }))}
      />
    </Section>
  );
}
