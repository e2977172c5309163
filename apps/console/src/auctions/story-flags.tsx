import type { ReactNode } from 'react';
import { urlOf, type Shape } from '../api/client';
import { Note } from '../parts/layout';
import { To } from '../parts/links';
import { monthName, patternName, STATUSES } from '../words';

/** The flags that have an instance in an auction, each with what it says happened there. */
export function StoryFlags({ story }: { story: Shape<'Story'> }): ReactNode {
  return story.flags.map(({ id, pattern, group, status, supported, marked, instances }) => (
    <Note key={id} tone={marked ? 'warning' : 'plain'}>
      <strong>
        <To to={`/flags/${id}`}>{patternName(pattern)}</To>
      </strong>{' '}
      flag on {group}, {monthName(id.slice(0, 7))}. {STATUSES[status]}
      {supported ? '' : ', and no longer supported by the data'}.{' '}
      {(!marked || story.flags.filter((one) => one.marked).length > 1) && (
        <To to={urlOf('/auction', { class: story.class, day: story.day, id: story.auction, flag: id })}>
          Mark only its messages
        </To>
      )}
      {instances.map(({ firm, what }, at) => (
        <div key={at}>
          {firm}: {what}
        </div>
      ))}
    </Note>
  ));
}
