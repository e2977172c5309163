import type { ReactNode } from 'react';
import { hooks, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { AuctionsSection } from '../auctions/search';
import { View } from '../parts/layout';
import { GroupLink } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { SourceTag } from '../parts/source';
import { Affiliations, Orders, Trades, useAffiliations } from './lists';
import { DayFilters, Unnamed } from './parts';

/* A firm's page and a series' differ only in their heads. */

export function FirmView(): ReactNode {
  const [{ name }] = useUrlState();
  return name ? <Firm key={name} name={name} /> : <Unnamed what="firm" />;
}

export function SeriesView(): ReactNode {
  const [{ name }] = useUrlState();
  return name ? <Series key={name} name={name} /> : <Unnamed what="series" />;
}

const activeIn = ({ firstDay, lastDay }: Pick<Shape<'FirmFacts'>, 'firstDay' | 'lastDay'>): string =>
  firstDay === null ? 'It has no orders or trades.' : `Active from ${firstDay} to ${lastDay ?? ''}.`;

function Firm({ name }: { name: string }): ReactNode {
  const query = hooks.useQuery('get', '/v1/firm', { params: { query: { name } } });
  const groups = useAffiliations({ firm: name });
  const firm = query.data;
  return (
    <View
      title={`Firm ${firm?.name ?? name}`}
      about={
        firm && (
          <>
            In the group <GroupLink group={firm.group} month={firm.lastDay?.slice(0, 7)} />. {activeIn(firm)}
          </>
        )
      }
      actions={firm?.source && <SourceTag source={firm.source} />}
    >
      <Loaded query={query} lines={8}>
        {(found) => (
          <>
            <Affiliations paged={groups} of="firm" />
            <Activity
              of={{ firm: found.name }}
              orders="Quotes and responses are not listed."
              auctions="Those that it started or ended."
            />
          </>
        )}
      </Loaded>
    </View>
  );
}

function Series({ name }: { name: string }): ReactNode {
  const query = hooks.useQuery('get', '/v1/series', { params: { query: { name } } });
  const series = query.data;
  return (
    <View
      title={`Series ${series?.symbol ?? name}`}
      about={series && `${series.terms}. ${activeIn(series)}`}
      actions={series?.source && <SourceTag source={series.source} />}
    >
      <Loaded query={query} lines={8}>
        {({ symbol }) => (
          <Activity
            of={{ series: symbol }}
            orders="Complex orders are not listed, though their legs' trades are."
            auctions="Auctions of complex orders are not listed."
          />
        )}
      </Loaded>
    </View>
  );
}

function Activity({
  of,
  orders,
  auctions,
}: { of: { firm: string } | { series: string } } & Record<'orders' | 'auctions', string>): ReactNode {
  const [{ from, to }] = useUrlState();
  return (
    <>
      <DayFilters />
      <Orders whose={{ ...of, from, to }} about={orders} />
      <Trades whose={{ ...of, from, to }} />
      <AuctionsSection
        query={{ ...of, from: from && `${from}T00:00:00`, until: to && `${to}T23:59:59.999999` }}
        about={auctions}
      />
    </>
  );
}
