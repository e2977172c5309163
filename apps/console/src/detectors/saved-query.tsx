import { Code } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Section } from '../parts/layout';
import { To } from '../parts/links';

/** For a flag that a saved detector raised. */
export function SavedQuery({ flag: { pattern, evidence } }: { flag: Shape<'Flag'> }): ReactNode {
  const { query, version } = evidence.detector;
  return (
    query !== undefined && (
      <Section
        title="The query that raised it"
        actions={<To to={`/detectors/${pattern}?version=${version}`}>{`Version ${version} of ${pattern}`}</To>}
      >
        <Code block style={{ whiteSpace: 'pre-wrap', overflowWrap: 'anywhere' }}>
          {query}
        </Code>
      </Section>
    )
  );
}
