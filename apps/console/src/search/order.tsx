import { Box, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, hooks, type QueryOf, type Shape } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { Facts, Section, View } from '../parts/layout';
import { AccountLink, AuctionLink, FirmLink, MessageLink, OrderLink, SeriesLink, TradeLink } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { SourceTag } from '../parts/source';
import { PagedRows, Rows } from '../parts/table';
import { clock, count } from '../words';
import { Listed, Unnamed } from './parts';

type Named = QueryOf<'/v1/order'>;

export function OrderView(): ReactNode {
  const [{ class: root, day, id, message }] = useUrlState();
  return root && day && id ? <Life named={{ class: root, day, id, message }} /> : <Unnamed what="order" />;
}

function Life({ named }: { named: Named }): ReactNode {
  const query = hooks.useQuery('get', '/v1/order', { params: { query: named } });
  const order = query.data;
  return (
    <View
      title={`${order?.terms?.kind ?? 'Order'} ${named.id}`}
      about={order?.ref}
      actions={order && <SourceTag source={order.source} />}
    >
      <Loaded query={query} lines={8}>
        {({ ref, terms, outcome, others }) => (
          <>
            <SimpleGrid cols={{ base: 1, md: 2 }} spacing="sm">
              {terms && <Terms terms={terms} />}
              <Section title="What became of it">{outcome}</Section>
            </SimpleGrid>
            <Steps key={JSON.stringify(named)} named={named} />
            {others.length > 0 && (
              <Section title="Other messages with its id that day">
                <Rows
                  rows={others}
                  columns={[
                    ['Sent', ({ ts }) => clock(ts, 3), 'tight'],
                    [
                      'What',
                      ({ message, sentence }) => (
                        <OrderLink name={ref} message={message}>
                          {sentence}
                        </OrderLink>
                      ),
                    ],
                    ['Message', ({ message }) => <MessageLink name={message} />, 'number'],
                  ]}
                />
              </Section>
            )}
          </>
        )}
      </Loaded>
    </View>
  );
}

function Terms({ terms }: { terms: NonNullable<Shape<'OrderFacts'>['terms']> }): ReactNode {
  const { sentence, firm, account, origin, series, timeInForce, contraFirm, contraAccount, forOrder, message } = terms;
  return (
    <Section title="As it was sent">
      <Facts
        facts={{
          Terms: sentence,
          Firm: <FirmLink name={firm} />,
          Account: account && <AccountLink name={account} />,
          Origin: origin,
          Series: series.length > 0 && <Listed names={series} link={SeriesLink} />,
          'In force': timeInForce,
          'Contra firm': contraFirm && <FirmLink name={contraFirm} />,
          'Contra account': contraAccount && <AccountLink name={contraAccount} />,
          'For the order': forOrder && <OrderLink name={forOrder} />,
          Message: <MessageLink name={message} />,
        }}
      />
    </Section>
  );
}

function Steps({ named }: { named: Named }): ReactNode {
  const paged = usePaged(['steps', named], (cursor) =>
    api.GET('/v1/order/steps', { params: { query: { ...named, cursor, limit: 50 } } }),
  );
  return (
    <Section title="Its life" about="Left is what was still open after each step.">
      <PagedRows
        paged={paged}
        columns={[
          ['Time', ({ ts }) => clock(ts, 3), 'tight'],
          ['What', ({ what }) => <Box miw={200}>{what}</Box>],
          ['Size', ({ qty }) => qty !== null && count(qty), 'number'],
          ['Left', ({ left }) => left !== null && count(left), 'number'],
          Boolean(paged.query.data?.items.some(({ rule }) => rule !== null)) && [
            'Paragraph',
            ({ rule }) => rule,
            'tight',
          ],
          ['Auction', ({ auction }) => auction && <AuctionLink name={auction} />, 'tight'],
          ['Trade', ({ trade }) => trade && <TradeLink name={trade} />, 'tight'],
          ['Message', ({ message }) => message && <MessageLink name={message} />, 'number'],
        ]}
      />
    </Section>
  );
}
