import { SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { hooks, urlOf, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { ChoiceFilter } from '../parts/forms';
import { Note, Stat, View } from '../parts/layout';
import { FirmLink, To } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { SourceTag } from '../parts/source';
import { count, dollars } from '../words';
import { Orders, Trades } from './lists';
import { DayFilters, Listed, Unnamed } from './parts';

export function AccountView(): ReactNode {
  const [{ name }] = useUrlState();
  return name ? <Account key={name} name={name} /> : <Unnamed what="account" />;
}

function Account({ name }: { name: string }): ReactNode {
  const [{ firm, from, to }] = useUrlState();
  const query = hooks.useQuery('get', '/v1/account', { params: { query: { account: name, firm, from, to } } });
  const account = query.data;
  const firms = account?.firms ?? [];
  return (
    <View
      title={`Account ${account?.name ?? name}`}
      about={
        account && (
          <>
            At <Listed names={firms} link={FirmLink} />, with orders from {account.firstDay} to {account.lastDay}.
          </>
        )
      }
      actions={account?.source && <SourceTag source={account.source} />}
    >
      <DayFilters>
        {(firms.length > 1 || firm) && (
          <ChoiceFilter name="firm" label="At the firm" choices={Object.fromEntries(firms.map((one) => [one, one]))} />
        )}
      </DayFilters>
      <Loaded query={query} lines={8}>
        {(found) => <Trading account={found} firm={firm} />}
      </Loaded>
    </View>
  );
}

function Trading({ account, firm }: { account: Shape<'AccountFacts'>; firm: string | undefined }): ReactNode {
  const { name, from, to, firstDay, cutShort } = account;
  const whose = { account: name, firm, from: from ?? undefined, to: to ?? undefined };
  return (
    <>
      {cutShort && (
        <Note tone="warning">
          This account is busy, so everything below begins on {from}.{' '}
          <To to={urlOf('/account', { name, firm, from: firstDay, to })}>Begin on {firstDay} instead</To>
        </Note>
      )}
      <SimpleGrid cols={4} spacing="sm">
        <Stat label="Orders" value={count(account.orders)} />
        <Stat label="Trades" value={count(account.trades)} />
        <Stat label="Contracts bought" value={count(account.bought)} about={`for ${dollars(account.paid)}`} />
        <Stat label="Contracts sold" value={count(account.sold)} about={`for ${dollars(account.received)}`} />
      </SimpleGrid>
      <Orders whose={whose} />
      <Trades whose={whose} />
    </>
  );
}
