import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { SOURCES } from '../words';
import { Tag } from './layout';

/** What a page's figures rest on. Whatever names no source is a simulation. */
export function SourceTag({ source = 'simulation' }: { source: Shape<'Sources'> | undefined }): ReactNode {
  return <Tag tone={source === 'record' ? 'info' : 'warning'}>{SOURCES[source]}</Tag>;
}
