import type { ReactNode } from 'react';
import { hooks, type Shape } from '../api/client';
import { Note, Section } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { JobProgress, useJob } from './jobs';

type Job = Shape<'Job'>;
/** Gives nothing for a job that has no result of its kind. */
type Show = (job: Job) => ReactNode;

/** A job's progress while it runs, and then its answer or why it has none. */
export function AskedJob({ id, children }: { id: number; children: Show }): ReactNode {
  return (
    <Loaded query={hooks.useQuery('get', '/v1/jobs/{id}', { params: { path: { id } } })}>
      {(job) => <Followed job={job} show={children} />}
    </Loaded>
  );
}

function Followed({ job: first, show }: { job: Job; show: Show }): ReactNode {
  const job = useJob(first);
  if (job.state !== 'running') return show(job) ?? <Note tone="bad">{job.failure?.detail ?? 'It has no result.'}</Note>;
  return (
    <Section title={job.title}>
      <JobProgress job={job} />
    </Section>
  );
}
