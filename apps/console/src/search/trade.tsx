import type { ReactNode } from 'react';
import { api, type QueryOf, type Shape } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { Facts, Note, Section, View } from '../parts/layout';
import { AuctionLink, MessageLink, SeriesLink } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { SourceTag } from '../parts/source';
import { Pager } from '../parts/table';
import { capital, clock, count } from '../words';
import { Party, Unnamed } from './parts';

export function TradeView(): ReactNode {
  const [{ class: root, day, id }] = useUrlState();
  if (!root || !day || !id) return <Unnamed what="trade" />;
  return <Trades key={`${root}/${day}/${id}`} named={{ class: root, day, id }} />;
}

/** A correction keeps its trade's id, and an execution's fills may share one. */
function Trades({ named }: { named: QueryOf<'/v1/trade'> }): ReactNode {
  const paged = usePaged(['trade', named], (cursor) =>
    api.GET('/v1/trade', { params: { query: { ...named, cursor, limit: 10 } } }),
  );
  const first = paged.query.data?.items[0];
  return (
    <View title={`Trade ${named.id}`} about={first?.ref} actions={first && <SourceTag source={first.source} />}>
      <Loaded query={paged.query}>{({ items }) => items.map((trade, at) => <One key={at} trade={trade} />)}</Loaded>
      <Pager paged={paged} />
    </View>
  );
}

function One({ trade }: { trade: Shape<'ListedTrade'> }): ReactNode {
  const { ts, qty, price, series, auction, rule, basis, message, source, standing, takenBackAt } = trade;
  const isRecord = source === 'record';
  return (
    <Section title={`${count(qty)} at ${price}${isRecord && basis !== null ? ', as corrected' : ''}`}>
      {takenBackAt !== null && (
        <Note tone="warning">
          The exchange {standing === 'broken' ? 'broke' : 'corrected'} this trade at {clock(takenBackAt)}. These terms
          no longer count.
        </Note>
      )}
      <Facts
        facts={{
          Time: clock(ts, 6),
          Series: series && <SeriesLink name={series} />,
          Buyer: <Party trade={trade} side="buy" />,
          Seller: <Party trade={trade} side="sell" />,
          Auction: auction && <AuctionLink name={auction} />,
          Paragraph: !isRecord && rule,
          Arithmetic: !isRecord && basis && capital(basis),
          [isRecord ? 'Recorded in' : 'Set off by']: message && <MessageLink name={message} />,
        }}
      />
    </Section>
  );
}
