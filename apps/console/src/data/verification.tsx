import { Checkbox, TextInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Shape } from '../api/client';
import { usePaged } from '../api/hooks';
import { Ask } from '../parts/forms';
import { Facts, Note, Quiet, Section } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Pager } from '../parts/table';
import { clock, counted, who } from '../words';
import { JobProgress, useJob } from './jobs';
import { Verdict } from './verdict';

export function Verification(): ReactNode {
  const paged = usePaged(
    ['verifications'],
    (cursor) => api.GET('/v1/jobs', { params: { query: { kind: 'verify', cursor, limit: 1 } } }),
    'verifications',
  );
  return (
    <Section
      title="Verification"
      about="Checks every stored row against the ledger. Every run is kept, newest first."
      actions={
        <Ask
          label="Verify now"
          title="Verify the record"
          submit="Verify"
          onSubmit={({ text }) =>
            api.POST('/v1/verifications', {
              body: { head: text('head'), since: text('since'), replay: text('replay') !== undefined },
            })
          }
        >
          <TextInput
            name="head"
            label="A head kept elsewhere"
            description="Only that can show that the whole ledger was rewritten"
            data-autofocus
          />
          <TextInput
            name="since"
            label="Only what followed this head"
            description="It is quicker, and leaves all that came before unchecked"
          />
          <Checkbox name="replay" label="Also run the messages again, which takes about as long as importing them" />
        </Ask>
      }
    >
      <Loaded query={paged.query} lines={2}>
        {({ items: [job] }) =>
          job ? <Result key={job.id} job={job} /> : <Quiet>It has not been run from here.</Quiet>
        }
      </Loaded>
      <Pager paged={paged} />
    </Section>
  );
}

function Result({ job: first }: { job: Shape<'Job'> }): ReactNode {
  const job = useJob(first);
  const result = job.result?.verify;
  if (job.state === 'running') return <JobProgress job={job} />;
  if (!result) return <Note tone="bad">{job.failure?.detail ?? 'It was interrupted.'}</Note>;
  const { head, replayed, otherEngine, outdatedViews = [], archived = [] } = result;
  return (
    <>
      <Verdict result={result} concern={job.concern} />
      <Facts
        facts={{
          Run: `${clock(job.startedAt)}, by ${who(job.by)}`,
          'Run again':
            replayed !== null &&
            `${counted(replayed, 'revision')}${otherEngine.length > 0 ? `; ${otherEngine.length} stored by another engine differ, which is not damage` : ''}`,
          'Not hashed': archived.length > 0 && `${archived.map(({ month }) => month).join(', ')}, being archived`,
          Views:
            outdatedViews.length > 0 &&
            `${counted(outdatedViews.length, 'view')} would now be drawn differently, which is not damage`,
          "Ledger's head": head,
        }}
      />
    </>
  );
}
