import { Group } from '@mantine/core';
import { Fragment, type ReactNode } from 'react';
import type { Shape } from '../api/client';
import { TextFilter } from '../parts/forms';
import { View } from '../parts/layout';
import { FirmLink, OrderLink } from '../parts/links';
import { capital } from '../words';

export const sourceName = (source: Shape<'Sources'>): string => (source === 'mixed' ? 'Both' : capital(source));

/** For a page whose address does not say what it is of. */
export function Unnamed({ what }: { what: string }): ReactNode {
  return <View title={`No ${what} is named`} about="Find one with the search box." />;
}

export function Listed({
  names,
  link: Link,
}: {
  names: readonly string[];
  link: (props: { name: string }) => ReactNode;
}): ReactNode {
  return names.map((name, at) => (
    <Fragment key={name}>
      {at > 0 && ', '}
      <Link name={name} />
    </Fragment>
  ));
}

export function DayFilters({ children }: { children?: ReactNode }): ReactNode {
  return (
    <Group gap="xs" align="flex-end">
      <TextFilter name="from" label="First day" type="date" />
      <TextFilter name="to" label="Last day" type="date" />
      {children}
    </Group>
  );
}

/** One side of a trade. */
export function Party({ trade, side }: { trade: Shape<'ListedTrade'>; side: 'buy' | 'sell' }): ReactNode {
  const [firm, kind, order] = [trade[`${side}Firm`], trade[`${side}Kind`], trade[`${side}Order`]];
  if (firm === null && order === null) return kind === 'floor' ? 'The floor' : 'Not named';
  return (
    <>
      {firm !== null && <FirmLink name={firm} />}
      {firm !== null && kind !== 'unnamed' && ', '}
      {{ quote: 'quote', floor: 'on the floor', contra: 'contra to ', order: '', unnamed: '' }[kind]}
      {order !== null && <OrderLink name={order} />}
    </>
  );
}
